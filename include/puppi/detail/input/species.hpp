// What a PDG id says of a particle whose origin is unknown.
#pragma once

#include <algorithm>
#include <iterator>

#include "puppi/detail/base/indices.hpp"
#include "puppi/measurements.hpp"
#include "puppi/particle.hpp"

namespace puppi::detail {

/// 2 is CMS's id for an electromagnetic deposit in its forward calorimeter.
inline constexpr int photon_ids[] = {22, 2};
/// For an unknown particle: a track with no vertex, or a generated particle beyond the tracker.
inline constexpr int charged_ids[] = {211, 321, 2212, 11, 13};

inline bool is_photon(const Particle& p) {
  return !all_hold(p.pdg_id != photon_ids[0], p.pdg_id != photon_ids[1]);
}

inline bool is_charged(const Particle& p) {
  return std::any_of(std::begin(charged_ids), std::end(charged_ids),
                     [&](int id) { return p.pdg_id == id || p.pdg_id == -id; });
}

inline bool is_neutral(const Particle& p) {
  const int id = p.pdg_id;
  return is_photon(p) || id == 1 || id == 111 || id == 130 || id == 310 || id == 2112 ||
         id == -2112;
}

/// Whether this is a track's dz. Tables often give their neutrals one too, most often 0.
inline bool is_track_dz(const Particle& p, const double& dz) {
  if (!is_measured_dz(dz)) return false;
  return p.origin != Origin::unknown || is_charged(p) || (dz != 0 && !is_neutral(p));
}

}  // namespace puppi::detail
