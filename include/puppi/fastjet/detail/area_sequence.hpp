// Reaching the sequence behind FastJet's active_area and passive areas.
//
// That sequence never calls a plugin. It clusters a copy of its inputs plus ghosts in a second,
// temporary sequence, and replays the history on its own inputs, which must therefore be weighted
// too. The only sight of it that anyone gets is when the copies, still tied to it, go through the
// recombiner's preprocess().
#pragma once

#include <string>
#include <utility>
#include <vector>

#include <fastjet/ClusterSequence.hh>
#include <fastjet/ClusterSequenceActiveArea.hh>
#include <fastjet/JetDefinition.hh>
#include <fastjet/PseudoJet.hh>

namespace puppi::detail {

/// Stands in for the user_info of the first input, from preprocess() to the plugin.
struct AreaSequenceNote : fastjet::PseudoJet::UserInfoBase {
  fastjet::ClusterSequence* sequence = nullptr;
  fastjet::SharedPtr<fastjet::PseudoJet::UserInfoBase> user_info;
};

/// Recombines as the inner definition does, and leaves the note.
class AreaSequenceFinder : public fastjet::JetDefinition::Recombiner {
 public:
  explicit AreaSequenceFinder(const fastjet::JetDefinition& inner) : inner_(inner) {}

  std::string description() const override { return inner_.recombiner()->description(); }

  void recombine(const fastjet::PseudoJet& a, const fastjet::PseudoJet& b,
                 fastjet::PseudoJet& sum) const override {
    inner_.recombiner()->recombine(a, b, sum);
  }

  /// The inner definition's own preprocessing comes later, after the weights.
  void preprocess(fastjet::PseudoJet& input) const override {
    if (input.cluster_hist_index() != 0 || !input.has_valid_cluster_sequence()) return;
    const auto* sequence =
        dynamic_cast<const fastjet::ClusterSequenceActiveArea*>(input.associated_cs());
    const bool awaits_history = sequence != nullptr && sequence->jet_def().recombiner() == this &&
                                sequence->history().size() == sequence->n_particles();
    if (!awaits_history) return;

    auto* note = new AreaSequenceNote;
    // It is still being constructed, so it is not const.
    note->sequence = const_cast<fastjet::ClusterSequenceActiveArea*>(sequence);
    note->user_info = input.user_info_shared_ptr();
    input.set_user_info(note);
  }

 private:
  fastjet::JetDefinition inner_;
};

/// The sequence that the note names, or null. Puts the user's own user_info back.
inline fastjet::ClusterSequence* take_area_sequence(std::vector<fastjet::PseudoJet>& inputs) {
  if (inputs.empty() || !inputs.front().has_user_info<AreaSequenceNote>()) return nullptr;
  const AreaSequenceNote note = inputs.front().user_info<AreaSequenceNote>();
  inputs.front().user_info_shared_ptr() = note.user_info;
  return note.sequence;
}

/// Gives a sequence that has no history yet other inputs.
inline void replace_inputs(fastjet::ClusterSequence& sequence,
                           const std::vector<fastjet::PseudoJet>& inputs) {
  struct NoClustering : fastjet::JetDefinition::Plugin {
    double radius = 0;
    std::string description() const override { return {}; }
    void run_clustering(fastjet::ClusterSequence&) const override {}
    double R() const override { return radius; }
  };
  const fastjet::JetDefinition definition = sequence.jet_def();
  NoClustering none;
  none.radius = definition.R();
  sequence.transfer_from_sequence(fastjet::ClusterSequence(inputs, fastjet::JetDefinition(&none)));
  // Further sets of ghosts are clustered with it.
  const_cast<fastjet::JetDefinition&>(sequence.jet_def()) = definition;
}

}  // namespace puppi::detail
