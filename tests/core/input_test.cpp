// The ranges and particle types that a weighter takes, and its rules for bad input.
#include <array>
#include <cstdint>
#include <deque>
#include <forward_list>
#include <functional>
#include <iterator>
#include <memory>
#include <sstream>

#include "puppi/columns.hpp"
#include "puppi/weighter.hpp"
#include "support/catch.hpp"
#include "weigh.hpp"

namespace {

struct Candidate {
  float pt = 0;
  float eta = 0;
  float phi = 0;
  int charge = 0;
  bool from_leading_vertex = false;
};

std::istream& operator>>(std::istream& in, Candidate& c) {
  return in >> c.pt >> c.eta >> c.phi >> c.charge >> c.from_leading_vertex;
}

struct CandidateStream {
  std::istringstream text;
  std::istream_iterator<Candidate> begin() { return {text}; }
  static std::istream_iterator<Candidate> end() { return {}; }
};

struct FourVector {
  puppi::CartesianParticle p;
};

}  // namespace

template <>
struct puppi::ParticleAdaptor<Candidate> {
  static Particle get(const Candidate& c) {
    const Origin track = c.from_leading_vertex ? Origin::leading : Origin::pileup;
    return {c.pt, c.eta, c.phi, 0, c.charge == 0 ? Origin::unknown : track};
  }
};

template <>
struct puppi::ParticleAdaptor<FourVector> {
  static CartesianParticle get(const FourVector& v) { return v.p; }
};

