#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <fstream>
#include <limits>
#include <numeric>
#include <random>
#include <string>
#include <string_view>
#include <thread>
#include <vector>

#include "events.hpp"
#include "model_text.hpp"
#include "puppi/learned.hpp"
#include "puppi/sim.hpp"
#include "puppi/weighter.hpp"
#include "support/catch.hpp"

namespace puppi::test {
std::size_t allocations();
}

using namespace puppi;

namespace {

using Particles = std::vector<Particle>;
using Weights = std::vector<double>;

using test::detected;

Weights weigh(const Particles& particles) { return LearnedWeighter{}(particles, 0).weights; }

LearnedWeighter constant_weighter(int logit) {
  return LearnedWeighter{
      LearnedModel::parse(test::with_checksum(test::constant_model_body(logit)))};
}

// By their bits, which -ffast-math cannot reason away.
bool all_from_0_to_1(const Weights& weights) {
  return std::all_of(weights.begin(), weights.end(),
                     [](double w) { return detail::is_finite(w) && w >= 0 && w <= 1; });
}

// Over the entries of `a`.
double max_difference(const Weights& a, const Weights& b) {
  REQUIRE((a.size() <= b.size() && all_from_0_to_1(a) && all_from_0_to_1(b)));
  double largest = 0;
  for (std::size_t i = 0; i < a.size(); ++i) largest = std::max(largest, std::abs(a[i] - b[i]));
  return largest;
}

template <class Change>
Particles changed(Particles particles, Change change) {
  for (Particle& p : particles) change(p);
  return particles;
}

const Particle& hardest(const Particles& particles) {
  return *std::max_element(particles.begin(), particles.end(),
                           [](auto& a, auto& b) { return a.pt < b.pt; });
}

bool in_jet(const Particle& p, const Particle& axis) {
  return std::hypot(p.eta - axis.eta, std::remainder(p.phi - axis.phi, 2 * detail::pi)) < 0.7;
}

// Sums over the unknown particles. The error is squared, as a weight estimates a mean share. Of two
// sets, that is the job of the one for missing energy.
struct Recovery {
  double true_pt = 0;
  double kept_pt = 0;
  double true_pt_in_jet = 0;
  double kept_pt_in_jet = 0;
  double squared_error = 0;
};

template <class Weighter>
Recovery recovery(const Weighter& weighter, std::string_view detector, std::size_t n_events = 8) {
  Recovery sums;
  for (std::size_t index = 0; index < n_events; ++index) {
    const auto event = detected(index, 60, sim::detectors::by_name(detector));
    const Result result = weighter(event.particles, 60);
    const Weights& weights = result.weights;
    const Weights& shares = detail::met_weight_column(result);
    const Particle& axis = hardest(event.particles);
    for (std::size_t i = 0; i < weights.size(); ++i) {
      const Particle& p = event.particles[i];
      if (p.origin != Origin::unknown) continue;
      sums.squared_error += std::pow(shares[i] - event.leading_fraction[i], 2) * p.pt;
      sums.true_pt += event.leading_fraction[i] * p.pt;
      sums.kept_pt += weights[i] * p.pt;
      if (!in_jet(p, axis)) continue;
      sums.true_pt_in_jet += event.leading_fraction[i] * p.pt;
      sums.kept_pt_in_jet += weights[i] * p.pt;
    }
  }
  return sums;
}

}  // namespace

TEST_CASE("the weights recover the leading collision's unknown pT better than any preset") {
  const auto name = GENERATE("learned", "learned_v3");
  for (const auto* detector : {"paper", "particles", "imperfect", "particle_flow"}) {
    const Recovery learned = recovery(LearnedWeighter::by_name(name), detector);
    CAPTURE(name, detector);
    // Soft particles far from any jet are dropped by design. A sum over 8 jets scatters too much.
    const Recovery more = recovery(LearnedWeighter::by_name(name), detector, 24);
    CHECK_THAT(more.kept_pt_in_jet, WithinRel(more.true_pt_in_jet, 0.1));
    for (const auto preset : presets::names) {
      CAPTURE(preset);
      CHECK(learned.squared_error <
            0.8 * recovery(PuppiWeighter{presets::by_name(preset)}, detector).squared_error);
    }
  }
}

TEST_CASE("the first model recovers the unknown pT of the whole event") {
  const auto detector = GENERATE("paper", "particles", "imperfect");
  const Recovery first = recovery(LearnedWeighter::by_name("learned_v1"), detector);
  CAPTURE(detector);
  CHECK_THAT(first.kept_pt, WithinRel(first.true_pt, 0.15));
}

