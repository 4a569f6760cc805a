// From particles to PUPPI jets.
#include <cmath>
#include <iostream>
#include <vector>

#include <fastjet/ClusterSequence.hh>
#include <puppi/fastjet.hpp>
#include <puppi/puppi.hpp>

#include "support/check.hpp"

int main() {
  // [first]
  const std::vector<puppi::Particle> particles = {
      {42.0, 0.3, 1.2, 0.14, puppi::Origin::leading, 211},  // pT, eta, phi, mass, origin, PDG id
      {9.0, 0.4, 1.2, 0.0, puppi::Origin::unknown, 22},     // a photon beside that track: kept
      {1.5, -1.0, 4.0, 0.0, puppi::Origin::unknown, 22},    // a lone photon: dropped
      {0.8, 2.0, 3.0, 0.14, puppi::Origin::pileup, -211}};

  const puppi::PuppiWeighter weighter{puppi::presets::paper()};
  const auto result = weighter(particles, /*n_pileup=*/80);  // result.weights is {1, 1, 0, 0}
  const fastjet::JetDefinition anti_kt(fastjet::antikt_algorithm, 0.4);
  const auto jets = anti_kt(puppi::to_pseudojets(particles, result));  // one jet of 51 GeV
  // [/first]

  std::cout << "leading jet: " << jets.at(0).pt() << " GeV\n";
  EXAMPLE_CHECK((result.weights == std::vector<double>{1, 1, 0, 0}));
  EXAMPLE_CHECK(jets.size() == 1 && std::abs(jets[0].pt() - 51) < 1e-9);
}
