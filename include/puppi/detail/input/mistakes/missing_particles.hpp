// Events from which something was taken out before they came here.
#pragma once

#include <algorithm>
#include <cstddef>

#include "puppi/detail/input/event.hpp"
#include "puppi/detail/input/mistakes/census.hpp"

namespace puppi::detail::mistakes {

/// Stripping pileup tracks often leaves a few strays, such as leptons.
inline constexpr std::size_t most_stray_tracks = 4;

/// Whether an event without pileup tracks is too busy to be one collision. One has a few hundred
/// particles, and within the tracker about as many tracks as neutrals.
inline bool looks_busy(const Event& event, const Census& census, double n_pileup, Arena& arena) {
  if (census.all() >= (n_pileup >= sure_pileup_count ? 200 : 2500)) return true;
  if (census.unknown < 100 && census.leading < 400) return false;
  const Census tracker = census_of(event, arena, {0, 2.4});
  return tracker.leading >= 400 || tracker.unknown >= 100 + 2 * tracker.leading;
}

/// The tracks must account for the neutrals. Pileup's neutrals, at all eta, have 1 to 5 times the
/// pT of its tracks, and the hard collision's exceed twice theirs by up to 100 GeV.
PUPPI_DETAIL_COLD inline bool has_spare_neutrals(const Event& event, float per_pileup_track,
                                                 float spare) {
  const auto soft_pt = [&](Origin origin) { return summed_pt(event, origin, 2); };
  const float accounted = per_pileup_track * soft_pt(Origin::pileup) + 2 * soft_pt(Origin::leading);
  return soft_pt(Origin::unknown) > accounted + spare;
}

inline bool lacks_pileup_tracks(const Event& event, const Census& census, double n_pileup,
                                Arena& arena) {
  if (census.pileup <= most_stray_tracks && looks_busy(event, census, n_pileup, arena)) return true;
  return census.unknown >= std::max(7 * census.pileup, 100 + 3 * census.leading) &&
         has_spare_neutrals(event, 10, 200);
}

/// Whether rows of both pileup tracks and neutrals remain with no pT, as a weight of 0 leaves them.
PUPPI_DETAIL_COLD inline bool has_zeroed_pileup(const Event& event) {
  std::size_t tracks = 0;
  std::size_t neutrals = 0;
  for (const Particle& p : event.particles) {
    if (has_zero_pt(p) && p.origin == Origin::pileup) ++tracks;
    if (has_zero_pt(p) && p.origin == Origin::unknown) ++neutrals;
  }
  return std::min(tracks, neutrals) >= 10;
}

/// In any detector a collision leaves over 4 tracks and over 10 neutrals. Weights leave under 2.
inline bool looks_weighted(const Event& event, const Census& census, double n_pileup) {
  if (census.all() < 30 || census.unknown < 5) return false;
  if (n_pileup >= sure_pileup_count && 4 * static_cast<double>(census.pileup) < n_pileup &&
      static_cast<double>(census.unknown) < 5 * n_pileup) {
    return true;
  }
  return census.pileup <= most_stray_tracks && event.particles.size() >= census.all() + 20 &&
         has_zeroed_pileup(event);
}

/// The pT in cells of 0.39, in the 12 rows within |eta| < 2.36 and in what lies beyond either end.
struct CentralMap {
  static constexpr int rows = 12;
  static constexpr int sectors = 16;
  static constexpr int border = 2;

  float pt[rows + 2 * border][sectors]{};

  /// Whether most of the rows in use are empty, and next to every cell in use lies in a jet.
  PUPPI_DETAIL_COLD bool has_only_jets() const {
    int used = 0;
    int lonely = 0;
    int first_row = 0;
    int last_row = 0;
    for (int cell = border * sectors; cell < (border + rows) * sectors; ++cell) {
      const int row = cell / sectors;
      if (pt[row][cell % sectors] == 0) continue;
      if (used++ == 0) first_row = row;
      last_row = row;
      float around = 0;
      for (int k = 0; k < 9; ++k) around += pt[row - 1 + k / 3][(cell - 1 + k % 3) % sectors];
      // Jets are stored from 10 or 15 GeV on. A whole event has 14% or more of lonely cells.
      if (around < 8 && ++lonely > 4) return false;
    }
    return used >= 10 && 25 * lonely <= used && 2 * used < (last_row - first_row + 1) * sectors;
  }
};

/// Much pileup fills the whole detector, and little leaves soft particles far from any jet.
inline bool has_only_jets(const Event& event, const Census& census, double n_pileup) {
  // It matters only with pileup: by the count, or by the tracks if they belie the count.
  const bool has_pileup =
      n_pileup >= sure_pileup_count || static_cast<double>(census.pileup) >= 10 + 60 * n_pileup;
  if (!has_pileup) return false;
  using Map = CentralMap;
  Map map;
  int central = 0;
  int used = 0;
  // The first hundred or so, spread over the whole list, clear nearly every event: they fall into
  // new cells faster than they could within jets.
  const std::size_t size = event.particles.size();
  const std::size_t stride = size / 64 + 1;
  for (std::size_t first = 0; first < stride; ++first) {
    for (std::size_t i = first; i < size; i += stride) {
      const int row = std::clamp(cell_of(event.columns.eta[i]) + Map::rows / 2, -Map::border,
                                 Map::rows + Map::border - 1);
      float& pt = map.pt[row + Map::border][cell_of(event.columns.phi[i])];
      const int is_central = static_cast<unsigned>(row) < Map::rows ? 1 : 0;
      central += is_central;
      used += is_central & static_cast<int>(pt == 0);
      pt += event.columns.pt[i];
    }
    if (used > std::min(38 + central / 5, Map::rows * Map::sectors / 2)) return false;
  }
  return map.has_only_jets();
}

}  // namespace puppi::detail::mistakes
