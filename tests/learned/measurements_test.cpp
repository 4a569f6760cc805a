// The learned weights with dz and times.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <list>
#include <string>
#include <vector>

#include "events.hpp"
#include "model_text.hpp"
#include "puppi/cms.hpp"
#include "puppi/learned.hpp"
#include "puppi/learned/detail/features/measured.hpp"
#include "puppi/weighter.hpp"
#include "support/catch.hpp"

using namespace puppi;
using test::Tracked;

namespace {

using Weights = std::vector<double>;

Weights weigh_tracked(const Tracked& event) {
  return LearnedWeighter{}(event.particles, 100, event.options()).weights;
}

// The pT of the tracks that is given to the wrong collision, summed over some events.
template <class Weigh>
double misplaced_pt(Weigh weights_of) {
  double sum = 0;
  for (std::size_t index = 0; index < 6; ++index) {
    Tracked event = test::tracked(index, 150, sim::detectors::phase2_card());
    const std::vector<double> dz = event.dz;
    const Weights weights = weights_of(event);
    for (std::size_t i = 0; i < weights.size(); ++i) {
      if (!is_measured(dz[i])) continue;
      sum += std::pow(weights[i] - event.leading_fraction[i], 2) * event.particles[i].pt;
    }
  }
  return sum;
}

}  // namespace

TEST_CASE("any subset of the measurements places the tracks better than a cut does") {
  const double by_cut =
      misplaced_pt([](Tracked& event) { return LearnedWeighter{}(event.particles, 100).weights; });
  const double with_all = misplaced_pt(weigh_tracked);
  const double without_times = misplaced_pt([](Tracked& event) {
    event.dt = event.dt_error = {};
    return weigh_tracked(event);
  });
  const double dz_alone = misplaced_pt([](Tracked& event) {
    event.dt = event.dt_error = event.dz_error = {};
    return weigh_tracked(event);
  });
  const double without_origins = misplaced_pt([](Tracked& event) {
    for (Particle& p : event.particles) p.origin = Origin::unknown;
    return weigh_tracked(event);
  });
  CHECK(with_all < 0.9 * without_times);
  CHECK(without_times < 0.5 * by_cut);
  CHECK(dz_alone < 0.5 * by_cut);
  CHECK(without_origins < 1.2 * with_all);
}

TEST_CASE("what is not measured changes nothing, and leaves a track its origin") {
  Tracked event = test::tracked(1, 40, sim::detectors::particle_flow());
  const Weights plain = LearnedWeighter{}(event.particles, 40).weights;
  CHECK(LearnedWeighter::by_name("learned_v2")(event.particles, 40, event.options()).weights ==
        LearnedWeighter::by_name("learned_v2")(event.particles, 40).weights);

  Tracked blank = event;
  for (std::size_t i = 0; i < plain.size(); ++i) {
    const bool is_track = is_measured(event.dz[i]);
    blank.dz[i] = is_track ? (i % 2 == 0 ? -1 : not_measured) : 0;  // As tables fill their gaps.
    blank.dt[i] = not_measured;
    if (is_track && event.particles[i].pt < 0.6) event.dz[i] = -1;
    if (is_track && i % 7 == 0) event.particles[i].origin = Origin::spectator;
  }
  const Weights from_blank = weigh_tracked(blank);
  const Weights weights = weigh_tracked(event);
  for (std::size_t i = 0; i < plain.size(); ++i) {
    CHECK_THAT(from_blank[i], WithinAbs(plain[i], 1e-5));
    const Origin origin = event.particles[i].origin;
    const bool is_marked = is_measured(event.dz[i]) && !is_measured_dz(event.dz[i]);
    if (origin == Origin::spectator || is_marked) {
      CHECK(weights[i] == (origin == Origin::pileup ? 0 : 1));
    }
  }
}

TEST_CASE("the signs of dz and dt, and the order of the particles, change no weight") {
  Tracked event = test::tracked(2, 60, sim::detectors::phase2_card());
  const Weights expected = weigh_tracked(event);
  std::reverse(event.particles.begin(), event.particles.end());
  for (auto* column : {&event.dz, &event.dz_error, &event.dt, &event.dt_error}) {
    std::reverse(column->begin(), column->end());
  }
  for (double& dz : event.dz) dz = -dz;
  for (double& dt : event.dt) dt = -dt;
  const Weights weights = weigh_tracked(event);
  for (std::size_t i = 0; i < weights.size(); ++i) {
    CHECK_THAT(weights[weights.size() - 1 - i], WithinAbs(expected[i], 1e-4));
  }
}

TEST_CASE("with dz, an event that shows no pileup is left as it is") {
  Tracked event = test::tracked(3, 0, sim::detectors::particle_flow());
  for (Particle& p : event.particles) {
    if (p.origin == Origin::pileup) p.origin = Origin::leading;
  }
  CHECK(weigh_tracked(event) == Weights(event.particles.size(), 1.0));
}

