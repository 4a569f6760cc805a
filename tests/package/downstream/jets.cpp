#include <cmath>
#include <vector>

#include <fastjet/ClusterSequence.hh>
#include <puppi/fastjet.hpp>

int main() {
  const std::vector<puppi::Particle> particles = {{40, 0.3, 1.2}, {4, 0.4, 1.2}, {1, -2, 0.1}};
  const fastjet::JetDefinition anti_kt(fastjet::antikt_algorithm, 0.4);
  const auto jets = anti_kt(puppi::to_pseudojets(particles, {1, 0.5, 0}));
  return jets.size() == 1 && std::abs(jets[0].pt() - 42) < 1e-9 ? 0 : 1;
}
