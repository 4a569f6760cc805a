// Momenta, positions and times in another unit, or from another zero.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "puppi/detail/input/event.hpp"
#include "puppi/detail/input/mistakes/census.hpp"
#include "puppi/detail/input/select.hpp"
#include "puppi/measurements.hpp"

namespace puppi::detail::mistakes {

/// In any hadron collision most particles have a pT between 100 MeV and 100 GeV.
inline bool looks_like_mev(const Event& event, const Census& census) {
  constexpr float hard = 100;
  if (event.max_pt < hard) return false;
  std::size_t above = 0;
  for (std::size_t w = 0; w < event.outliers.word_count; ++w) {
    if (event.columns.max_pt_in_word[w] < hard) continue;
    const float* const pt = event.columns.pt + w * ParticleSet::word_size;
    for (std::size_t k = 0; k < ParticleSet::word_size; ++k) above += pt[k] >= hard ? 1 : 0;
  }
  if (2 * above <= census.all() + size_of(event, event.of(Origin::spectator))) return false;
  // A few particles may truly be that hard, but not harder than the LHC's beams.
  return above >= 10 || (above >= 2 && event.max_pt > 7000);
}

/// Whether a share of some hundred values, spread over the column, lie beyond a limit. Files fill
/// in 0 or -1 for what they lack, so those do not count.
inline bool many_exceed(const Event& event, Span<double> column, double limit, double share) {
  double count = 0;
  double beyond = 0;
  for (std::size_t i = 0; i < column.size(); i += column.size() / 256 + 1) {
    if (!is_measured_dz(column[i]) || column[i] == 0 || !takes_part(event.particles[i])) continue;
    ++count;
    if (std::abs(column[i]) > limit) ++beyond;
  }
  return beyond >= 10 && beyond > share * count;
}

/// Collisions are spread by 3 to 6 cm, so two of them are never 35 cm apart, but often 35 mm.
inline bool looks_like_mm(const Event& event, Span<double> dz) {
  return many_exceed(event, dz, 35, 0.2);
}

/// Collisions are spread by 0.2 ns, and even the best clock scatters by more than 10 ps.
inline bool looks_like_ps(const Event& event, Span<double> dt) {
  return many_exceed(event, dt, 10, 0.5);
}

/// A vertex that was split in two can have half of its tracks this far off, in cm.
inline constexpr double vertex_length = 0.25;

/// The event with every track that is far from the leading vertex as a pileup track.
inline Event with_origins_from_dz(Event event, Span<double> dz, Arena& arena) {
  const std::array<ParticleSet, 4> given = event.by_origin;
  for (ParticleSet& set : event.by_origin) set = event.no_particles(arena);
  for (std::size_t origin = 0; origin < given.size(); ++origin) {
    given[origin].for_each([&](Index i) {
      const bool is_far = is_measured_dz(dz[i]) && std::abs(dz[i]) > vertex_length;
      event.by_origin[is_far ? static_cast<std::size_t>(Origin::pileup) : origin].add(i);
    });
  }
  return event;
}

/// Where some tracks lie along the beam.
struct Sides {
  std::size_t before = 0;
  std::size_t at_vertex = 0;
  std::size_t behind = 0;

  Sides(const ParticleSet& tracks, Span<double> dz, double limit) {
    tracks.for_each([&](Index i) {
      if (is_measured_dz(dz[i]) && dz[i] != 0) {
        ++(dz[i] < -limit ? before : dz[i] > limit ? behind : at_vertex);
      }
    });
  }
  std::size_t all() const { return before + at_vertex + behind; }
  bool is_one_sided() const { return 5 * std::max(before, behind) >= 4 * all(); }
};

/// The leading tracks lie to one side. If there are too few, the hard tracks stand in. Those also
/// lie elsewhere if a soft collision was taken for the leading one, but that has tracks at 0.
inline bool looks_like_beam_spot(const Event& event, Span<double> dz, Arena& arena) {
  if (dz.empty()) return false;
  ParticleSet tracks = choose(event, event.of(Origin::leading), 0, {0, 2.4}, arena);
  Sides sides(tracks, dz, vertex_length);
  if (sides.all() < 8) {
    for (const ParticleSet& set : event.by_origin) tracks.add(set);
    sides = Sides(choose(event, tracks, 5, {}, arena), dz, vertex_length);
  }
  return sides.all() >= 4 && sides.is_one_sided() && Sides(tracks, dz, 0.05).at_vertex < 3;
}

}  // namespace puppi::detail::mistakes