TEST_CASE("order, rotation, mirroring and the vector path change no weight") {
  const auto name = GENERATE("paper", "particles");
  const Particles particles = detected(1, 40, sim::detectors::by_name(name)).particles;
  const Weights expected = weigh(particles);

  std::vector<std::size_t> order(particles.size());
  std::iota(order.begin(), order.end(), std::size_t{0});
  std::shuffle(order.begin(), order.end(), std::mt19937{1});
  Particles shuffled;
  Weights expected_shuffled;
  for (const std::size_t i : order) {
    shuffled.push_back(particles[i]);
    expected_shuffled.push_back(expected[i]);
  }
  CHECK(max_difference(weigh(shuffled), expected_shuffled) < 1e-4);

  for (const double angle : {0.03, 2.2, -1e5}) {
    const Particles turned = changed(particles, [&](Particle& p) { p.phi += angle; });
    CHECK(max_difference(weigh(turned), expected) < 1e-4);
  }
  CHECK(max_difference(weigh(changed(particles, [](Particle& p) { p.eta = -p.eta; })), expected) <
        1e-4);

  for (const Simd path : {Simd::portable, Simd::avx2, Simd::avx512, Simd::neon}) {
    const LearnedConfig config{BadParticles::error, path};
    if (is_supported(path)) {
      const LearnedWeighter weighter{LearnedModel::built_in(), config};
      CHECK(weighter.simd() == path);
      CHECK(max_difference(weighter(particles, 40).weights, expected) < 1e-4);
    } else {
      CHECK_THROWS_AS(LearnedWeighter(LearnedModel::built_in(), config), ConfigError);
    }
  }
}

TEST_CASE(
    "the sign of a mass or a PDG id, the pileup count, spectators and ghosts change no weight") {
  Particles particles = detected(2, 40, sim::detectors::by_name("particles")).particles;
  const Weights expected = weigh(particles);
  const Particles relabelled = changed(particles, [](Particle& p) {
    p.mass = -p.mass;
    if (p.pdg_id != 22) p.pdg_id = -p.pdg_id;
  });
  CHECK(LearnedWeighter{}(relabelled, 200).weights == expected);

  for (int i = 0; i < 300; ++i) {
    const double eta = -4.5 + 0.03 * i;
    particles.push_back({1e-100, eta, 1.0 * i});
    particles.push_back({30, eta, 1.0 * i, 0, Origin::spectator});
    particles.push_back({0, std::numeric_limits<double>::max(), 0, 0, Origin::leading});
  }
  const Weights weights = weigh(particles);
  CHECK(max_difference(expected, weights) < 1e-4);
  CHECK(weights[weights.size() - 2] == 1);
  CHECK(weights.back() == 0);
}

TEST_CASE("an event with no pileup track is left as it is") {
  const Particles particles = detected(3, 0).particles;
  CHECK(weigh(particles) == Weights(particles.size(), 1.0));
  CHECK(weigh({}).empty());
}

TEST_CASE("with no pileup, a stray pileup track costs the jets under 1% of their pT") {
  double total = 0;
  double kept = 0;
  for (std::size_t index = 0; index < 20; ++index) {
    Particles particles = detected(index, 0).particles;
    const Particle axis = hardest(particles);
    particles.push_back({0.6, 1.0, 2.0, 0, Origin::pileup});
    const Weights weights = weigh(particles);
    for (std::size_t i = 0; i + 1 < weights.size(); ++i) {
      const Particle& p = particles[i];
      if (!in_jet(p, axis)) continue;
      total += p.pt;
      kept += weights[i] * p.pt;
    }
  }
  CHECK(kept > 0.99 * total);
}

TEST_CASE("stored models of versions 1 and 2 give the weights that they always gave") {
  std::ifstream file(test::source_path("tests/learned/data/stored_weights.txt"));
  std::string header;
  std::getline(file, header);
  Particles particles;
  Weights of_v1;
  Weights for_jets;
  Weights for_met;
  Particle p;
  for (int origin = 0; file >> p.pt >> p.eta >> p.phi >> p.mass >> origin;) {
    file >> of_v1.emplace_back() >> p.pdg_id >> for_jets.emplace_back() >> for_met.emplace_back();
    p.origin = static_cast<Origin>(origin);
    particles.push_back(p);
  }
  REQUIRE(particles.size() > 300);
  const LearnedModel v1 = LearnedModel::parse(LearnedModel::built_in_v1().text());
  const LearnedModel v2 = LearnedModel::parse(test::arbitrary_model());
  const LearnedConfig met = LearnedWeighter::by_name("learned_met").config();
  CHECK(max_difference(LearnedWeighter::by_name("learned_v1")(particles, 4).weights, of_v1) < 1e-5);
  CHECK(max_difference(LearnedWeighter{v1, met}(particles, 4).weights, of_v1) < 1e-5);
  CHECK(max_difference(LearnedWeighter{v2}(particles, 4).weights, for_jets) < 1e-4);
  CHECK(max_difference(LearnedWeighter{v2, met}(particles, 4).weights, for_met) < 1e-4);
  CHECK_THROWS_WITH(LearnedWeighter::by_name("learnt"), ContainsSubstring("learned_met"));
}

