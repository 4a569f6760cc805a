// Runs a model's networks in turn, by the steps of learned/features.hpp.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "puppi/detail/base/arena.hpp"
#include "puppi/detail/input/event.hpp"
#include "puppi/learned/detail/features/fast_features.hpp"
#include "puppi/learned/detail/features/measured.hpp"
#include "puppi/learned/detail/models/parameters.hpp"
#include "puppi/learned/detail/network/inference.hpp"

namespace puppi::detail {

/// Training and the tests tap the features of one stage, and stop there.
class Judge {
 public:
  /// `shares` is by input index, starts as 0, and is left with the first shares.
  Judge(const ModelParameters& model, const Event& event, const MeasuredEvent& measured,
        float* shares, Arena& arena)
      : model_(model), event_(event), measured_(measured), shares_(shares), arena_(arena) {}

  /// Gives the sink the particles of this stage, and returns those of the second in that order.
  PUPPI_DETAIL_OUT_OF_LINE Indices feed(Stage stage, FeatureSink& sink) {
    measured_.write_vertex_features(features_);
    if (stage == Stage::tracks) return feed_tracks(sink);
    if (measured_.has_tracks) judge_tracks();

    const PreparedEvent prepared(event_, measured_, shares_, model_.thresholds, model_.version >= 3,
                                 features_, arena_);
    const Indices unknown = prepared.unknown.indices;
    auto* const outputs = arena_.take<float>(padded(unknown.size()));
    NetworkRunner runner(event_.simd, model_.of(Stage::first), {outputs});
    FeatureSink& first_sink = stage == Stage::first ? sink : runner;
    const Prospects prospects = with_path(event_.simd, [&](auto path) {
      return make_first_features(path, prepared, features_, arena_, first_sink);
    });
    if (stage == Stage::first) return {};

    auto* const in_order = arena_.take_zeroed<float>(padded(unknown.size()));
    for (std::size_t k = 0; k < prospects.count; ++k) {
      const Index place = prospects.places[k];
      shares_[unknown[place]] = in_order[place] = outputs[k] * prospects.factors[k];
    }
    bool with_holes = false;
    for (const NetworkInput& input : model_.of(Stage::second).inputs) {
      with_holes = with_holes || input.feature == hole_imbalance;
    }
    const FirstEstimates first = with_path(event_.simd, [&](auto path) {
      return first_estimates(path, prepared, in_order, with_holes, arena_);
    });

    ParticleSet chosen = event_.no_particles(arena_);
    chosen.add(prepared.likely_tracks);
    for (const Index i : first.points.indices) chosen.add(i);
    chosen.keep_if([&](Index i) {
      return learned::candidacy(shares_[i], learned::pt_of(event_.particles[i]),
                                model_.thresholds) > 0;
    });
    const Points candidates = points_of(event_, chosen, arena_);
    const SortedPoints targets(event_, candidates, learned::unknown_pair_radius, arena_);
    with_path(event_.simd, [&](auto path) {
      make_second_features(path, prepared, first, targets, shares_, features_, arena_, sink);
    });
    return targets.indices;
  }

  /// After `feed`: whether a density of the whole event is twice as far out as any in training. A
  /// network gets it clamped. The hard collision's own features may have any size.
  bool is_outside_training() const {
    constexpr float margin = 0.7F;
    constexpr std::size_t of_hard_collision = feature_named("leading_tracks_pt");
    for (const NetworkInput& input : model_.of(Stage::first).inputs) {
      if (input.feature >= vertex_features || input.feature == of_hard_collision) continue;
      const double value = compressed(features_.values[input.feature][0], input.scale);
      if (value < input.low - margin || value > input.high + margin) return true;
    }
    return false;
  }

 private:
  static constexpr std::size_t hole_imbalance = feature_named("hole_imbalance");

  PUPPI_DETAIL_OUT_OF_LINE Indices feed_tracks(FeatureSink& sink) {
    const Indices near = measured_.tracks_to_judge();
    sink.begin(features_, measured_features, jet_features);
    for (std::size_t first = 0; first < near.size(); first += lanes) {
      const Indices block(near.data() + first, std::min(lanes, near.size() - first));
      measured_.write_features(block, features_);
      sink.add(block, features_);
    }
    sink.finish();
    return near;
  }

  PUPPI_DETAIL_OUT_OF_LINE void judge_tracks() {
    auto* share = arena_.take<float>(padded(measured_.tracks_to_judge().size()));
    NetworkRunner runner(event_.simd, model_.of(Stage::tracks), {share});
    for (const Index i : feed_tracks(runner)) {
      shares_[i] = measured_.interest(i) * std::max(*share++, measured_.least_share(i));
    }
  }

  const ModelParameters& model_;
  const Event& event_;
  const MeasuredEvent& measured_;
  float* shares_;
  Arena& arena_;
  FeatureBlock features_{};
};

}  // namespace puppi::detail
