// The published configurations, and the paper's variants of any configuration.
#pragma once

#include <array>
#include <string_view>
#include <utility>
#include <vector>

#include "puppi/config.hpp"
#include "puppi/detail/base/named.hpp"
#include "puppi/errors.hpp"

namespace puppi {
namespace detail {

inline Region make_region(double min_abs_eta, double max_abs_eta, Neighbours neighbours,
                          double pt_cut, double pt_cut_per_pileup) {
  Region region;
  region.min_abs_eta = min_abs_eta;
  region.max_abs_eta = max_abs_eta;
  region.metric.neighbours = neighbours;
  region.pt_cut = pt_cut;
  region.pt_cut_per_pileup = pt_cut_per_pileup;
  return region;
}

inline Metric cms_metric(Neighbours neighbours) {
  Metric metric;
  metric.neighbours = neighbours;
  metric.cone_radius = 0.4;
  metric.min_distance = 0.01;
  metric.pt_power = 2;
  metric.distance_power = 2;
  metric.cone_in_rapidity = true;
  metric.include_cone_edge = false;
  metric.edge_tolerance = 0;
  return metric;
}

/// What CMS's tunes share, applied to regions that so far have only their bands and cuts.
inline void use_cms_recipe(Config& config) {
  for (Region& region : config.regions) {
    region.metric = cms_metric(region.metric.neighbours);
    region.calibration.min_pt = region.metric.neighbours == Neighbours::all ? 0.5 : 0.1;
    region.calibration.max_abs_eta = 2;
    region.calibration.median_rule = MedianRule::cms;
    region.calibration.low_pileup_correction = true;
  }
  config.min_weight = 0.01;
  config.protection.photons = true;
  config.protection.hard_neutrals = true;
}

/// One column of a RunPUPPI card. A metric over all particles is also calibrated on all of them.
inline Region delphes_region(Region region, double cone_radius, double calibration_min_pt) {
  const bool on_tracks = region.metric.neighbours == Neighbours::leading_tracks;
  region.metric = cms_metric(region.metric.neighbours);
  region.metric.cone_radius = cone_radius;
  region.metric.cone_in_rapidity = false;
  region.metric.include_cone_edge = true;
  region.calibration.sample = on_tracks ? Sample::pileup_tracks : Sample::all_particles;
  region.calibration.min_pt = calibration_min_pt;
  region.calibration.own_region_only = true;
  region.calibration.median_rule = MedianRule::cms;
  region.calibration.low_pileup_correction = on_tracks;
  return region;
}

/// What RunPUPPI does on any card, with the weight cut of Delphes's own cards.
inline Config delphes_config(std::vector<Region> regions) {
  Config config;
  config.regions = std::move(regions);
  config.region_edge = RegionEdge::inner;
  config.min_weight = 0.05;
  config.eta_as_rapidity = true;
  return config;
}

template <class Edit>
void for_each_metric(Config& config, Edit edit) {
  for (Region& region : config.regions) {
    edit(region.metric, region.calibration);
    for (FurtherMetric& further : region.further_metrics) edit(further.metric, further.calibration);
  }
}

}  // namespace detail

namespace presets {

/// arXiv:1407.6013. n_pileup is the number of pileup collisions.
inline Config paper() {
  Config config{{detail::make_region(0, 2.5, Neighbours::leading_tracks, 0.1, 0.007),
                 detail::make_region(2.5, unbounded, Neighbours::all, 0.2, 0.011)}};
  return config;
}

/// CMSSW's tune from 2024 on. n_pileup is the number of good vertices, the leading one included.
inline Config cms_run3() {
  Config config{{detail::make_region(0, 2.5, Neighbours::leading_tracks, 0.2, 0.015),
                 detail::make_region(2.5, 3, Neighbours::all, 1.7, 0.08),
                 detail::make_region(3, 10, Neighbours::all, 2.0, 0.08)}};
  detail::use_cms_recipe(config);
  config.regions[1].calibration.median_scale = 0.90;
  config.regions[1].calibration.sigma_scale = 1.20;
  config.regions[2].calibration.median_scale = 0.75;
  config.regions[2].calibration.sigma_scale = 0.95;
  return config;
}

/// The tune of 2022 and 2023. It differs from cms_run3 only in its origin_rules.
inline Config cms_run3_2022() { return cms_run3(); }

/// Tune v15, of the ultra-legacy MiniAODv2 of Run 2. n_pileup is as for cms_run3.
inline Config cms_run2_v15() {
  Config config = cms_run3();
  config.protection.photons = false;
  return config;
}

/// Tune v11, of earlier Run 2 files. n_pileup is as for cms_run3.
inline Config cms_run2_v11() {
  Config config = cms_run2_v15();
  config.protection.ramp_start_pt = 0;
  return config;
}

/// Run 2 protected photons above 20 GeV in missing energy, though not in jets.
inline Config cms_run2_v15_met() {
  Config config = cms_run2_v15();
  config.protection.photons = true;
  return config;
}

inline Config cms_run2_v11_met() {
  Config config = cms_run2_v11();
  config.protection.photons = true;
  return config;
}

/// CMSSW's tune for the Phase-2 tracker. n_pileup is as for cms_run3.
inline Config cms_phase2() {
  Config config{{detail::make_region(0, 2.5, Neighbours::leading_tracks, 0.2, 0.015),
                 detail::make_region(2.5, 3.5, Neighbours::leading_tracks, 0.2, 0.030),
                 detail::make_region(3.5, 10, Neighbours::all, 2.0, 0.08)}};
  detail::use_cms_recipe(config);
  config.regions[2].calibration.median_scale = 0.75;
  return config;
}

/// RunPUPPIBase of Delphes's card CMS_PhaseII_200PU_v04.tcl. Delphes passes
/// n_pileup = floor(0.7 * the number of vertices); the preset takes it as given.
inline Config delphes_phase2() {
  using detail::delphes_region, detail::make_region;
  return detail::delphes_config(
      {delphes_region(make_region(0, 1.5, Neighbours::leading_tracks, 0.2, 0.006), 0.2, 0.1),
       delphes_region(make_region(1.5, 4, Neighbours::leading_tracks, 0.2, 0.013), 0.2, 0.5),
       delphes_region(make_region(4, 10, Neighbours::all, 0.5, 0.067), 0.2, 0.5)});
}

/// RunPUPPIBase of Delphes's card FCChh_PileUp.tcl. n_pileup is as for delphes_phase2.
inline Config delphes_fcc_hh() {
  using detail::delphes_region, detail::make_region;
  return detail::delphes_config(
      {delphes_region(make_region(0, 4, Neighbours::leading_tracks, 0.2, 0.006), 0.2, 0.1),
       delphes_region(make_region(4, 10, Neighbours::leading_tracks, 0.2, 0.013), 0.2, 0.5)});
}

inline constexpr std::array<std::string_view, 10> names = {
    "paper",        "cms_run3",       "cms_phase2",    "delphes_phase2",   "cms_run2_v11",
    "cms_run2_v15", "delphes_fcc_hh", "cms_run3_2022", "cms_run2_v11_met", "cms_run2_v15_met"};

/// The preset whose function has this name. Throws ConfigError if there is none.
inline Config by_name(std::string_view name) {
  constexpr std::array presets = {
      paper,        cms_run3,       cms_phase2,    delphes_phase2,   cms_run2_v11,
      cms_run2_v15, delphes_fcc_hh, cms_run3_2022, cms_run2_v11_met, cms_run2_v15_met};
  return detail::make_named("preset", name, names, presets);
}

}  // namespace presets

/// The variant for events with no vertex information, heavy ions included: every region sums over
/// all particles and is calibrated on all of its own.
inline Config without_vertices(Config config) {
  detail::for_each_metric(config, [](Metric& metric, Calibration& calibration) {
    metric.neighbours = Neighbours::all;
    calibration.sample = Sample::all_particles;
    calibration.own_region_only = true;
    calibration.max_abs_eta = unbounded;
    calibration.low_pileup_correction = false;
    // These carried a central calibration forward, and a region's own needs none.
    calibration.median_scale = 1;
    calibration.sigma_scale = 1;
  });
  return config;
}

/// The variant for calorimeter clusters (Origin::unknown) given together with the tracks that point
/// at them. Only the clusters are output, and no cone sum counts a track beside its cluster.
inline Config for_clusters_and_tracks(Config config) {
  detail::for_each_metric(config, [](Metric& metric, Calibration& /*calibration*/) {
    if (metric.neighbours == Neighbours::all) metric.neighbours = Neighbours::unknown_only;
  });
  config.output_tracks = false;
  return config;
}

}  // namespace puppi