TEST_CASE("a lone pileup collision shows to any model after the third") {
  const Tracked clean = test::tracked(3, 0, sim::detectors::particle_flow());
  const auto shows_pileup = [&](int version, double spacing) {
    Tracked event = clean;
    for (int k = 0; k < 6; ++k) {
      event.particles.push_back({0.8, 0.3 * k, 1.0 * k, 0.14, Origin::unknown, 211});
      event.dz.push_back(5 + spacing * k);
      event.dz_error.push_back(0.02);
    }
    for (Particle& p : event.particles) p.origin = Origin::unknown;
    detail::Arena arena;
    const detail::Event read = detail::read_event(event.particles, BadParticles::error, arena);
    return detail::MeasuredEvent(read, {event.dz, event.dz_error}, version, arena).shows_pileup();
  };
  CHECK_FALSE(shows_pileup(3, 0.01));
  CHECK(shows_pileup(4, 0.01));
  CHECK_FALSE(shows_pileup(4, 1));  // Decays in flight.
}

TEST_CASE("a displaced jet keeps its pT at 200 pileup, and a jet of pileup does not") {
  const double distance = GENERATE(0.5, 2.0, 10.0, 40.0);
  const Origin origin = GENERATE(Origin::leading, Origin::unknown);
  constexpr std::size_t n_events = 4;
  static const std::vector<Tracked> events = [] {
    std::vector<Tracked> made;
    while (made.size() < n_events)
      made.push_back(test::tracked(made.size(), 200, sim::detectors::phase2_card()));
    return made;
  }();
  // The mean share kept. With a vertex, the jet is one of pileup's.
  const auto kept = [&](double jet_pt, bool has_vertex) {
    constexpr int size = 16;
    double share = 0;
    for (std::size_t index = 0; index < n_events; ++index) {
      Tracked event = events[index];
      event.dt = event.dt_error = {};
      const std::size_t first = event.particles.size();
      const auto add = [&](Particle p) {
        const bool is_track = p.pdg_id == 211;
        p.origin = !is_track ? Origin::unknown : has_vertex ? Origin::pileup : origin;
        event.particles.push_back(p);
        event.dz.push_back(is_track ? distance : not_measured);
        event.dz_error.push_back(is_track ? 0.01 : not_measured);
      };
      const auto place = static_cast<double>(index);
      for (int k = 0; k < size; ++k) {
        const double pt = jet_pt * 0.2 * std::pow(0.8, k) / (1 - std::pow(0.8, size));
        const double off = 0.015 * (k + 1);
        add({pt,
             place - 1.5 + off * std::cos(2.4 * k),
             2 * place + off * std::sin(2.4 * k),
             0,
             {},
             k % 3 == 1 ? 22 : 211});
      }
      for (int k = 0; has_vertex && k < 60; ++k)
        add({0.5 + 0.02 * k, 0.08 * k - 2.4, 2.4 * k, 0.14, {}, 211});
      const Weights weights = weigh_tracked(event);
      for (std::size_t i = first; i < first + size; ++i)
        share += weights[i] * event.particles[i].pt;
    }
    return share / jet_pt / n_events;
  };
  CAPTURE(distance, origin);
  CHECK(kept(100, false) > 0.85);
  if (origin == Origin::leading && distance < 20) CHECK(kept(30, true) < 0.3);
}

TEST_CASE("extreme measurements give weights from 0 to 1") {
  const Tracked ordinary = test::tracked(4, 10, sim::detectors::particle_flow());
  for (const double scale : {0.0, 1e-300, 1e300}) {
    for (const auto column : {&Tracked::dz, &Tracked::dz_error, &Tracked::dt, &Tracked::dt_error}) {
      Tracked event = ordinary;
      for (double& value : event.*column) value = is_measured(value) ? value * scale : value;
      const Weights weights = weigh_tracked(event);
      CHECK(std::all_of(weights.begin(), weights.end(),
                        [](double w) { return detail::is_finite(w) && w >= 0 && w <= 1; }));
    }
  }
}

TEST_CASE("one call gives the weights for jets and for missing energy") {
  const std::string name = GENERATE("learned_v3", "learned_v4");
  const Tracked event = test::tracked(5, 30, sim::detectors::particle_flow());
  CallOptions options = event.options();
  const Weights for_met =
      LearnedWeighter::by_name(name + "_met")(event.particles, 30, options).weights;
  const Weights for_jets = LearnedWeighter::by_name(name)(event.particles, 30, options).weights;
  options.with_met_weights = name == "learned_v3";  // The fourth model needs no asking.
  const Result both = LearnedWeighter::by_name(name)(event.particles, 30, options);
  CHECK(both.weights == for_jets);
  CHECK(LearnedWeighter::by_name(name + "_met")(event.particles, 30, options).met_weights ==
        for_met);
  CHECK(missing_energy(event.particles, both).px == missing_energy(event.particles, for_met).px);
  CHECK(both.met_weights == for_met);
  CHECK(both.met_weights != both.weights);
}

