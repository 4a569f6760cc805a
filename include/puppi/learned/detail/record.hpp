// Fills a Result's ModelEvidence while the weights are made.
#pragma once

#include <array>
#include <cstddef>
#include <iterator>

#include "puppi/detail/evidence.hpp"
#include "puppi/learned/detail/models/parameters.hpp"
#include "puppi/learned/detail/network/inference.hpp"

namespace puppi::detail {

static_assert(std::tuple_size_v<decltype(ModelEvidence::event_features)> == first_only_features);
static_assert(std::tuple_size_v<decltype(Survivor::surroundings)> == std::size(surroundings));

/// Passes the candidates on to the second network, and notes what lies about each if asked.
class Recorder final : public FeatureSink {
 public:
  Recorder(FeatureSink& network, ModelEvidence* evidence)
      : network_(network), evidence_(evidence) {}

  void begin(const FeatureBlock& shared, std::size_t first, std::size_t end) override {
    network_.begin(shared, first, end);
    if (evidence_ == nullptr) return;
    evidence_->shows_pileup = true;
    for (std::size_t f = 0; f < first_only_features; ++f) {
      evidence_->event_features[f] = shared.values[f][0];
    }
  }

  void add(Indices targets, const FeatureBlock& features) override {
    for (std::size_t k = 0; evidence_ != nullptr && k < targets.size(); ++k) {
      Survivor& survivor = evidence_->add(targets[k]);
      survivor.is_weighed = true;
      survivor.is_track = features.values[has_dz][k] > 0;
      for (std::size_t s = 0; s < std::size(surroundings); ++s) {
        survivor.surroundings[s] = features.values[surroundings[s]][k];
      }
    }
    network_.add(targets, features);
  }

  void finish() override { network_.finish(); }

 private:
  static constexpr std::size_t has_dz = feature_named("has_dz");

  FeatureSink& network_;
  ModelEvidence* evidence_;
};

/// Adds the final weights, and the particles that have one without the networks.
inline void record_weights(const ModelCall& call, Indices candidates) {
  ModelEvidence& evidence = *call.evidence;
  ParticleSet kept = call.event.no_particles(call.arena);
  for (const Origin origin : {Origin::leading, Origin::spectator}) kept.add(call.event.of(origin));
  for (const Index i : candidates) kept.add(i);
  for (std::size_t w = 0; w < kept.word_count; ++w) {
    const bool is_protected = call.event.columns.max_pt_in_word[w] >= learned::max_removed_pt;
    if (is_protected || !evidence.shows_pileup) kept.words[w] |= call.judged.words[w];
  }
  kept.for_each([&](Index i) {
    const bool is_recorded = evidence.places[i] != ModelEvidence::dropped;
    if (!is_recorded && call.weights[0][i] == 0) return;
    Survivor& survivor = is_recorded ? evidence.survivors[evidence.places[i]] : evidence.add(i);
    const Particle& p = call.event.particles[i];
    survivor.pt = p.pt;
    survivor.eta = p.eta;
    survivor.phi = p.phi;
    survivor.weight = call.weights[0][i];
    survivor.met_weight = call.weights[1][i];
    survivor.is_track = survivor.is_track || p.origin != Origin::unknown;
    survivor.is_photon = is_photon(p);
  });
}

}  // namespace puppi::detail
