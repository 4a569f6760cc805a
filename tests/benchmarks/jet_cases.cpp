// From particles to jets, beside the two cheapest ways to remove pileup. The peers are given
// PseudoJets, while the weighters' times include making them.
#include <algorithm>
#include <cstddef>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include <fastjet/ClusterSequence.hh>
#include <fastjet/RectangularGrid.hh>
#include <fastjet/Selector.hh>

#include "cases.hpp"
#include "puppi/fastjet/adapter.hpp"
#include "puppi/fastjet/quality.hpp"
#include "puppi/learned.hpp"
#include "puppi/weighter.hpp"
#include "ratios.hpp"

namespace puppi::benchmarks {
namespace {

using PseudoJets = std::vector<fastjet::PseudoJet>;

/// arXiv:1407.0408: the lowest pT cut that empties half of the patches.
PseudoJets soft_killer(const PseudoJets& particles) {
  const fastjet::RectangularGrid patches(5, 0.4);
  std::vector<double> hardest(static_cast<std::size_t>(patches.n_tiles()));
  for (const fastjet::PseudoJet& p : particles) {
    const int patch = patches.tile_index(p);
    if (patch < 0) continue;
    double& pt2 = hardest[static_cast<std::size_t>(patch)];
    pt2 = std::max(pt2, p.pt2());
  }
  std::sort(hardest.begin(), hardest.end());
  const double cut2 = hardest[hardest.size() / 2];
  PseudoJets kept;
  for (const fastjet::PseudoJet& p : particles) {
    if (p.pt2() > cut2) kept.push_back(p);
  }
  return kept;
}

PseudoJets cluster(const PseudoJets& inputs) {
  const fastjet::JetDefinition anti_kt(fastjet::antikt_algorithm, 0.4);
  return fastjet::ClusterSequence(inputs, anti_kt).inclusive_jets(20);
}

/// A PseudoJet works out its direction when first asked. That is not charged to the peers.
PseudoJets ready_inputs(const Event& event, const std::vector<double>& weights) {
  PseudoJets inputs = to_pseudojets(event.particles, weights);
  for (const fastjet::PseudoJet& p : inputs) benchmark::DoNotOptimize(p.rap());
  return inputs;
}

PseudoJets all_particles(const Event& event) {
  return ready_inputs(event, std::vector<double>(event.particles.size(), 1));
}

PseudoJets without_pileup_tracks(const Event& event) {
  std::vector<double> weights;
  for (const Particle& p : event.particles) weights.push_back(p.origin == Origin::pileup ? 0 : 1);
  return ready_inputs(event, weights);
}

/// With each jet's quality, if the weighter tells it.
template <class Weighter>
auto weigh_and_cluster(const Weighter& weighter) {
  return [weighter](const Event& event) {
    const Result result = weighter(event.particles, event.n_pileup, event.options());
    const fastjet::JetDefinition anti_kt(fastjet::antikt_algorithm, 0.4);
    const fastjet::ClusterSequence sequence(to_pseudojets(event.particles, result), anti_kt);
    const PseudoJets jets = sequence.inclusive_jets(20);
    for (std::size_t j = 0; has_quality(result) && j < jets.size(); ++j) {
      benchmark::DoNotOptimize(jet_quality(jets[j], result));
    }
    return jets.size();
  };
}

/// The quality of every jet above 20 GeV and of the missing energy, over the weights alone.
Pair quality_over_weights(const std::vector<Event>& events) {
  const auto weigh = [](const Event& event) {
    return LearnedWeighter{}(event.particles, event.n_pileup, event.options());
  };
  const auto weighed = std::make_shared<std::vector<std::pair<Result, PseudoJets>>>();
  for (const Event& event : events) {
    const Result result = weigh(event);
    const fastjet::JetDefinition anti_kt(fastjet::antikt_algorithm, 0.4);
    weighed->emplace_back(
        result, fastjet::SelectorPtMin(20)(anti_kt(to_pseudojets(event.particles, result))));
  }
  return {[weighed] {
            for (const auto& [result, jets] : *weighed) {
              for (const fastjet::PseudoJet& jet : jets)
                benchmark::DoNotOptimize(jet_quality(jet, result));
              benchmark::DoNotOptimize(missing_energy_quality(result));
            }
          },
          [&events, weigh] {
            for (const Event& event : events) benchmark::DoNotOptimize(weigh(event));
          }};
}

}  // namespace

void add_jet_cases(const std::string& input, Inputs& inputs) {
  fastjet::ClusterSequence::set_fastjet_banner_stream(nullptr);
  add_case("soft_killer", input, inputs, soft_killer, all_particles);
  add_case("jets_chs", input, inputs, cluster, without_pileup_tracks);
  add_case(
      "jets_soft_killer", input, inputs,
      [](const PseudoJets& particles) { return cluster(soft_killer(particles)); },
      without_pileup_tracks);
  add_case("jets_cms_run3", input, inputs, weigh_and_cluster(PuppiWeighter{presets::cms_run3()}));
  add_case("jets_paper", input, inputs, weigh_and_cluster(PuppiWeighter{presets::paper()}));
  add_case("jets_learned", input, inputs, weigh_and_cluster(LearnedWeighter{}));
  add_ratio("quality_over_weights/" + short_name(input),
            [input, &inputs] { return quality_over_weights(inputs[input]); });
  add_ratio("jets_chs_over_jets_learned/" + short_name(input), [input, &inputs] {
    const std::vector<Event>& events = inputs[input];
    std::vector<PseudoJets> chs;
    for (const Event& event : events) chs.push_back(without_pileup_tracks(event));
    return Pair{[chs] {
                  for (const PseudoJets& event : chs) benchmark::DoNotOptimize(cluster(event));
                },
                [&events, jets = weigh_and_cluster(LearnedWeighter{})] {
                  for (const Event& event : events) benchmark::DoNotOptimize(jets(event));
                }};
  });
}

}  // namespace puppi::benchmarks
