// A whole analysis on your own particle class: jets of two radii with their quality, soft drop,
// isolation and missing energy.
#include <cstdio>
#include <vector>

#include <fastjet/ClusterSequence.hh>
#include <fastjet/contrib/SoftDrop.hh>
#include <puppi/fastjet.hpp>
#include <puppi/learned.hpp>
#include <puppi/puppi.hpp>

#include "experiment.hpp"

// [adaptor]
template <>
struct puppi::ParticleAdaptor<Candidate> {
  static WithMeasurements<Particle> get(const Candidate& c) {
    Origin origin = c.from_primary_vertex ? Origin::leading : Origin::pileup;
    if (!c.is_track) origin = Origin::unknown;
    if (c.is_prompt) origin = Origin::spectator;  // It is kept whole, and shields no pileup.
    return {{c.pt, c.eta, c.phi, c.mass, origin, c.pdg_id}, c.dz, c.dz_error};
  }
};
// [/adaptor]

int main() {
  // [analysis]
  const auto weighter = puppi::LearnedWeighter::by_name("learned_v4");
  const fastjet::JetDefinition narrow(fastjet::antikt_algorithm, 0.4);
  const fastjet::JetDefinition wide(fastjet::antikt_algorithm, 0.8);
  const fastjet::contrib::SoftDrop soft_drop(/*beta=*/0, /*symmetry_cut=*/0.1, /*R0=*/0.8);

  for (const std::vector<Candidate>& event : read_events()) {
    const puppi::Result result = weighter(event);
    for (const auto warning : result.warnings) std::printf("warning: %s\n", describe(warning));

    std::vector<fastjet::PseudoJet> inputs;  // The weighted particles, without the prompt ones.
    for (const fastjet::PseudoJet& p : puppi::to_pseudojets(event, result)) {
      if (!event[p.user_index()].is_prompt) inputs.push_back(p);
    }
    for (const fastjet::PseudoJet& jet : fastjet::SelectorPtMin(25)(narrow(inputs))) {
      const puppi::JetQuality quality = puppi::jet_quality(jet, result);
      if (!quality.passes_medium) continue;
      std::printf("jet: pT %.1f +- %.1f GeV, pileup probability %.2f\n", jet.pt(), quality.pt_error,
                  quality.pileup_probability);
    }
    for (const fastjet::PseudoJet& jet : fastjet::SelectorPtMin(200)(wide(inputs))) {
      std::printf("wide jet: pT %.1f +- %.1f GeV, mass %.1f GeV, after soft drop %.1f GeV\n",
                  jet.pt(), puppi::jet_quality(jet, result).pt_error, jet.m(), soft_drop(jet).m());
    }
    for (const Candidate& c : event) {
      if (!c.is_prompt) continue;
      std::printf("lepton: relative isolation %.3f\n", puppi::isolation(c, event, result).relative);
    }
    std::printf("missing energy: %.1f GeV, significance %.1f\n",
                puppi::missing_energy(event, result).pt(),
                puppi::missing_energy_quality(result).significance);
  }
  // [/analysis]
}