namespace puppi::test {
namespace {

template <class Range>
bool gives_one_sigma(Range&& range) {
  return max_difference(PuppiWeighter{}(range, 1).weights, {1, 0, 0, 0, one_sigma_weight}) < 1e-6;
}

}  // namespace

TEST_CASE("containers and arrays and pointers are all ranges") {
  const Particles event = one_sigma_event();
  const Particle array[] = {event[0], event[1], event[2], event[3], event[4]};
  std::vector<const Particle*> pointers;
  std::vector<std::unique_ptr<Particle>> owners;
  for (const Particle& p : event) {
    pointers.push_back(&p);
    owners.push_back(std::make_unique<Particle>(p));
  }
  CHECK(gives_one_sigma(event));
  CHECK(gives_one_sigma(array));
  CHECK(gives_one_sigma(Span<Particle>(event)));
  CHECK(gives_one_sigma(std::deque<Particle>(event.begin(), event.end())));
  CHECK(gives_one_sigma(std::forward_list<Particle>(event.begin(), event.end())));
  CHECK(gives_one_sigma(pointers));
  CHECK(gives_one_sigma(owners));
  CHECK(gives_one_sigma(
      std::vector<std::reference_wrapper<const Particle>>(event.begin(), event.end())));
  CHECK(PuppiWeighter{}(Particles{}, 10).weights.empty());

  pointers[3] = nullptr;
  CHECK_THROWS_WITH(PuppiWeighter{}(pointers, 1), "particle 3: pointer is null");
}

TEST_CASE("a single-pass range of a user's type works whatever its tracks' charges") {
  for (const std::string charge : {"1", "-1", "2", "-2", "3", "-3"}) {
    const std::string text = "10 .5 0 " + charge + " 1\n1 .5 .0625 " + charge + " 0\n1 .5 .125 " +
                             charge + " 0\n1 .5 .25 " + charge + " 0\n2 .5 -.0625 0 0\n";
    CHECK(gives_one_sigma(CandidateStream{std::istringstream(text)}));
  }
}

TEST_CASE("a user's type may give four-vectors") {
  std::vector<FourVector> vectors;
  for (const Particle& p : one_sigma_event()) vectors.push_back({to_cartesian(p)});
  CHECK(gives_one_sigma(vectors));

  vectors.push_back({{0, 0, 7000, 7000, Origin::leading}});
  CHECK(PuppiWeighter{}(vectors, 1).weights.back() == 0);
  vectors[2].p.pz = not_a_number;
  CHECK_THROWS_WITH(PuppiWeighter{}(vectors, 1), "particle 2: pz is NaN");
  Config lenient = presets::paper();
  lenient.bad_particles = BadParticles::drop;
  CHECK(PuppiWeighter{lenient}(vectors, 1).bad_particles == 1);
}

TEST_CASE("coordinates convert both ways") {
  const Particle p = to_particle({3, 4, 12, 85, Origin::pileup, 211});
  CHECK(p.pt == Approx(5));
  CHECK(p.eta == Approx(std::log(5.0)));
  CHECK(p.mass == Approx(84));
  CHECK(rapidity(p) == Approx(std::log(97.0 / 73) / 2));
  CHECK(to_cartesian(p).pz == Approx(12));
  CHECK(to_cartesian(p).e == Approx(85));
  CHECK(to_particle({3, 4, 0, 4}).mass == Approx(-3));
  CHECK(rapidity({3, -1e5, 0, 4}) + 1e5 == Approx(std::log(5.0 / 3)));
}

TEST_CASE("plain columns of floats or doubles are a range") {
  const std::vector<float> pt = {10, 1, 1, 1, 2};
  const std::array<double, 5> eta = {0.5, 0.5, 0.5, 0.5, 0.5};
  const float phi[] = {0, 0.0625F, 0.125F, 0.25F, -0.0625F};
  std::vector<std::int64_t> origin = {1, 2, 2, 2, 0};
  CHECK(gives_one_sigma(columns(pt, eta, phi, origin)));
  const auto full = columns(Span(pt.data(), 5), eta, phi, origin, std::vector<float>(5, 0.25F),
                            std::vector<int>(5, 22));
  CHECK(gives_one_sigma(full));
  CHECK(full[4].mass == 0.25);
  CHECK(full[4].pdg_id == 22);

  origin[1] += std::int64_t{1} << 32U;
  CHECK_THROWS_WITH(PuppiWeighter{}(full, 1), ContainsSubstring("particle 1: origin"));
  origin.pop_back();
  CHECK_THROWS_WITH(columns(pt, eta, phi, origin), "origin has 4 entries, but pt has 5");
}

TEST_CASE("a bad value is an error that names the particle and the field or else is counted") {
  const std::pair<Particle, const char*> cases[] = {
      {{not_a_number, 0, 0}, "pt"},
      {{infinite, 0, 0}, "pt"},
      {{-1, 0, 0}, "pt"},
      {{1, not_a_number, 0}, "eta"},
      {{1, -infinite, 0}, "eta"},
      {{1, 0, not_a_number}, "phi"},
      {{0, 0, infinite}, "phi"},
      {{1, 0, 0, not_a_number}, "mass"},
      {{1, 0, 0, 0, static_cast<Origin>(4)}, "origin"}};
  Config lenient = presets::paper();
  lenient.bad_particles = BadParticles::drop;
  for (const auto& bad : cases) {
    Particles event = one_sigma_event();
    event.insert(event.begin() + 1, bad.first);
    try {
      weigh(presets::paper(), event, 1);
      FAIL("accepted a bad " << bad.second);
    } catch (const InputError& error) {
      CHECK(error.index().value_or(0) == 1);
      CHECK(error.field() == bad.second);
      CHECK(error.problem().substr(0, 3) == "is ");
      CHECK(error.what() == "particle 1: " + error.field() + " " + error.problem());
    }
    const Result result = explain(lenient, event, 1);
    CHECK(max_difference(result.weights, {1, 0, 0, 0, 0, one_sigma_weight}) < 1e-6);
    CHECK(result.bad_particles == 1);
    CHECK(result.particles[1].reason == Reason::bad_particle);
  }
  for (const double n_pileup : {-1.0, not_a_number, infinite}) {
    CHECK_THROWS_WITH(weigh(presets::paper(), {}, n_pileup), ContainsSubstring("n_pileup"));
  }
}

TEST_CASE("a particle with no pT takes no part whatever its eta and origin") {
  Particles event = one_sigma_event();
  event.push_back({0, not_a_number, 0, 0, Origin::leading});
  event.push_back({-0.0, infinite, 0, 0, Origin::spectator});
  event.push_back({0, 0.5, 0.03, 0, Origin::pileup});
  const Result result = weigh(presets::paper(), event, 1);
  CHECK(max_difference(result.weights, {1, 0, 0, 0, one_sigma_weight, 0, 0, 0}) < 1e-6);
  CHECK(result.bad_particles == 0);
}

}  // namespace puppi::test
