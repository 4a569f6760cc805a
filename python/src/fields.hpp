// The names of the settings' fields, beyond those of Config that the core lists.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>

#include "puppi/detail/settings/fields.hpp"
#include "puppi/learned/config.hpp"
#include "puppi/origins.hpp"
#include "puppi/pileup_estimate.hpp"
#include "puppi/sim/detector_config.hpp"
#include "puppi/sim/overlay.hpp"

namespace puppi::python {

using detail::value_names;
using detail::visit_fields;

inline detail::Names2 value_names(LearnedPurpose /*any*/) { return {"jets", "missing_energy"}; }

/// Removes the first name from a list such as "a, b, c", and returns it.
inline std::string take_name(std::string_view& names) {
  const std::string_view name = names.substr(0, names.find(','));
  names.remove_prefix(std::min(name.size() + 2, names.size()));
  return std::string(name);
}

template <class Visit, class... Fields>
void visit_named(Visit& visit, std::string_view names, Fields&... fields) {
  (visit(take_name(names), fields, ""), ...);
}

// Defines visit_fields(settings, visit), which calls visit(name, field, comment) as the core's do
// for Config. The structured binding stops compiling when the struct gains a field, so none can be
// forgotten.
#define PUPPI_FIELDS(Settings, ...)                      \
  template <class Visit>                                 \
  void visit_fields(Settings& settings, Visit&& visit) { \
    auto& [__VA_ARGS__] = settings;                      \
    visit_named(visit, #__VA_ARGS__, __VA_ARGS__);       \
  }

PUPPI_FIELDS(OriginRules, split_vertices, split_max_dz, hard_min_pt, nearest_min_pt, dz_min_abs_eta,
             max_dz, dz_marks_pileup, from_aod)
PUPPI_FIELDS(TrackCounting, min_pt, max_abs_eta, tracks_per_collision)
PUPPI_FIELDS(sim::OverlayConfig, n_pileup, poisson, seed)
PUPPI_FIELDS(sim::CalorimeterBand, max_abs_eta, eta_size, phi_size, noise, stochastic, constant,
             min_energy, min_significance)
PUPPI_FIELDS(sim::DetectorConfig, max_abs_eta, tracker_max_abs_eta, cell_size, track_min_pt,
             track_efficiency, leading_as_pileup, pileup_as_leading, track_resolution,
             em_stochastic, hadron_stochastic, calorimeter_constant, seed, track_efficiency_slope,
             soft_track_loss, track_resolution_growth, unassigned_tracks, beam_length,
             vertex_window, vertex_window_growth, ecal, hcal, magnetic_field, radius, half_length,
             looper_loss, hadron_ecal_share, hadron_response, min_calorimeter_weight)

#undef PUPPI_FIELDS

}  // namespace puppi::python
