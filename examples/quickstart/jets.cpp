// Writes a table of how far each jet's pT and mass lie from their values without pileup.
#include <cstddef>
#include <iostream>
#include <vector>

#include <fastjet/ClusterSequence.hh>
#include <puppi/fastjet/adapter.hpp>
#include <puppi/learned.hpp>
#include <puppi/weighter.hpp>

#include "../support/jets.hpp"
#include "../support/sample.hpp"

namespace {

using Jets = std::vector<fastjet::PseudoJet>;

/// Charged hadron subtraction: only the pileup tracks are dropped.
std::vector<double> chs_weights(const std::vector<puppi::Particle>& particles) {
  std::vector<double> weights;
  weights.reserve(particles.size());
  for (const puppi::Particle& p : particles) {
    weights.push_back(p.origin == puppi::Origin::pileup ? 0 : 1);
  }
  return weights;
}

void write_rows(const char* method, const Jets& jets, const Jets& without_pileup) {
  for (const fastjet::PseudoJet& truth : without_pileup) {
    const fastjet::PseudoJet jet = example::match(truth, jets);
    std::cout << method << ',' << jet.pt() - truth.pt() << ',' << jet.m() - truth.m() << '\n';
  }
}

}  // namespace

int main() {
  const example::Sample sample;
  const int n_pileup = 80;
  fastjet::ClusterSequence::set_fastjet_banner_stream(&std::cerr);
  std::cout << "method,pt,mass\n";

  // [weighters]
  const puppi::PuppiWeighter paper{puppi::presets::paper()};
  const puppi::LearnedWeighter learned{};
  const fastjet::JetDefinition anti_kt(fastjet::antikt_algorithm, 0.4);
  // [/weighters]

  // Each dijet event is used ten times, with other pileup.
  for (std::size_t event = 0; event < 10 * sample.size(); ++event) {
    // [event]
    const std::vector<puppi::Particle> particles = sample.detected(event, n_pileup);

    const puppi::Result result = paper(particles, n_pileup);  // result.weights[i] is from 0 to 1
    const auto jets = anti_kt(puppi::to_pseudojets(particles, result));
    const auto learned_jets = anti_kt(puppi::to_pseudojets(particles, learned(particles)));
    // [/event]

    const Jets truth = example::central_dijets(example::cluster(sample.detected(event, 0), 0.4));
    write_rows("chs", example::cluster(particles, chs_weights(particles), 0.4), truth);
    write_rows("paper", jets, truth);
    write_rows("learned", learned_jets, truth);
  }
}
