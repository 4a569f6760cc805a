// The names of the settings' fields and enumerators.
#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <string_view>

#include "puppi/config.hpp"
#include "puppi/origins.hpp"
#include "puppi/pileup_estimate.hpp"
#include "puppi/sim/detector_config.hpp"
#include "puppi/sim/overlay.hpp"

namespace puppi::python {

/// In the order of their values.
constexpr auto names_of(Neighbours) { return std::array{"leading_tracks", "all", "unknown_only"}; }
constexpr auto names_of(Sample) { return std::array{"pileup_tracks", "all_particles"}; }
constexpr auto names_of(MedianRule) { return std::array{"paper", "cms"}; }
constexpr auto names_of(RegionEdge) { return std::array{"outer", "inner"}; }
constexpr auto names_of(BadParticles) { return std::array{"error", "drop"}; }
constexpr auto names_of(Simd) { return std::array{"automatic", "portable", "avx2", "neon"}; }

/// Removes the first name from a list such as "a, b, c", and returns it.
inline std::string take_name(std::string_view& names) {
  const std::string_view name = names.substr(0, names.find(','));
  names.remove_prefix(std::min(name.size() + 2, names.size()));
  return std::string(name);
}

template <class Visit, class... Fields>
void visit_named(Visit& visit, std::string_view names, Fields&... fields) {
  (visit(take_name(names), fields), ...);
}

// Defines for_each_field(settings, visit), which calls visit(name, field). The structured binding
// stops compiling when the struct gains a field, so none can be forgotten.
#define PUPPI_FIELDS(Settings, ...)                      \
  template <class Visit>                                 \
  void for_each_field(Settings& settings, Visit visit) { \
    auto& [__VA_ARGS__] = settings;                      \
    visit_named(visit, #__VA_ARGS__, __VA_ARGS__);       \
  }

PUPPI_FIELDS(Metric, neighbours, cone_radius, min_distance, pt_power, distance_power,
             cone_in_rapidity, include_cone_edge, edge_tolerance)
PUPPI_FIELDS(Calibration, sample, min_pt, max_abs_eta, own_region_only, median_rule,
             low_pileup_correction, median_scale, sigma_scale)
PUPPI_FIELDS(RapidityFactor, abs_rapidity, median, sigma)
PUPPI_FIELDS(Region, min_abs_eta, max_abs_eta, metric, calibration, pt_cut, pt_cut_per_pileup,
             rapidity_correction)
PUPPI_FIELDS(Protection, photons, photon_min_pt, photon_max_abs_eta, hard_neutrals, ramp_start_pt,
             ramp_end_pt)
PUPPI_FIELDS(Config, regions, region_edge, min_weight, protection, output_tracks, keep_or_drop,
             invert, bad_particles, simd)
PUPPI_FIELDS(OriginRules, split_vertices, split_max_dz, hard_min_pt, nearest_min_pt, dz_min_abs_eta,
             max_dz)
PUPPI_FIELDS(TrackCounting, min_pt, max_abs_eta, tracks_per_collision)
PUPPI_FIELDS(sim::OverlayConfig, n_pileup, poisson, seed)
PUPPI_FIELDS(sim::DetectorConfig, max_abs_eta, tracker_max_abs_eta, cell_size, track_min_pt,
             track_efficiency, leading_as_pileup, pileup_as_leading, track_resolution,
             em_stochastic, hadron_stochastic, calorimeter_constant, seed)

#undef PUPPI_FIELDS

}  // namespace puppi::python
