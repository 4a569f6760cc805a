// From a configuration to its plan: each region's edges, and the work that regions can share.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <utility>

#include "puppi/config.hpp"
#include "puppi/detail/base/numbers.hpp"
#include "puppi/detail/settings/checks.hpp"
#include "puppi/detail/settings/fields.hpp"
#include "puppi/detail/settings/plan.hpp"

namespace puppi::detail {

/// Goes by the list in fields.hpp, which cannot miss a field.
template <class Settings>
PUPPI_DETAIL_COLD bool have_equal_fields(Settings a, Settings b) {
  std::array<double, sizeof(Settings)> values{};
  std::size_t k = 0;
  visit_fields(a, [&](auto, auto value, auto) { values[k++] = static_cast<double>(value); });
  bool equal = true;
  k = 0;
  visit_fields(b, [&](auto, auto value, auto) {
    if (values[k++] != static_cast<double>(value)) equal = false;
  });
  return equal;
}

inline bool same_metric(const Region& a, const Region& b) {
  return have_equal_fields(a.metric, b.metric);
}

inline bool same_calibration(const Region& a, const Region& b) {
  Calibration scaled_as_b = a.calibration;
  scaled_as_b.median_scale = b.calibration.median_scale;
  scaled_as_b.sigma_scale = b.calibration.sigma_scale;
  return same_metric(a, b) && !a.calibration.own_region_only &&
         have_equal_fields(scaled_as_b, b.calibration);
}

/// The vector code knows these fields. A metric that sets any later one is summed in double
/// precision, so that a new metric is right before it is fast.
inline bool has_vector_code(const Metric& m) {
  return have_equal_fields(
      m, Metric{m.neighbours, m.cone_radius, m.min_distance, m.pt_power, m.distance_power,
                m.cone_in_rapidity, m.include_cone_edge, m.edge_tolerance});
}

PUPPI_DETAIL_COLD inline RegionPlan plan_region(const Plan& plan, std::size_t r) {
  const Region& region = plan.config.regions[r];
  Band band{region.min_abs_eta, region.max_abs_eta};
  if (plan.config.region_edge == RegionEdge::inner) {
    band.to = std::nextafter(band.to, unbounded);
    if (r > 0) band.from = std::max(band.from, plan.regions[r - 1].band.to);
  }
  RegionPlan own{band, {region.metric, has_vector_code(region.metric)}, r, r};
  for (std::size_t earlier = r; earlier-- > 0;) {
    if (same_metric(plan.config.regions[earlier], region)) own.metric_owner = earlier;
    if (same_calibration(plan.config.regions[earlier], region)) own.calibration_owner = earlier;
  }
  return own;
}

PUPPI_DETAIL_COMPILED_ONCE Plan make_plan(Config config) {
  check_config(config);
  const auto make_finite = [](double& limit) {
    if (!is_finite(limit)) limit = unbounded;
  };
  make_finite(config.protection.photon_max_abs_eta);
  Plan plan{std::move(config)};
  plan.simd = resolve(plan.config.simd);
  plan.regions = std::vector<RegionPlan>(plan.config.regions.size());
  for (std::size_t r = 0; r < plan.regions.size(); ++r) {
    Region& region = plan.config.regions[r];
    make_finite(region.max_abs_eta);
    make_finite(region.calibration.max_abs_eta);
    for (FurtherMetric& entry : region.further_metrics) make_finite(entry.calibration.max_abs_eta);
    plan.regions[r] = plan_region(plan, r);
    for (std::size_t k = 0; k < metric_count(region); ++k) {
      const FurtherMetric entry = metric_at(region, k);
      if (entry.calibration.sample == Sample::pileup_tracks) plan.needs_pileup_tracks = true;
      if (k > 0 || entry.metric.form != MetricForm::logarithm) plan.is_plain = true;
    }
  }
  return plan;
}

}  // namespace puppi::detail
