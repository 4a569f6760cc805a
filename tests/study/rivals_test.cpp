// A comparison is only fair if the rivals are right.
#include <cmath>
#include <cstddef>
#include <vector>

#include "puppi/fastjet/adapter.hpp"
#include "study/engine/area_subtraction.hpp"
#include "study/engine/jets.hpp"
#include "study/engine/soft_killer.hpp"
#include "support/catch.hpp"

using namespace puppi;
using namespace puppi::study;

namespace {

constexpr double pi = puppi::detail::pi;

Jet jet_at(double pt, double y) { return {fastjet::PtYPhiM(pt, y, 0)}; }

/// A 0.1 x 0.1 lattice of deposits, twice as hard beyond |eta| = 2.5.
std::vector<Particle> stepped_pileup() {
  std::vector<Particle> particles;
  for (int ring = -50; ring < 50; ++ring) {
    const double eta = 0.1 * (ring + 0.5);
    for (int slot = 0; slot < 63; ++slot) {
      particles.push_back({std::abs(eta) < 2.5 ? 0.3 : 0.6, eta, 2 * pi * (slot + 0.5) / 63});
    }
  }
  return particles;
}

}  // namespace

TEST_CASE("SoftKiller empties half of its band's patches and touches nothing else") {
  // A band one unit wide with patches of area pi has four: two sides times two halves in phi.
  const std::vector<Particle> particles = {{1, 1.5, 1},
                                           {2, 1.5, -1},
                                           {3, -1.5, 1},
                                           {4, -1.5, -1},
                                           {0.5, -1.2, -2},
                                           {0.1, 0.5, 1},
                                           {0.1, 1.5, 1, 0, Origin::leading},
                                           {9, 1.5, 1, 0, Origin::pileup}};
  const EtaBand band{1, 2};
  CHECK(soft_killer_cut(particles, band, std::sqrt(pi)) == 2.5);
  std::vector<double> weights = chs_weights(particles);
  apply_soft_killer(particles, band, std::sqrt(pi), weights);
  CHECK(weights == std::vector<double>{0, 0, 1, 1, 0, 1, 1, 0});
  CHECK(soft_killer_cut(particles, band, 0.3) == 0);
}

TEST_CASE("zeroing drops soft central neutrals that have no leading track nearby") {
  const std::vector<Particle> particles = {{1, 0, 3.1, 0, Origin::leading},
                                           {1, 1, 0, 0, Origin::pileup},
                                           {2, 0.1, -3.1},
                                           {2, 0.21, 3.1},
                                           {9.9, 1, 0},
                                           {10, 1, 0},
                                           {2, 3, 0}};
  std::vector<double> weights = chs_weights(particles);
  apply_zeroing(particles, {0, 2.5}, weights);
  CHECK(weights == std::vector<double>{1, 0, 1, 0, 0, 1, 1});
}

TEST_CASE("area subtraction recovers a jet on either side of a step in the pileup, and on it") {
  const double eta = GENERATE(0.0, 2.4, -3.6);
  std::vector<Particle> particles = stepped_pileup();
  RapidityProfile profile{5, 0.1};
  for (int event = 0; event < 10; ++event) {
    profile.add_pileup(to_pseudojets(particles, chs_weights(particles)));
  }
  particles.push_back({100, eta, 1});
  const auto inputs = to_pseudojets(particles, chs_weights(particles));
  const AreaSubtraction area(particles, inputs, profile, 4, 0.9, true);

  const Jet jet = find_subtracted_jets(inputs, {0.7, true}, area.subtractor(), 5, 1).at(0);
  CHECK(find_jets(inputs, {}).at(0).momentum.pt() > 140);
  CHECK_THAT(jet.momentum.pt(), WithinAbs(100, 4));
  CHECK(jet.momentum.m() > -1e-3);
  CHECK(jet.trimmed_mass < 5);
}

TEST_CASE("each jet has at most one partner") {
  const auto pairs = pair_jets({jet_at(100, 0), jet_at(50, 0.45), jet_at(8, 3)},
                               {jet_at(90, 0.2), jet_at(30, -2), jet_at(9, 3)});
  REQUIRE(pairs.size() == 3);
  CHECK(pairs[0].found.momentum.pt() == Approx(90));
  CHECK(pairs[1].truth.momentum.pt() == Approx(50));
  CHECK(pairs[1].found.momentum.pt() == 0);
  CHECK(pairs[2].truth.momentum.pt() == 0);
  CHECK(pairs[2].found.momentum.pt() == Approx(30));
}