TEST_CASE("objects without tracks keep their pT at 140 pileup") {
  const auto detector = GENERATE("paper", "particles", "particle_flow");
  const Particles event = detected(2, 140, sim::detectors::by_name(detector)).particles;
  // The mean share kept, over several central places.
  const auto kept = [&](const Particles& object) {
    constexpr int places = 8;
    Particles particles;
    double kept_pt = 0;
    double total = 0;
    for (int place = 0; place < places; ++place) {
      particles = changed(object, [&](Particle& p) {
        p.eta += -1.4 + 0.4 * place;
        p.phi += 2.4 * place;
      });
      particles.insert(particles.end(), event.begin(), event.end());
      const Weights weights = weigh(particles);
      for (std::size_t i = 0; i < object.size(); ++i) {
        kept_pt += weights[i] * object[i].pt;
        total += object[i].pt;
      }
    }
    return kept_pt / total;
  };
  CAPTURE(detector);
  CHECK(kept({{20, 0, 0, 0, Origin::unknown, 22}}) > 0.9);
  CHECK(kept({{100, 0, 0, 0, Origin::unknown, 22}}) > 0.97);
  CHECK(kept({{10, 0, 0, 0, Origin::unknown, 22}, {10, 0.01, 0, 0, Origin::unknown, 22}}) > 0.85);
  CHECK(kept({{60, 0, 0, 0, Origin::unknown, 130}}) > 0.85);
  Particles jet;
  for (int k = 1; k <= 10; ++k) {
    jet.push_back({34.0 / k, 0.02 * k * std::cos(2.4 * k), 0.02 * k * std::sin(2.4 * k)});
  }
  CHECK(kept(jet) > 0.9);
}

TEST_CASE("at most 800 particles survive at 200 pileup") {
  const auto detector = GENERATE("paper", "particles", "particle_flow");
  const Weights weights = weigh(detected(0, 200, sim::detectors::by_name(detector)).particles);
  CAPTURE(detector);
  CHECK(std::count_if(weights.begin(), weights.end(), [](double w) { return w > 0; }) <= 800);
}

TEST_CASE("the first network chooses the candidates, and the purpose the second's output") {
  const Particles particles = {{1, 1, 1, 0, Origin::pileup}, {2, 2, 2}, {0.3, 0, 0}, {200, -1, 4}};
  const auto weights = [&](int first, LearnedPurpose purpose) {
    const auto model =
        LearnedModel::parse(test::with_checksum(test::constant_model_body(first, 0, -2)));
    return LearnedWeighter{model, {BadParticles::error, Simd::automatic, purpose}}(particles, 1)
        .weights;
  };
  const double small = 1 / (1 + std::exp(2.0));
  CHECK(max_difference(weights(0, LearnedPurpose::jets), {0, 0.5, 0.5, 0.75}) < 1e-6);
  CHECK(max_difference(weights(0, LearnedPurpose::missing_energy),
                       {0, small, small * (small * 0.8 / 0.07 - 1), 0.75}) < 1e-6);
  const double half_candidate = 2.5 / (1 + std::exp(4.0)) / 0.03 - 1;
  CHECK(max_difference(weights(-4, LearnedPurpose::jets), {0, 0.5 * half_candidate, 0, 0.75}) <
        1e-6);
}

TEST_CASE(
    "a version 1 model's logit sets the weight, within the two limits, and the reasons say so") {
  const Particles particles = {
      {5, 0, 0, 0, Origin::leading}, {1, 1, 1, 0, Origin::pileup}, {2, 2, 2}, {200, -1, 4}};
  const auto sigmoid = [](double logit) { return 1 / (1 + std::exp(-logit)); };
  CHECK(max_difference(constant_weighter(2)(particles, 1).weights, {1, 0, sigmoid(2), sigmoid(2)}) <
        1e-6);
  CHECK_THAT(constant_weighter(-4)(particles, 1).weights[2],
             WithinAbs(2 * (sigmoid(-4) - 0.01), 1e-6));

  const Result result = constant_weighter(-5)(particles, 1, {true});
  CHECK(result.weights == Weights{1, 0, 0, 0.75});
  CHECK(result.particles[0].reason == Reason::leading_track);
  CHECK(result.particles[1].reason == Reason::pileup_track);
  CHECK(result.particles[2].reason == Reason::below_min_weight);
  CHECK(result.particles[3].reason == Reason::protected_hard);
  CHECK_THAT(result.particles[2].raw_weight, WithinRel(sigmoid(-5), 1e-5));
}

