// The features of learned/features.hpp from the cone-sum kernel, for inference and training alike.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <string_view>

#include "puppi/detail/base/arena.hpp"
#include "puppi/detail/base/indices.hpp"
#include "puppi/detail/input/event.hpp"
#include "puppi/learned/detail/features/background.hpp"
#include "puppi/learned/detail/features/cone_sums.hpp"
#include "puppi/learned/detail/features/crowds.hpp"
#include "puppi/learned/detail/features/definitions.hpp"
#include "puppi/learned/detail/features/holes.hpp"
#include "puppi/learned/detail/features/measured.hpp"
#include "puppi/learned/detail/features/names.hpp"
#include "puppi/learned/detail/network/inference.hpp"

namespace puppi::detail {

/// learned::SortedEvent, with pT as the points' strength. It points into the arena.
struct PreparedEvent {
  /// `shares` is by input index, and has those of the tracks with a dz. `features` gets those of
  /// the whole event.
  PreparedEvent(const Event& whole, const MeasuredEvent& its_measured, const float* shares,
                const learned::Thresholds& thresholds, bool may_merge, FeatureBlock& features,
                Arena& arena)
      : event(whole),
        measured(its_measured),
        least_worth(static_cast<float>(thresholds.estimated)),
        sieves(thresholds.sieves),
        likely_tracks(event.no_particles(arena)),
        estimates(estimate_tracks(shares, arena)),
        unknown(event, points_for(Origin::unknown, arena), learned::prominent_pair_radius, arena),
        pileup(points_for(Origin::pileup, arena)),
        leading(points_for(Origin::leading, arena)),
        merges(may_merge && leading.indices.size() > most_unmerged_tracks),
        leading_grid(grid_of(leading, learned::wide_radius, arena)),
        background(event.simd, unknown, pileup, leading, features, arena) {}

  SourceGrid grid_of(const Points& sources, double radius, Arena& arena) const {
    return grid_for_features(event.simd, merges ? merged(sources, arena) : sources, radius, arena);
  }

  const Event& event;
  const MeasuredEvent& measured;
  float least_worth;
  bool sieves;
  /// The tracks with a dz that have an estimate, and all those tracks' estimates by input index.
  ParticleSet likely_tracks;
  const float* estimates;
  SortedPoints unknown;
  Points pileup;
  Points leading;
  bool merges;
  SourceGrid leading_grid;
  Background background;

 private:
  const float* estimate_tracks(const float* shares, Arena& arena) {
    if (!measured.has_tracks) return nullptr;
    auto* const pts = arena.take_zeroed<float>(event.particles.size());
    for (const Index i : measured.tracks_to_judge()) {
      const double pt = learned::pt_of(event.particles[i]);
      pts[i] = static_cast<float>(pt * shares[i] * learned::fade_in(shares[i], pt, least_worth));
    }
    likely_tracks.add(measured.tracks);
    likely_tracks.keep_if([&](Index i) { return pts[i] > 0; });
    return pts;
  }

  PUPPI_DETAIL_OUT_OF_LINE Points points_for(Origin origin, Arena& arena) const {
    ParticleSet set = event.no_particles(arena);
    for (std::size_t w = 0; w < set.word_count; ++w) {
      set.words[w] = event.of(origin).words[w] & ~measured.tracks.words[w];
    }
    keep_those_taking_part(event, set);
    if (origin != Origin::unknown)
      set.add(origin == Origin::leading ? likely_tracks : measured.tracks);

    const Points points = points_of(event, set, arena);
    const std::size_t size = points.indices.size();
    const bool is_split = measured.has_tracks && origin != Origin::unknown;
    if (!is_split && event.max_pt <= learned::max_feature_pt) return points;
    for (std::size_t k = 0; k < padded(size); ++k) {
      const Index i = points.indices[std::min(k, size - 1)];
      float& pt = points.strength[k];
      pt = std::min(pt, static_cast<float>(learned::max_feature_pt));
      if (!is_split) continue;
      const bool is_estimate = origin == Origin::leading && likely_tracks.contains(i);
      pt = is_estimate ? estimates[i] : std::max(pt - estimates[i], 0.0F);
    }
    return points;
  }
};

/// The names of the features of a cone begin with one of these.
namespace sources {
inline constexpr std::string_view tracks = "tracks", prominent = "prominent",
                                  estimates = "estimates", pileup = "pileup", unknown = "unknown";
}  // namespace sources

/// The unknown particles that the first network gets.
struct Prospects {
  std::size_t count;
  Index* places;   ///< Among them all.
  float* factors;  ///< learned::prospect.
};

/// What the first network makes of the event.
struct FirstEstimates {
  Points points;  ///< With their estimated pT.
  /// Each imbalance is one of these along a candidate's direction. They point the other way, as
  /// direction_of does.
  learned::Momentum removed, pileup_tracks, in_holes;
};

}  // namespace puppi::detail

#define PUPPI_DETAIL_VECTOR_CODE "puppi/learned/detail/features/background.inc"
#include "puppi/detail/simd/each_path.inc"
#define PUPPI_DETAIL_VECTOR_CODE "puppi/learned/detail/features/fast_features.inc"
#include "puppi/detail/simd/each_path.inc"
