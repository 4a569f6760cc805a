// missing_energy.hpp, isolation.hpp and interpretations.hpp.
#include <cmath>
#include <cstdint>
#include <vector>

#include "puppi/columns.hpp"
#include "puppi/interpretations.hpp"
#include "puppi/isolation.hpp"
#include "puppi/missing_energy.hpp"
#include "support/catch.hpp"

using puppi::Origin;
using puppi::Particle;
using puppi::detail::pi;

namespace {
using puppi::test::not_a_number;
}

TEST_CASE("missing energy is minus the weighted sum") {
  // Weighted: 3 GeV along +x and 4 GeV along -y.
  const std::vector<Particle> polar = {{6, 1.5, 0, 5}, {4, -3, 1.5 * pi}, {100, 0, 1}};
  const std::vector<puppi::CartesianParticle> cartesian = {
      {6, 0, 9, 20}, {0, -4, 1, 5}, {50, 50, 0, 99}};
  puppi::Result result;
  result.weights = {0.5, 1, 0};
  const std::vector<float> stored = {0.5, 1, 0};
  const auto columns = puppi::columns(std::vector{6.0, 4.0, 1.0}, std::vector{0.0, 0.0, 0.0},
                                      std::vector{0.0, -pi / 2, 0.0}, std::vector{0, 3, 2});

  for (const auto& missing :
       {puppi::missing_energy(polar, result), puppi::missing_energy(cartesian, stored),
        puppi::missing_energy(columns, result.weights)}) {
    CHECK(missing.px == Approx(-3));
    CHECK(missing.py == Approx(4));
    CHECK(missing.pt() == Approx(5));
    CHECK(missing.phi() == Approx(2.2142974356));
    CHECK(missing.sum_et == Approx(7));
  }
  CHECK(puppi::missing_energy(std::vector<Particle>{}, puppi::Result{}).pt() == 0);
}

TEST_CASE("weights that are not the particles' own are refused") {
  const std::vector<Particle> particles = {{1, 0, 0}, {2, 0, not_a_number}};
  CHECK_THROWS_WITH(puppi::missing_energy(particles, {1}),
                    ContainsSubstring("weights has 1 entries, but there are 2 particles"));
  CHECK_THROWS_AS(puppi::missing_energy(particles, {1, 0, 0}), puppi::InputError);
  CHECK(puppi::missing_energy(particles, {1.002, -0.0019}).sum_et == particles[0].pt);
  CHECK_THROWS_WITH(puppi::missing_energy(particles, {1.5, 0}),
                    ContainsSubstring("particle 0: weight"));
  CHECK_THROWS_WITH(puppi::missing_energy(particles, {1, not_a_number}),
                    ContainsSubstring("particle 1: weight"));
  CHECK_THROWS_WITH(puppi::missing_energy(particles, {1, 1}), "particle 1: phi is NaN");
  CHECK(puppi::missing_energy(particles, {1, 0}).sum_et == 1);
}

TEST_CASE("isolation sums the weighted pT in a ring") {
  const Particle muon{40, 1, pi - 0.05, 0.1, Origin::spectator, 13};
  const std::vector<Particle> particles = {
      muon,
      {30, 1.1, pi, 0, Origin::spectator, 11},      // Another lepton.
      {2, 1.2, -pi + 0.05, 0, Origin::leading},     // Across the seam, at 0.224.
      {9, 1.1, pi, 0, Origin::pileup},              // Weight 0.
      {4, 0.61, pi - 0.05, 0, Origin::unknown},     // At 0.39.
      {8, 1.3, pi - 0.35, 0, Origin::unknown},      // At 0.424.
      {16, 1.005, pi - 0.05, 0, Origin::unknown}};  // In the veto cone.
  const std::vector<double> weights = {1, 1, 1, 0, 0.25, 1, 0.5};

  const puppi::Isolation standard = puppi::isolation(muon, particles, weights);
  CHECK(standard.tracks == 2);
  CHECK(standard.neutrals == 1);
  CHECK(standard.total() == 3);
  CHECK(standard.relative == Approx(0.075));
  CHECK(puppi::isolation(&muon, particles, weights, {0.5, 0}).neutrals == 17);
  CHECK(puppi::isolation(to_cartesian(muon), particles, weights, {0.3}).total() == 2);

  CHECK_THROWS_WITH(puppi::isolation(muon, particles, weights, {0.1, 0.2}),
                    ContainsSubstring("veto_radius"));
  CHECK_THROWS_WITH(puppi::isolation(Particle{}, particles, weights),
                    ContainsSubstring("candidate.pt"));
}

TEST_CASE("a track counts with its weight whatever its origin") {
  const std::vector<Particle> tracks = {{8, 0.1, 0, 0, Origin::leading},
                                        {4, 0.2, 0, 0, Origin::pileup}};
  puppi::Result result{{0.5, 0.25}};
  CHECK(puppi::isolation(Particle{10, 0, 0}, tracks, result).tracks == 5);
  CHECK(puppi::missing_energy(tracks, result).px == -5);
  result.met_weights = {0.25, 0.5};
  CHECK(puppi::missing_energy(tracks, result).px == -4);
  CHECK(puppi::isolation(Particle{10, 0, 0}, tracks, result).tracks == 5);
}

TEST_CASE("interpretations keep each particle with its weight's probability") {
  const std::vector<double> weights = {0, 1, 0.2, 0.7};
  constexpr int draws = 4000;
  std::vector<double> kept(weights.size());
  double both = 0;
  for (std::uint64_t draw = 0; draw < draws; ++draw) {
    const auto drawn = puppi::draw_interpretation(weights, 7, draw);
    for (std::size_t i = 0; i < kept.size(); ++i) kept[i] += drawn[i];
    both += drawn[2] * drawn[3];
  }
  CHECK(kept[0] == 0);
  CHECK(kept[1] == draws);
  CHECK_THAT(kept[2] / draws, WithinAbs(0.2, 0.025));
  CHECK_THAT(kept[3] / draws, WithinAbs(0.7, 0.025));
  CHECK_THAT(both / draws, WithinAbs(0.14, 0.025));
}

TEST_CASE("an interpretation depends on all of the seed and the draw and on nothing else") {
  const std::vector<double> weights(64, 0.5);
  const auto first = puppi::draw_interpretation(weights, 1, 2);
  CHECK(first == puppi::draw_interpretation(weights, 1, 2));
  CHECK(first != puppi::draw_interpretation(weights, 2, 1));
  CHECK(first != puppi::draw_interpretation(weights, 1 + (std::uint64_t{1} << 32), 2));
  CHECK(first != puppi::draw_interpretation(weights, 1, 2 + (std::uint64_t{1} << 32)));
  for (const double kept : first) CHECK((kept == 0 || kept == 1));
  CHECK_THROWS_WITH(puppi::draw_interpretation({0.5, -1}, 1), ContainsSubstring("particle 1"));
}