TEST_CASE("the momentum balance keeps more where too much was removed, but ignores the absurd") {
  const std::string name = GENERATE("learned_met", "learned_v3", "learned_v1");
  const double absurd_pt = name == "learned_v1" ? 1000 : 5000;
  const LearnedWeighter weighter = LearnedWeighter::by_name(name);
  const Particles particles = detected(4, 60).particles;
  const Weights before = weighter(particles, 60).weights;
  // Far from all the others, so that it acts through the balance alone.
  const auto change_in_px = [&](double stray_pt) {
    Particles with_stray = particles;
    with_stray.push_back({stray_pt, 9, 0, 0, Origin::pileup});
    const Weights after = weighter(with_stray, 60).weights;
    double change = 0;
    for (std::size_t i = 0; i < before.size(); ++i) {
      change += (after[i] - before[i]) * particles[i].pt * std::cos(particles[i].phi);
    }
    return change;
  };
  CAPTURE(name);
  CHECK(change_in_px(20) > 1);
  CHECK(change_in_px(20) < 20);
  CHECK(std::abs(change_in_px(10000) - change_in_px(absurd_pt)) < 0.1);
}

TEST_CASE("the core's input rules hold for the learned weighter") {
  Particles particles = detected(5, 10).particles;
  const Weights expected = weigh(particles);
  const std::size_t index = particles.size();
  particles.push_back({1, 0, detail::bit_cast<double>(std::uint64_t{0x7ff8'0000'0000'0000})});
  CHECK_THROWS_WITH(weigh(particles),
                    ContainsSubstring("particle " + std::to_string(index) + ": phi"));

  const LearnedWeighter lenient{LearnedModel::built_in(), {BadParticles::drop}};
  const Result result = lenient(particles, 10);
  CHECK(result.bad_particles == 1);
  CHECK(result.weights.back() == 0);
  CHECK(max_difference(expected, result.weights) < 1e-6);

  CHECK_THROWS_WITH(lenient(particles, -1), ContainsSubstring("n_pileup"));
  const std::vector<Chi2Term> terms(particles.size());
  CHECK_THROWS_WITH(lenient(particles, 10, {false, terms}), ContainsSubstring("extra_chi2"));
}

TEST_CASE("extreme finite values give learned weights from 0 to 1") {
  const Particles ordinary = detected(6, 10).particles;
  for (const double scale : {1e-300, 1e-60, 1e30, 1e300}) {
    CHECK(all_from_0_to_1(weigh(changed(ordinary, [&](Particle& p) { p.pt *= scale; }))));
    CHECK(all_from_0_to_1(weigh(changed(ordinary, [&](Particle& p) { p.eta *= scale; }))));
    CHECK(all_from_0_to_1(weigh(changed(ordinary, [&](Particle& p) { p.phi *= scale; }))));
    CHECK(all_from_0_to_1(weigh(changed(ordinary, [&](Particle& p) { p.mass = scale; }))));
    CHECK(all_from_0_to_1(weigh(
        changed(ordinary, [&](Particle& p) { p.pt *= p.origin == Origin::pileup ? scale : 1; }))));
  }

  Particles far = ordinary;
  far.push_back({1e30, 1e5, 0});
  far.push_back({0.5, -1e5, 0});
  CHECK(all_from_0_to_1(weigh(far)));
  CHECK(weigh(far)[ordinary.size()] == 1);

  Particles one_spot(2000, {3, 0.5, 0.5});
  one_spot.push_back({1, 0.5, 0.5, 0, Origin::pileup});
  const Weights weights = weigh(one_spot);
  CHECK(max_difference(Weights(2000, weights[0]), weights) < 1e-4);
}

TEST_CASE("threads share a learned weighter, and a reused workspace allocates nothing") {
  const LearnedWeighter weighter;
  const Particles particles = detected(7, 20).particles;
  const Weights expected = weigh(particles);

  Weights from_thread;
  std::thread other([&] { from_thread = weighter(particles, 20).weights; });
  Workspace workspace;
  weighter(particles, 20, workspace);
  const std::size_t before = test::allocations();
  const Result& result = weighter(particles, 20, workspace);
  const std::size_t after = test::allocations();
  other.join();

  CHECK(after == before);
  CHECK(result.weights == expected);
  CHECK(from_thread == expected);
}
