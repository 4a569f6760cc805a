// PUPPI followed by any jet algorithm, as one fastjet::JetDefinition.
#pragma once

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include <fastjet/ClusterSequence.hh>
#include <fastjet/JetDefinition.hh>
#include <fastjet/PseudoJet.hh>

#include "puppi/call_options.hpp"
#include "puppi/errors.hpp"
#include "puppi/fastjet/detail/area_sequence.hpp"
#include "puppi/fastjet/detail/input_watcher.hpp"
#include "puppi/fastjet/detail/record.hpp"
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
  /// `options` hold for every event, so they may ask for more in result(), but have no columns.
  PuppiPlugin(PuppiTransformer transformer, PileupCount n_pileup,
              const fastjet::JetDefinition& inner, CallOptions options = {})
      : transformer_(std::move(transformer)),
        n_pileup_(std::move(n_pileup)),
        inner_(inner),
        options_(std::move(options)) {
    bool has_columns = !options_.extra_chi2.empty();
    for (const MeasurementColumn& column : measurement_columns) {
      has_columns = has_columns || !(options_.measurements.*column.values).empty();
    }
    if (has_columns) {
      throw ConfigError("options",
                        "of a PuppiPlugin cannot hold one event's columns: give "
                        "OriginSelectors::measurements, or use a PuppiTransformer");
    }
    if (inner_.jet_algorithm() == fastjet::undefined_jet_algorithm) {
      throw ConfigError("inner", "is a JetDefinition without an algorithm");
    }
    if (dynamic_cast<const PuppiPlugin*>(inner_plugin())) {
      throw ConfigError("inner", "is a PUPPI definition itself, and would weight the event twice");
    }
  }

  /// Owns a copy of this plugin. Prefer it to JetDefinition(&plugin), which gives no areas with
  /// ghosts and cannot notice that it is misused inside a tool or another plugin.
  fastjet::JetDefinition jet_definition() const {
    auto* copy = new PuppiPlugin(*this);
    fastjet::JetDefinition definition(copy);
    definition.delete_plugin_when_unused();
    copy->watcher_ = detail::InputWatcher::like(inner_);
    definition.set_recombiner(copy->watcher_);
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

  /// For one of its own jets. After a tool has reclustered it, use jet_quality(jet, result(...)).
  static JetQuality quality(const fastjet::PseudoJet& jet) {
    if (!jet.has_valid_cluster_sequence()) {
      throw InputError("jet", "belongs to no ClusterSequence that is still alive");
    }
    return jet_quality(jet, result(*jet.associated_cs()));
  }

  /// For each input, the position in `jets` of the jet that holds it, or -1. The sequence's own
  /// particle_jet_indices() has an entry for each survivor instead.
  static std::vector<int> particle_jet_indices(const fastjet::ClusterSequence& sequence,
                                               const std::vector<fastjet::PseudoJet>& jets) {
    const Record& found = record(sequence);
    std::vector<int> indices(found.result.weights.size(), -1);
    for (std::size_t i = 0; i < jets.size(); ++i) {
      for (const fastjet::PseudoJet& constituent : jets[i].constituents()) {
        if (!sequence.contains(constituent)) {
          throw InputError("jets[" + std::to_string(i) + "]", "is from another sequence");
        }
        const std::size_t slot = slot_of(constituent);
        const bool is_ghost = slot >= found.input_indices.size();
        if (!is_ghost) indices[found.input_indices[slot]] = static_cast<int>(i);
      }
    }
    return indices;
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
    auto* ghosted = dynamic_cast<detail::GhostedSequence*>(&sequence);
    const auto first = sequence.jets().begin();
    const std::vector<fastjet::PseudoJet> inputs(
        first, first + (ghosted ? ghosted->n_hard_particles() : sequence.n_particles()));
    const detail::InputSources sources = input_sources(sequence.jet_def(), ghosted != nullptr);
    check_sources(sources, inputs.size());

    Record found;
    if (!inputs.empty()) found.result = transformer_.weigh(inputs, n_pileup_, options_);
    for (std::size_t i = 0; i < inputs.size(); ++i) {
      if (found.result.weights[i] > 0) found.input_indices.push_back(i);
    }
    const auto survivors = detail::survivors(inputs, found.result.weights);

    if (ghosted && sources.area_sequence) {
      detail::GhostRepeats::start(*sources.area_sequence, *ghosted, survivors, inner_);
      sources.area_sequence->plugin_associate_extras(new Record(std::move(found)));
    } else {
      const auto inner_sequence = detail::cluster_survivors(sequence, survivors, inner_);
      if (inner_sequence->extras()) found.inner_sequence = inner_sequence;
      sequence.plugin_associate_extras(new Record(std::move(found)));
    }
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

  /// True wherever FastJet has a quicker way to passive areas than one clustering per ghost.
  bool supports_ghosted_passive_areas() const override {
    switch (inner_.jet_algorithm()) {
      case fastjet::kt_algorithm:
      case fastjet::cambridge_algorithm:
      case fastjet::antikt_algorithm:
        return true;
      default:
        return inner_plugin() && inner_plugin()->supports_ghosted_passive_areas();
    }
  }
  void set_ghost_separation_scale(double scale) const override {
    if (inner_plugin()) inner_plugin()->set_ghost_separation_scale(scale);
  }
  double ghost_separation_scale() const override {
    return inner_plugin() ? inner_plugin()->ghost_separation_scale() : 0;
  }

 private:
  using Record = detail::PluginRecord;

  static const Record& record(const fastjet::ClusterSequence& sequence) {
    if (const Record* found = detail::find_record(sequence)) return *found;
    // FastJet does not let a plugin near a sequence without inputs.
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

  /// Nothing is known of them if the definition has lost its watcher, or never had one.
  detail::InputSources input_sources(const fastjet::JetDefinition& outer, bool has_ghosts) const {
    if (outer.recombiner() == watcher_) return detail::InputWatcher::take_sources();
    const bool overrides_inner = watcher_ && inner_.recombination_scheme() != fastjet::E_scheme;
    if (outer.recombination_scheme() != fastjet::E_scheme || overrides_inner) {
      throw ConfigError("recombiner",
                        "must be set on the PuppiPlugin's inner JetDefinition. A tool that "
                        "reclusters jets, such as Pruner, must be given the inner one too");
    }
    if (has_ghosts) {
      throw ConfigError("jet definition",
                        "must be plugin.jet_definition() with its own recombiner, not "
                        "JetDefinition(&plugin), for a PuppiPlugin to give areas with ghosts");
    }
    return {};
  }

  static void check_sources(const detail::InputSources& sources, std::size_t n_inputs) {
    // A later step of a NestedDefsPlugin gets the merged jets of a sequence that is gone.
    if (sources.from_running_plugin || sources.last_orphaned_step >= static_cast<int>(n_inputs)) {
      throw ConfigError("jet definition",
                        "of a PuppiPlugin cannot run inside another plugin, such as "
                        "NestedDefsPlugin, or on the jets of an earlier clustering, since it drops "
                        "particles. Make that clustering the inner JetDefinition, or use a "
                        "PuppiTransformer");
    }
    if (sources.already_weighted) {
      throw InputError("inputs",
                       "come from a PuppiPlugin's jets, and would be weighted twice: recluster "
                       "them with the inner JetDefinition");
    }
  }

  const fastjet::JetDefinition::Plugin* inner_plugin() const {
    return inner_.jet_algorithm() == fastjet::plugin_algorithm ? inner_.plugin() : nullptr;
  }

  PuppiTransformer transformer_;
  PileupCount n_pileup_;
  fastjet::JetDefinition inner_;
  CallOptions options_;
  /// Set in the copy that jet_definition() makes.
  const detail::InputWatcher* watcher_ = nullptr;
};

/// The one line that turns an analysis's jets into PUPPI jets. `n_pileup` is a number, a function
/// of the event's inputs, or a TrackCounting.
template <class Weighter>
fastjet::JetDefinition jet_definition(Weighter weighter, OriginSelectors origins,
                                      PileupCount n_pileup, const fastjet::JetDefinition& inner,
                                      const CallOptions& options = {}) {
  return PuppiPlugin({std::move(weighter), std::move(origins)}, std::move(n_pileup), inner, options)
      .jet_definition();
}

}  // namespace puppi