TEST_CASE("a version 3 file's inputs are found by name, and held within their ranges") {
  const LearnedWeighter weighter{
      LearnedModel::parse(test::with_checksum(test::named_model_body()))};
  const std::vector<Particle> particles = {
      {2, 0.5, 0, 0.14, Origin::pileup, 211}, {2, 3, 1, 0.14, Origin::leading, 211}, {2, 3, 2}};
  CallOptions options{true};
  options.with_met_weights = true;
  options.measurements.dz = Weights{0.01, 900, not_measured};
  options.measurements.dt = Weights{not_measured, not_measured, 0.1};
  const Result result = weighter(particles, 1, options);
  const Weights for_jets = {detail::sigmoid(0.5), 0, detail::sigmoid(1)};
  const Weights for_met = {0.5, 0, detail::sigmoid(2)};
  for (std::size_t i = 0; i < particles.size(); ++i) {
    CHECK_THAT(result.weights[i], WithinAbs(for_jets[i], 1e-6));
    CHECK_THAT(result.met_weights[i], WithinAbs(for_met[i], 1e-6));
  }
  CHECK(result.particles[0].reason == Reason::weighted);
  CHECK(result.particles[1].reason == Reason::below_min_weight);
}

namespace {

// As an experiment stores it: in floats, and with a dz of 0 for a neutral.
struct Stored {
  Particle particle;
  float dz, dz_error;
};

std::vector<Stored> stored(const Tracked& event) {
  std::vector<Stored> all;
  for (std::size_t i = 0; i < event.particles.size(); ++i) {
    const bool is_track = is_measured(event.dz[i]);
    all.push_back({event.particles[i], is_track ? static_cast<float>(event.dz[i]) : 0,
                   is_track ? static_cast<float>(event.dz_error[i]) : 0});
  }
  return all;
}

}  // namespace

template <>
struct puppi::ParticleAdaptor<Stored> {
  static WithMeasurements<Particle> get(const Stored& s) { return {s.particle, s.dz, s.dz_error}; }
};

namespace puppi::test {
std::size_t allocations();
}

TEST_CASE("an adaptor's dz and a column of floats give the weights of a column of doubles") {
  const std::vector<Stored> own = stored(test::tracked(2, 40, sim::detectors::particle_flow()));
  std::vector<Particle> particles;
  std::vector<float> dz, dz_error;
  std::vector<const Stored*> pointers;
  for (const Stored& s : own) {
    particles.push_back(s.particle);
    dz.push_back(s.dz);
    dz_error.push_back(s.dz_error);
    pointers.push_back(&s);
  }
  const LearnedWeighter learned;
  CallOptions doubles, floats;
  doubles.measurements = {Weights(dz.begin(), dz.end()), Weights(dz_error.begin(), dz_error.end())};
  floats.measurements = {dz, Span(dz_error.data(), dz_error.size())};
  const Result expected = learned(particles, 40, doubles);
  REQUIRE(expected.weights != learned(particles, 40).weights);

  CHECK(learned(particles, floats).weights == expected.weights);
  CHECK(learned(own).weights == expected.weights);
  CHECK(learned(own).warnings.empty());
  CHECK(learned(pointers, 40).weights == expected.weights);
  CHECK(learned(with_spectator_leptons(own)).weights ==
        learned(with_spectator_leptons(particles), doubles).weights);
  CHECK(missing_energy(own, expected).px == missing_energy(particles, expected).px);
  CHECK(PuppiWeighter{}(own, 40).weights == PuppiWeighter{}(particles, 40).weights);

  SECTION("a column of the call takes the place of the adaptor's") {
    CallOptions blank;
    blank.measurements.dz = Weights(own.size(), not_measured);
    CHECK(learned(own, blank).weights == learned(particles).weights);
  }
  SECTION("a workspace allocates nothing for them, and forgets them") {
    Workspace workspace;
    learned(own, workspace);
    const std::size_t before = test::allocations();
    const Result& again = learned(own, workspace);
    const std::size_t after = test::allocations();
    CHECK(after == before);
    CHECK(again.weights == expected.weights);
    const std::list<Particle> plain(particles.begin(), particles.end());
    CHECK(learned(plain, workspace).weights == learned(particles).weights);
  }
}

TEST_CASE("particles may carry times too, in either coordinates, and are checked as columns are") {
  const Tracked event = test::tracked(3, 40, sim::detectors::phase2_card());
  std::vector<WithMeasurements<CartesianParticle>> own;
  std::vector<CartesianParticle> plain;
  for (std::size_t i = 0; i < event.particles.size(); ++i) {
    plain.push_back(to_cartesian(event.particles[i]));
    own.push_back({plain[i], event.dz[i], event.dz_error[i], event.dt[i], event.dt_error[i]});
  }
  CHECK(LearnedWeighter{}(own).weights == LearnedWeighter{}(plain, event.options()).weights);
  own[7].dt = 0.1;
  own[7].dt_error = -1;
  CHECK_THROWS_AS(LearnedWeighter{}(own), InputError);
}
