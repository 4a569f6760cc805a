// PUPPI followed by any jet algorithm, as one fastjet::JetDefinition.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include <fastjet/ClusterSequence.hh>
#include <fastjet/ClusterSequenceActiveAreaExplicitGhosts.hh>
#include <fastjet/JetDefinition.hh>
#include <fastjet/PseudoJet.hh>
#include <fastjet/Selector.hh>

#include "puppi/errors.hpp"
#include "puppi/fastjet/detail/area_sequence.hpp"
#include "puppi/fastjet/origin_selectors.hpp"
#include "puppi/fastjet/pileup_count.hpp"
#include "puppi/fastjet/transformer.hpp"
#include "puppi/result.hpp"

namespace puppi {

/// The sequence ends up as that of the two-step route: its particles are the weighted survivors and
/// its history is the inner definition's. Dropped particles are not in it, not even as unclustered
/// ones, since FastJet gives exclusive jets only if every particle was clustered.
class PuppiPlugin : public fastjet::JetDefinition::Plugin {
 public:
  PuppiPlugin(PuppiTransformer transformer, PileupCount n_pileup,
              const fastjet::JetDefinition& inner)
      : transformer_(std::move(transformer)), n_pileup_(std::move(n_pileup)), inner_(inner) {
    if (inner_.jet_algorithm() == fastjet::undefined_jet_algorithm) {
      throw ConfigError("inner", "is a JetDefinition without an algorithm");
    }
  }

  /// Owns a copy of this plugin. JetDefinition(&plugin) works too, but not for areas with ghosts.
  fastjet::JetDefinition jet_definition() const {
    fastjet::JetDefinition definition(new PuppiPlugin(*this));
    definition.delete_plugin_when_unused();
    definition.set_recombiner(new detail::AreaSequenceFinder(inner_));
    definition.delete_recombiner_when_unused();
    return definition;
  }

  /// One weight per input of the sequence, dropped or not. The ghosts of an area are not inputs.
  static const Result& result(const fastjet::ClusterSequence& sequence) {
    return record(sequence).result;
  }

  /// A constituent's position among the inputs.
  static std::size_t input_index(const fastjet::PseudoJet& constituent) {
    const std::size_t slot = slot_of(constituent);
    const std::vector<std::size_t>& indices = record(*constituent.associated_cs()).input_indices;
    if (slot >= indices.size()) throw InputError("constituent", "is a ghost, not an input");
    return indices[slot];
  }

  /// The weight that a constituent's momentum was scaled by: 1 for a ghost.
  static double weight(const fastjet::PseudoJet& constituent) {
    const std::size_t slot = slot_of(constituent);
    const Record& found = record(*constituent.associated_cs());
    return slot < found.input_indices.size() ? found.result.weights[found.input_indices[slot]] : 1;
  }

  /// What sequence.extras() would hold with the inner definition alone, such as SISConeExtras.
  static const fastjet::ClusterSequence::Extras* inner_extras(
      const fastjet::ClusterSequence& sequence) {
    const auto& inner = record(sequence).inner_sequence;
    return inner ? inner->extras() : nullptr;
  }

  std::string description() const override {
    return inner_.description() + ", after " + transformer_.description() +
           "; pileup count: " + n_pileup_.description();
  }

  void run_clustering(fastjet::ClusterSequence& sequence) const override {
    auto* ghosted = dynamic_cast<GhostedSequence*>(&sequence);
    check_definition(sequence.jet_def(), ghosted != nullptr);

    const auto first_ghost =
        sequence.jets().begin() + (ghosted ? ghosted->n_hard_particles() : sequence.n_particles());
    std::vector<fastjet::PseudoJet> inputs(sequence.jets().begin(), first_ghost);
    const std::vector<fastjet::PseudoJet> ghosts(first_ghost, sequence.jets().end());
    fastjet::ClusterSequence* area_sequence = detail::take_area_sequence(inputs);

    auto found = std::make_unique<Record>();
    found->result = transformer_.weigh(inputs, n_pileup_);
    for (std::size_t i = 0; i < inputs.size(); ++i) {
      if (found->result.weights[i] > 0) found->input_indices.push_back(i);
    }
    std::vector<fastjet::PseudoJet> survivors = detail::survivors(inputs, found->result.weights);

    if (ghosted) {
      const auto inner =
          std::make_shared<GhostedSequence>(survivors, inner_, ghosts, ghost_area(*ghosted));
      *ghosted = *inner;
      found->inner_sequence = inner;
    } else {
      found->inner_sequence = std::make_shared<fastjet::ClusterSequence>(survivors, inner_);
      sequence.transfer_from_sequence(*found->inner_sequence);
    }
    if (sequence.extras() == nullptr) found->inner_sequence.reset();

    if (area_sequence) {
      for (fastjet::PseudoJet& survivor : survivors) inner_.recombiner()->preprocess(survivor);
      detail::replace_inputs(*area_sequence, survivors);
      found->inner_sequence.reset();  // FastJet passes no extras on to these sequences.
    }
    (area_sequence ? *area_sequence : sequence).plugin_associate_extras(found.release());
  }

