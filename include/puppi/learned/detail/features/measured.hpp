// The features that come from dz and time. They are written one track at a time, so there is only
// this plain statement of them.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>

#include "puppi/detail/base/arena.hpp"
#include "puppi/detail/base/numbers.hpp"
#include "puppi/detail/input/event.hpp"
#include "puppi/learned/detail/features/beam_line.hpp"
#include "puppi/learned/detail/features/definitions.hpp"
#include "puppi/learned/detail/features/displaced.hpp"
#include "puppi/learned/detail/features/names.hpp"
#include "puppi/measurements.hpp"

namespace puppi::detail {

inline void keep_those_taking_part(const Event& event, ParticleSet& set) {
  if (event.min_pt >= learned::min_feature_pt && event.max_abs_eta <= learned::max_abs_eta) return;
  set.keep_if([&](Index i) { return learned::takes_part(event.particles[i]); });
}

class MeasuredEvent {
 public:
  /// Models up to `version` 3 keep their weights, and so overlook displaced jets and a lone
  /// collision.
  PUPPI_DETAIL_OUT_OF_LINE MeasuredEvent(const Event& event, const Measurements& measurements,
                                         int version, Arena& arena)
      : tracks(event.no_particles(arena)), event_(event), given_(measurements) {
    if (given_.dz.empty()) return;
    dz_ = arena.take<float>(event.particles.size());
    width_ = arena.take<float>(event.particles.size());
    line_ = arena.take<BeamLine>(1);
    find_tracks();
    has_tracks = !tracks.empty();
    if (!has_tracks) return;
    tracks.for_each([&](Index i) { read_track(i); });
    tracks_that(arena, [&](Index i) { return BeamLine::covers(dz_[i]); }).for_each([&](Index i) {
      line_->add(dz_[i], precision_of(i));
    });
    line_->finish();
    ParticleSet near = tracks_that(arena, [&](Index i) { return std::abs(dz_[i]) < reach_of(i); });
    near_ = to_judge_ = list_of(event, near, arena);
    if (version <= 3) return;
    displaced_.emplace(event, tracks, dz_, width_, arena);
    near.add(tracks_that(arena, [&](Index i) { return displaced_->interest(i) > 0; }));
    to_judge_ = list_of(event, near, arena);
  }

  bool has_any() const { return has_tracks || !given_.dt.empty(); }
  /// By the origins, or as too many tracks are far from the vertex to be from decays in flight.
  bool shows_pileup() const {
    if (!event_.of(Origin::pileup).empty()) return true;
    std::size_t far = 0;
    tracks.for_each([&](Index i) { far += is_far(i) ? 1 : 0; });
    return 5 * far > tracks.size() || (displaced_ && has_far_vertex());
  }

  Indices near_tracks() const { return near_; }

  /// Falls from 1 to 0 as a track gets too far from the vertex to be worth a look.
  float nearness(Index i) const { return learned::ramp(5 - 5 * std::abs(dz_[i]) / reach_of(i)); }

  /// Those, and the others that may be a displaced jet's.
  Indices tracks_to_judge() const { return to_judge_; }
  float interest(Index i) const {
    return std::max(nearness(i), displaced_ ? displaced_->interest(i) : 0);
  }

  float least_share(Index i) const { return displaced_ ? displaced_->least_share(i) : 0; }

  /// They tell how crowded the vertex is, how good the errors are, and what rule gave the origins.
  PUPPI_DETAIL_OUT_OF_LINE void write_vertex_features(FeatureBlock& block) const {
    if (!has_tracks) return;
    Share sharpness, if_near, if_vague, if_apart, without_origin, in_time;
    float vertex_pt = 0;
    for (const Index i : near_tracks()) {
      const float counts = nearness(i);
      if (has_dt(i)) in_time.add(counts, bump(clamped(given_.dt[i]) / 0.15F));
      const Origin origin = event_.particles[i].origin;
      const float said_leading = origin == Origin::leading ? 1 : 0;
      const float pull = dz_[i] / width_[i];
      const float precision = precision_of(i);
      sharpness.add(precision * bump(pull / 5), bump(pull / 2));
      if_near.add(precision * bump(pull / 2), said_leading);
      if_vague.add((1 - precision) * bump(pull / 2), said_leading);
      if_apart.add(precision * (1 - bump(pull / 8)) * bump(dz_[i] / 0.4F), said_leading);
      without_origin.add(counts, origin == Origin::unknown ? 1 : 0);
      vertex_pt += precision * bump(pull / 4) * std::min(event_.columns.pt[i], 100.0F);
    }
    const FeatureLane out{block};
    put<feature_named("vertex_tracks")>(out, line_->count(0, 0.025F));
    put<feature_named("tracks_about_vertex")>(out, line_->count(0, BeamLine::max_half_width));
    put<feature_named("vertex_pt")>(out, vertex_pt);
    put<feature_named("vertex_sharpness")>(out, sharpness.value());
    put<feature_named("leading_if_near")>(out, if_near.value());
    put<feature_named("leading_if_vague")>(out, if_vague.value());
    put<feature_named("leading_if_apart")>(out, if_apart.value());
    put<feature_named("tracks_without_origin")>(out, without_origin.value());
    put<feature_named("tracks_in_time")>(out, in_time.value());
  }

  /// Those of each target's own measurements. What is not measured is 0.
  PUPPI_DETAIL_OUT_OF_LINE void write_features(Indices targets, FeatureBlock& block) const {
    for (std::size_t f = measured_features; f < jet_features; ++f) {
      std::fill_n(block.values[f], lanes, 0.0F);
    }
    for (std::size_t k = 0; k < targets.size(); ++k) {
      if (has_dt(targets[k])) write_time(targets[k], {block, k});
      if (tracks.contains(targets[k])) write_track(targets[k], {block, k});
    }
  }

