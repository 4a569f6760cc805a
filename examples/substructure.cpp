// Soft drop and N-subjettiness from FastJet contrib, on jets of weighted particles.
#include <cstddef>
#include <cstdio>
#include <vector>

#include <fastjet/ClusterSequence.hh>
#include <fastjet/contrib/Nsubjettiness.hh>
#include <fastjet/contrib/SoftDrop.hh>
#include <puppi/fastjet.hpp>
#include <puppi/learned.hpp>

#include "support/check.hpp"
#include "support/jets.hpp"
#include "support/sample.hpp"

namespace {

// [measure]
struct Substructure {
  double soft_drop_mass;
  double tau21;
};

Substructure measure(const fastjet::PseudoJet& jet) {
  using namespace fastjet::contrib;
  const SoftDrop soft_drop(/*beta=*/0, /*symmetry_cut=*/0.1, /*R0=*/0.8);
  const NsubjettinessRatio tau21(2, 1, OnePass_KT_Axes(), UnnormalizedMeasure(1));
  return {soft_drop(jet).m(), tau21(jet)};
}
// [/measure]

/// How far each observable lies from that of the same jet without pileup.
struct Errors {
  example::Residuals mass;
  example::Residuals tau21;

  void add(const fastjet::PseudoJet& truth, const std::vector<fastjet::PseudoJet>& jets) {
    const Substructure expected = measure(truth);
    const Substructure found = measure(example::match(truth, jets));
    mass.add(found.soft_drop_mass - expected.soft_drop_mass);
    tau21.add(found.tau21 - expected.tau21);
  }

  void print(const char* name) const {
    std::printf("%-15s soft-drop mass %+6.1f +- %4.1f GeV, tau21 %+.2f +- %.2f (%d jets)\n", name,
                mass.mean(), mass.rms(), tau21.mean(), tau21.rms(), mass.count());
  }
};

}  // namespace

int main() {
  constexpr std::size_t n_pileup = 80;
  const example::Sample sample;
  const puppi::LearnedWeighter weighter;
  Errors unweighted;
  Errors weighted;
  for (std::size_t event = 0; event < sample.size(); ++event) {
    const std::vector<puppi::Particle> particles = sample.detected(event, n_pileup);
    const puppi::Result result = weighter(particles);
    const fastjet::JetDefinition anti_kt(fastjet::antikt_algorithm, 0.8);
    const std::vector<fastjet::PseudoJet> jets = anti_kt(puppi::to_pseudojets(particles, result));
    const auto jets_with_pileup = example::cluster(particles, 0.8);
    for (const auto& truth :
         example::central_dijets(example::cluster(sample.detected(event, 0), 0.8))) {
      if (truth.pt() < 150) continue;
      weighted.add(truth, jets);
      unweighted.add(truth, jets_with_pileup);
    }
  }
  unweighted.print("all particles");
  weighted.print("learned weights");
  EXAMPLE_CHECK(weighted.mass.count() > 10);
  EXAMPLE_CHECK(weighted.mass.rms() < unweighted.mass.rms() / 2);
  EXAMPLE_CHECK(weighted.tau21.rms() < unweighted.tau21.rms());
}
