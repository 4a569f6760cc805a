// What can be worked out from a configuration before any event.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <vector>

#include "puppi/config.hpp"
#include "puppi/detail/base/hints.hpp"
#include "puppi/detail/precision/bounds.hpp"

namespace puppi::detail {

/// from <= |eta| < to, whichever way the configuration gives its edges.
struct Band {
  double from = 0;
  double to = unbounded;

  bool contains(double eta) const { return std::abs(eta) >= from && std::abs(eta) < to; }
};

/// A region's own metric comes first, then its further ones.
inline std::size_t metric_count(const Region& region) { return 1 + region.further_metrics.size(); }
inline FurtherMetric metric_at(const Region& region, std::size_t k) {
  return k == 0 ? FurtherMetric{region.metric, region.calibration} : region.further_metrics[k - 1];
}

struct RegionPlan {
  Band band;
  Accuracy accuracy;
  /// The first region with the same metric, and with the same median and sigma before scaling.
  std::size_t metric_owner = 0;
  std::size_t calibration_owner = 0;

  Band sample_band(const Calibration& settings) const {
    const Band whole = settings.own_region_only ? band : Band{};
    return {whole.from, std::min(whole.to, settings.max_abs_eta)};
  }
};

struct Plan {
  Config config;
  Simd simd = Simd::portable;
  std::vector<RegionPlan> regions{};
  bool needs_pileup_tracks = false;
  /// Whether a region has several metrics, or one without a logarithm: see plain_weights.hpp.
  bool is_plain = false;

  std::optional<std::size_t> region_of(double eta) const {
    for (std::size_t r = 0; r < regions.size(); ++r) {
      if (regions[r].band.contains(eta)) return r;
    }
    return std::nullopt;
  }
};

/// Throws ConfigError. It is in make_plan.hpp.
PUPPI_DETAIL_COMPILED_ONCE Plan make_plan(Config config);

}  // namespace puppi::detail
