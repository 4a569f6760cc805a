// What tells the tracks of a displaced jet from pileup's, at any dz. Pileup very seldom makes so
// many hard tracks in one place, and its own jets come with a vertex of soft ones.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "puppi/detail/base/arena.hpp"
#include "puppi/detail/input/event.hpp"
#include "puppi/learned/detail/features/beam_line.hpp"
#include "puppi/learned/detail/features/cone_sums.hpp"
#include "puppi/learned/detail/features/crowds.hpp"

namespace puppi::detail {

/// Near 1 for a track whose dz, of this error in cm, can tell one vertex from the next.
inline float precision_at(float width) { return 1 / (1 + width * width * 1000); }

class DisplacedTracks {
 public:
  /// `dz` and its `width` are by input index.
  PUPPI_DETAIL_OUT_OF_LINE DisplacedTracks(const Event& event, const ParticleSet& tracks,
                                           const float* dz, const float* width, Arena& arena)
      : particles_(event.particles),
        dz_(dz),
        width_(width),
        soft_line_(*arena.take<LongBeamLine>(1)),
        hard_line_(*arena.take<LongBeamLine>(1)),
        places_(arena.take<Index>(event.particles.size())),
        all_(size_of(event, tracks), arena),
        apart_(size_of(event, tracks), arena),
        vouched_(size_of(event, tracks), arena) {
    const Arena::Scope scope(arena);
    const Points points = points_of(event, tracks, arena);
    auto* const hard_pt = arena.take_zeroed<float>(padded(points.indices.size()));
    auto* const apart_pt = arena.take_zeroed<float>(padded(points.indices.size()));
    auto* const vouched_pt = arena.take_zeroed<float>(padded(points.indices.size()));
    for (std::size_t k = 0; k < points.indices.size(); ++k) {
      const Index i = points.indices[k];
      const float pt = std::min(points.strength[k], static_cast<float>(learned::max_feature_pt));
      soft_line_.add(place_of(i), precision_at(width[i]) / (1 + pt * pt / (soft_pt * soft_pt)));
      if (pt <= soft_pt) continue;
      const float beyond_errors = (std::abs(dz[i]) - 3 * width[i]) / (0.05F + 2 * width[i]);
      hard_pt[k] = pt - soft_pt;
      apart_pt[k] = hard_pt[k] * learned::ramp(beyond_errors);
      vouched_pt[k] = spared(i) * std::min(hard_pt[k], one_tracks_word);
      hard_line_.add(place_of(i), apart_pt[k]);
    }
    const auto called_pileup = static_cast<float>(event.of(Origin::pileup).size());
    trust_ = std::min(5 * called_pileup / static_cast<float>(points.indices.size()), 1.0F);
    soft_line_.finish();
    hard_line_.finish();
    const TargetGrid targets = make_target_grid(event.simd, points, radius, arena);
    for (Index place = 0; place < targets.size; ++place) places_[targets.index[place]] = place;
    all_.sum(event.simd, points, hard_pt, targets, arena);
    apart_.sum(event.simd, points, apart_pt, targets, arena);
    vouched_.sum(event.simd, points, vouched_pt, targets, arena);
  }

  /// Rises from 0 to 1 as the hard tracks about it, itself included, make a track worth a look.
  float interest(Index i) const { return learned::ramp(all_.outer[places_[i]] / 5 - 1); }

  /// A displaced jet may happen to point at a pileup vertex, and then looks like that vertex's own.
  /// So where the origins spare several hard tracks far from the vertex, the tracks' network may
  /// not overrule them. Origins that call hardly any track pileup say nothing by sparing these.
  float least_share(Index i) const {
    const float by_several = learned::ramp(2 * (vouched_.outer[places_[i]] / one_tracks_word - 1));
    return 0.95F * trust_ * by_several * spared(i);
  }

  /// `window` is how far in dz the tracks of its own vertex would lie.
  void write_features(Index i, float window, FeatureLane out) const {
    put<feature_named("hard_tracks_outer")>(out, all_.outer[places_[i]]);
    put<feature_named("hard_tracks_inner")>(out, all_.inner[places_[i]]);
    put<feature_named("apart_outer")>(out, apart_.outer[places_[i]]);
    put<feature_named("apart_inner")>(out, apart_.inner[places_[i]]);
    put<feature_named("apart_at_dz")>(out, hard_line_.count(place_of(i), window));
    put<feature_named("soft_tracks_at_dz")>(out, soft_line_.count(place_of(i), window));
    put<feature_named("soft_tracks_about_dz")>(out, soft_line_.count(place_of(i), 1));
  }

 private:
  /// GeV. A track's pT beyond this counts as hard.
  static constexpr float soft_pt = 2;
  /// GeV. One track vouches for no more.
  static constexpr float one_tracks_word = 7;
  static constexpr double radius = 0.6;

  struct Cones {
    Cones(std::size_t size, Arena& arena)
        : outer(arena.take_zeroed<float>(size + lanes)),
          inner(arena.take_zeroed<float>(size + lanes)) {}

    PUPPI_DETAIL_OUT_OF_LINE void sum(Simd simd, const Points& tracks, const float* strengths,
                                      const TargetGrid& targets, Arena& arena) const {
      with_path(simd, [&](auto path) {
        Points sources = those_with_strength(path, tracks, strengths, arena);
        if (sources.indices.empty()) return;
        if (sources.indices.size() > most_unmerged_tracks) sources = merged(sources, arena);
        const SourceGrid grid = grid_for_features(simd, sources, radius, arena);
        sum_cone_pairs(path, grid, targets, radius, outer, inner);
      });
    }

    float* outer;
    float* inner;
  };

  /// 1 if it is not called pileup, though further away than a b hadron's tracks are.
  float spared(Index i) const {
    if (particles_[i].origin == Origin::pileup) return 0;
    return learned::ramp((std::abs(dz_[i]) - 4 * width_[i] - 0.15F) / 0.15F);
  }

  float place_of(Index i) const {
    return std::clamp(dz_[i], -LongBeamLine::max_dz, LongBeamLine::max_dz);
  }

  Span<Particle> particles_;
  const float* dz_;
  const float* width_;
  float trust_ = 0;
  LongBeamLine& soft_line_;
  LongBeamLine& hard_line_;
  Index* places_;  ///< Of each track in the cones' columns.
  /// Of all tracks, of those that are clear of the leading vertex, and of those that are spared.
  Cones all_, apart_, vouched_;
};

}  // namespace puppi::detail