  double R() const override { return inner_.R(); }
  bool is_spherical() const override { return inner_.is_spherical(); }

  bool exclusive_sequence_meaningful() const override {
    switch (inner_.jet_algorithm()) {
      case fastjet::kt_algorithm:
      case fastjet::cambridge_algorithm:
      case fastjet::ee_kt_algorithm:
        return true;
      case fastjet::genkt_algorithm:
      case fastjet::ee_genkt_algorithm:
        return inner_.extra_param() >= 0;
      default:
        return inner_plugin() && inner_plugin()->exclusive_sequence_meaningful();
    }
  }

  /// The passive areas of anti-kt are its active ones. Others cost one clustering per ghost.
  bool supports_ghosted_passive_areas() const override {
    return inner_plugin() ? inner_plugin()->supports_ghosted_passive_areas()
                          : inner_.jet_algorithm() == fastjet::antikt_algorithm;
  }
  void set_ghost_separation_scale(double scale) const override {
    if (inner_plugin()) inner_plugin()->set_ghost_separation_scale(scale);
  }
  double ghost_separation_scale() const override {
    return inner_plugin() ? inner_plugin()->ghost_separation_scale() : 0;
  }

 private:
  using GhostedSequence = fastjet::ClusterSequenceActiveAreaExplicitGhosts;

  struct Record : fastjet::ClusterSequence::Extras {
    Result result;
    /// Of each particle of the sequence.
    std::vector<std::size_t> input_indices;
    /// Kept only if it has extras of its own.
    std::shared_ptr<const fastjet::ClusterSequence> inner_sequence;

    std::string description() const override { return "PUPPI weights"; }
  };

  static const Record& record(const fastjet::ClusterSequence& sequence) {
    if (const auto* found = dynamic_cast<const Record*>(sequence.extras())) return *found;
    // An area sequence without inputs has none to carry the note that leads the plugin to it.
    static const Record empty{};
    if (sequence.n_particles() == 0) return empty;
    throw InputError("sequence",
                     "was not made by a PuppiPlugin. Tools that recluster a jet make a sequence of "
                     "their own: follow their constituents by user_index() instead");
  }

  static std::size_t slot_of(const fastjet::PseudoJet& constituent) {
    if (!constituent.has_valid_cluster_sequence()) {
      throw InputError("constituent", "belongs to no ClusterSequence that is still alive");
    }
    const auto slot = static_cast<std::size_t>(constituent.cluster_hist_index());
    if (slot < constituent.associated_cs()->n_particles()) return slot;
    throw InputError("constituent", "is a jet of several particles");
  }

  /// Before the clustering all the ghosts are empty area.
  static double ghost_area(const GhostedSequence& sequence) {
    const unsigned ghosts = sequence.n_particles() - sequence.n_hard_particles();
    return ghosts > 0 ? sequence.empty_area(fastjet::SelectorIdentity()) / ghosts : 0;
  }

  static void check_definition(const fastjet::JetDefinition& outer, bool has_ghosts) {
    if (dynamic_cast<const detail::AreaSequenceFinder*>(outer.recombiner())) return;
    if (outer.recombination_scheme() != fastjet::E_scheme) {
      throw ConfigError("recombiner", "must be set on the PuppiPlugin's inner JetDefinition");
    }
    if (has_ghosts) {
      throw ConfigError("jet definition",
                        "must be plugin.jet_definition(), not JetDefinition(&plugin), for a "
                        "PuppiPlugin to give areas with ghosts");
    }
  }

  const fastjet::JetDefinition::Plugin* inner_plugin() const {
    return inner_.jet_algorithm() == fastjet::plugin_algorithm ? inner_.plugin() : nullptr;
  }

  PuppiTransformer transformer_;
  PileupCount n_pileup_;
  fastjet::JetDefinition inner_;
};

/// The one line that turns an analysis's jets into PUPPI jets. `n_pileup` is a number, a function
/// of the event's inputs, or a TrackCounting.
template <class Weighter>
fastjet::JetDefinition jet_definition(Weighter weighter, OriginSelectors origins,
                                      PileupCount n_pileup, const fastjet::JetDefinition& inner) {
  return PuppiPlugin({std::move(weighter), std::move(origins)}, std::move(n_pileup), inner)
      .jet_definition();
}

}  // namespace puppi
