// From the table of RunPUPPI in a Delphes card to a Config. It needs neither Delphes nor ROOT.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "puppi/errors.hpp"
#include "puppi/particle.hpp"
#include "puppi/presets.hpp"

namespace puppi::delphes {

/// One column of the card's table, in the precision that RunPUPPI keeps.
struct Bin {
  float eta_min = 0;
  float eta_max = 0;
  float pt_min = 0;
  float cone_size = 0;
  float rms_pt_min = 0;
  float rms_scale_factor = 1;
  float neutral_min_e = 0;
  float neutral_pt_slope = 0;
  bool use_charged = true;
  bool apply_low_pu_corr = true;
  int metric_id = 5;
  int comb_id = 0;
};

/// The defaults are RunPUPPI's.
struct Card {
  std::vector<Bin> bins{};
  double min_puppi_weight = 0.01;
  bool use_exp = false;
};

/// The cone sums that MetricId 0 to 5 stand for.
struct ConeSum {
  MetricForm form;
  double pt_power;
  double distance_power;
};
inline constexpr std::array<ConeSum, 6> cone_sums = {{{MetricForm::logarithm, 1, 2},
                                                      {MetricForm::sum_with_self, 1, 0},
                                                      {MetricForm::sum, 0, 2},
                                                      {MetricForm::logarithm, 0, 2},
                                                      {MetricForm::sum, 1, 0},
                                                      {MetricForm::logarithm, 2, 2}}};

inline Region to_region(const Bin& bin, float band_pt_min) {
  const Neighbours neighbours = bin.use_charged ? Neighbours::leading_tracks : Neighbours::all;
  Region region =
      detail::delphes_region(detail::make_region(bin.eta_min, bin.eta_max, neighbours,
                                                 bin.neutral_min_e, bin.neutral_pt_slope),
                             bin.cone_size, std::max(bin.rms_pt_min, band_pt_min));
  const ConeSum& sum = cone_sums.at(static_cast<std::size_t>(bin.metric_id));
  region.metric.form = sum.form;
  region.metric.pt_power = sum.pt_power;
  region.metric.distance_power = sum.distance_power;
  region.calibration.sigma_scale = bin.rms_scale_factor;
  return region;
}

/// Neighbouring columns with the same edges are one band, whose first column gives its cuts. Throws
/// a ConfigError that names the card's parameter if the library cannot give RunPUPPI's result.
inline Config to_config(const Card& card) {
  if (card.use_exp) throw ConfigError("UseExp", "must be false: the dz term is not supported");
  if (card.bins.empty()) throw ConfigError("EtaMinBin", "is missing from the table");

  std::vector<Region> regions;
  const Bin* band = nullptr;
  for (std::size_t i = 0; i < card.bins.size(); ++i) {
    const Bin& bin = card.bins[i];
    const auto require = [i](bool holds, const std::string& parameter, const char* problem) {
      if (!holds) throw ConfigError(parameter + " in column " + std::to_string(i + 1), problem);
    };
    const bool same_band = band && bin.eta_min == band->eta_min && bin.eta_max == band->eta_max;
    require(!band || same_band || bin.eta_min >= band->eta_max, "EtaMinBin",
            "lies below the previous EtaMaxBin: bands must rise, and may not overlap");
    require(bin.apply_low_pu_corr, "ApplyLowPUCorr",
            "must be true: false selects a two-sided RMS, which is not supported");
    require(bin.rms_scale_factor == 1 || !bin.use_charged, "RMSScaleFactorBin",
            "must be 1 with UseCharged: the library scales after the low-pileup correction, and "
            "RunPUPPI before it");
    require(bin.metric_id >= 0 && bin.metric_id <= 5, "MetricId", "must be from 0 to 5");
    require(bin.comb_id == 0 || bin.comb_id == 1, "CombId", "must be 0 or 1");

    if (!same_band) band = &bin;
    const Region region = to_region(bin, band->pt_min);
    if (same_band) {
      regions.back().further_metrics.push_back(
          {region.metric, region.calibration,
           bin.comb_id == 1 ? Combination::multiply_weights : Combination::add_chi2});
    } else {
      regions.push_back(region);
    }
  }
  Config config = detail::delphes_config(std::move(regions));
  config.min_weight = card.min_puppi_weight;
  return config;
}

/// RunPUPPI counts such a particle as a neighbour, but leaves it out of its output.
inline bool is_below_pt_min(const Card& card, const Particle& particle) {
  for (const Bin& bin : card.bins) {
    const double abs_eta = std::abs(particle.eta);
    if (bin.eta_min <= abs_eta && abs_eta <= bin.eta_max) return particle.pt < bin.pt_min;
  }
  return false;
}

}  // namespace puppi::delphes