  /// Those that have a dz, and so get a weight of their own.
  ParticleSet tracks;
  bool has_tracks = false;

 private:
  struct Share {
    void add(float weight, float amount) {
      sum += weight * amount;
      total += weight;
    }
    float value() const { return static_cast<float>(sum / total); }

    double sum = 0;
    double total = 1;
  };

  void write_time(Index i, FeatureLane out) const {
    const float dt = std::abs(clamped(given_.dt[i]));
    const float width = has_error(given_.dt_error, i) ? clamped(given_.dt_error[i]) : 0.04F;
    put<feature_named("has_dt")>(out, 1);
    put<feature_named("abs_dt")>(out, dt);
    put<feature_named("dt_pull")>(out, dt / std::max(width, 0.005F));
    put<feature_named("dt_width")>(out, width);
  }

  void write_track(Index i, FeatureLane out) const {
    const Particle& p = event_.particles[i];
    const float window = std::min(2.5F * width_[i] + 0.015F, BeamLine::max_half_width);
    const float place = std::clamp(dz_[i], -BeamLine::max_dz, BeamLine::max_dz);
    const float others = line_->count(place, window) - precision_of(i);
    put<feature_named("has_dz")>(out, 1);
    put<feature_named("has_dz_error")>(out, has_error(given_.dz_error, i) ? 1 : 0);
    put<feature_named("said_leading")>(out, p.origin == Origin::leading ? 1 : 0);
    put<feature_named("said_pileup")>(out, p.origin == Origin::pileup ? 1 : 0);
    put<feature_named("abs_dz")>(out, std::abs(dz_[i]));
    put<feature_named("dz_pull")>(out, std::abs(dz_[i]) / width_[i]);
    put<feature_named("dz_width")>(out, width_[i]);
    put<feature_named("tracks_at_dz")>(out, std::max(others, 0.0F));
    put<feature_named("tracks_at_vertex")>(out, line_->count(0, window));
    put<feature_named("track_pt")>(out, learned::pt_of(p));
    put<feature_named("track_abs_eta")>(out, std::abs(p.eta));
    put<feature_named("track_heaviness")>(out, learned::heaviness(p));
    if (displaced_) displaced_->write_features(i, window, out);
  }

  /// 1 at 0, and 0 from 1 on.
  static float bump(float x) { return learned::ramp(1 - x * x); }
  static float clamped(double x) { return static_cast<float>(std::min(std::max(x, -1e3), 1e3)); }

  static bool has_error(Span<double> errors, Index i) {
    return !errors.empty() && is_finite(errors[i]) && errors[i] > 0;
  }

  /// Tables often fill the gaps of a column with zeros.
  bool has_dt(Index i) const {
    return !given_.dt.empty() && is_finite(given_.dt[i]) &&
           (given_.dt[i] != 0 || has_error(given_.dt_error, i));
  }

  void find_tracks() {
    tracks.add(event_.of(Origin::unknown));
    tracks.keep_if([&](Index i) {
      return is_finite(given_.dz[i]) && is_track_dz(event_.particles[i], given_.dz[i]);
    });
    for (const Origin origin : {Origin::leading, Origin::pileup}) tracks.add(event_.of(origin));
    tracks.keep_if(
        [&](Index i) { return is_finite(given_.dz[i]) && is_measured_dz(given_.dz[i]); });
    keep_those_taking_part(event_, tracks);
  }

  template <class Keep>
  ParticleSet tracks_that(Arena& arena, Keep keep) const {
    ParticleSet chosen = event_.no_particles(arena);
    chosen.add(tracks);
    chosen.keep_if(keep);
    return chosen;
  }

  /// cm. For a track with no error, that of a usual silicon tracker.
  static float usual_width(float pt, double eta) {
    const float lever = std::exp(1.1F * static_cast<float>(std::min(std::abs(eta), 5.0)));
    return 0.003F * (lever + 1 / lever + 0.5F) * std::sqrt(0.05F + 1 / (pt * pt));
  }

  float reach_of(Index i) const { return 0.6F + 5 * width_[i] + 0.5F * event_.columns.pt[i]; }
  float precision_of(Index i) const { return precision_at(width_[i]); }

  void read_track(Index i) {
    const Particle& p = event_.particles[i];
    dz_[i] = clamped(given_.dz[i]);
    width_[i] = has_error(given_.dz_error, i)
                    ? std::max(clamped(given_.dz_error[i]), 3e-4F)
                    : usual_width(static_cast<float>(learned::pt_of(p)), p.eta);
  }

  bool is_far(Index i) const { return std::abs(dz_[i]) > 0.2F + 5 * width_[i]; }

  /// A collision's tracks gather at one dz, and those from decays in flight do not.
  PUPPI_DETAIL_COLD bool has_far_vertex() const {
    int most = 0;
    tracks.for_each([&](Index i) {
      if (!is_far(i) || most >= 4) return;
      int count = 0;
      tracks.for_each([&](Index j) {
        count += is_far(j) && std::abs(dz_[j] - dz_[i]) < 2 * (width_[i] + width_[j]) ? 1 : 0;
      });
      most = std::max(most, count);
    });
    return most >= 4;
  }

  const Event& event_;
  const Measurements& given_;
  float* dz_ = nullptr;
  float* width_ = nullptr;
  Indices near_;
  Indices to_judge_;
  /// How many well-measured tracks lie at each dz. Where a pileup vertex is, a track is likely its
  /// own; where none is, it is likely from a decay in flight.
  BeamLine* line_ = nullptr;
  std::optional<DisplacedTracks> displaced_;
};

}  // namespace puppi::detail
