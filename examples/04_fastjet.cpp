// For an analysis that already holds PseudoJets: the transformer and the plugin.
#include <cmath>
#include <iostream>
#include <string>
#include <vector>

#include <fastjet/ClusterSequenceArea.hh>
#include <puppi/fastjet.hpp>
#include <puppi/learned.hpp>
#include <puppi/puppi.hpp>

#include "support/check.hpp"
#include "support/sample.hpp"

namespace {

// [selectors]
struct TrackInfo : fastjet::PseudoJet::UserInfoBase {
  int vertex = 0;
  double dz = 0;  // cm
};

struct IsTrack : fastjet::SelectorWorker {
  bool pass(const fastjet::PseudoJet& p) const override { return p.has_user_info<TrackInfo>(); }
  std::string description() const override { return "any track"; }
};

struct IsLeadingTrack : IsTrack {
  bool pass(const fastjet::PseudoJet& p) const override {
    return IsTrack::pass(p) && p.user_info<TrackInfo>().vertex == 0;
  }
  std::string description() const override { return "a track of vertex 0"; }
};

puppi::OriginSelectors origin_selectors() {
  puppi::OriginSelectors origins;
  origins.leading = fastjet::Selector(new IsLeadingTrack);
  origins.pileup = fastjet::Selector(new IsTrack);  // sees only what `leading` has left
  return origins;
}
// [/selectors]

std::vector<fastjet::PseudoJet> read_event(double& n_pileup) {
  n_pileup = 80;
  std::vector<fastjet::PseudoJet> event;
  for (const puppi::Particle& particle : example::Sample{}.detected(0, 80)) {
    event.push_back(fastjet::PtYPhiM(particle.pt, particle.eta, particle.phi));
    if (particle.origin == puppi::Origin::unknown) continue;
    auto* info = new TrackInfo;
    info->vertex = particle.origin == puppi::Origin::leading ? 0 : 1;
    info->dz = 2.0 * info->vertex;
    event.back().set_user_info(info);
  }
  return event;
}

}  // namespace

int main() {
  const puppi::PuppiWeighter weighter{puppi::presets::paper()};
  const fastjet::JetDefinition anti_kt(fastjet::antikt_algorithm, 0.7);
  double n_pileup = 0;

  // [plugin]
  const auto count = [&n_pileup](const auto& /*event*/) { return n_pileup; };
  const auto definition = puppi::jet_definition(weighter, origin_selectors(), count, anti_kt);

  // From here on it is plain FastJet.
  const std::vector<fastjet::PseudoJet> event = read_event(n_pileup);
  const fastjet::AreaDefinition area(fastjet::GhostedAreaSpec(5.0));
  const fastjet::ClusterSequenceArea sequence(event, definition, area);
  const fastjet::PseudoJet jet = sorted_by_pt(sequence.inclusive_jets(20)).at(0);
  // [/plugin]

  // [weights]
  const puppi::Result& result = puppi::PuppiPlugin::result(sequence);  // one weight per input
  for (const fastjet::PseudoJet& constituent : jet.constituents()) {
    const fastjet::PseudoJet& input = event[puppi::PuppiPlugin::input_index(constituent)];
    const double weight = puppi::PuppiPlugin::weight(constituent);
    EXAMPLE_CHECK(std::abs(constituent.pt() - weight * input.pt()) < 1e-9);
  }
  // [/weights]

  // [indices]
  // Not sequence.particle_jet_indices(), whose entries are the survivors rather than the inputs.
  const std::vector<int> jet_of_input = puppi::PuppiPlugin::particle_jet_indices(sequence, {jet});
  // [/indices]

  // [transformer]
  const puppi::PuppiTransformer remove_pileup{weighter, origin_selectors()};
  const std::vector<fastjet::PseudoJet> corrected = remove_pileup(event, n_pileup);
  const std::vector<fastjet::PseudoJet> jets = anti_kt(corrected);
  // [/transformer]

  // [measurements]
  puppi::OriginSelectors origins = origin_selectors();
  origins.measurements["dz"] = [](const fastjet::PseudoJet& p) {
    return p.has_user_info<TrackInfo>() ? p.user_info<TrackInfo>().dz : std::nan("");
  };
  const fastjet::ClusterSequence learned(
      event, puppi::jet_definition(puppi::LearnedWeighter{}, origins, count, anti_kt));
  const double met = puppi::missing_energy(event, puppi::PuppiPlugin::result(learned)).pt();
  // [/measurements]
  EXAMPLE_CHECK(met < jet.pt() / 2);

  std::cout << definition.description() << "\nleading jet: pT " << jet.pt() << " GeV, area "
            << jet.area() << ", mass " << jet.m() << " GeV\n";
  EXAMPLE_CHECK(result.weights.size() == event.size());
  EXAMPLE_CHECK(jet_of_input.at(puppi::PuppiPlugin::input_index(jet.constituents()[0])) == 0);
  EXAMPLE_CHECK(std::abs(jet.pt() - jets.at(0).pt()) < 1e-9);
  EXAMPLE_CHECK(std::abs(jet.area() - fastjet::pi * 0.7 * 0.7) < 0.15);
}
