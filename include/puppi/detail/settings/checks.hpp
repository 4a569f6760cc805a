// The checks that a configuration must pass.
#pragma once

#include <cstddef>
#include <cstdio>

#include "puppi/config.hpp"
#include "puppi/detail/base/numbers.hpp"
#include "puppi/detail/settings/fields.hpp"
#include "puppi/detail/settings/plan.hpp"
#include "puppi/errors.hpp"
#include "puppi/simd.hpp"

namespace puppi::detail {

/// Checks the fields under one path, such as "regions[0].metric.".
class FieldChecks {
 public:
  PUPPI_DETAIL_COLD FieldChecks under(const char* name) const {
    FieldChecks inner;
    std::snprintf(inner.path_, sizeof path_, "%.80s%.30s.", path_, name);
    return inner;
  }
  PUPPI_DETAIL_COLD FieldChecks under(const char* name, std::size_t index) const {
    return under(printed("%s[%zu]", name, index).c_str());
  }

  /// `rule` is a printf format for up to two limits.
  PUPPI_DETAIL_COLD void require(const char* field, const double& value, bool holds,
                                 const char* rule, double limit = 0, double other = 0) const {
    if (holds && is_finite(value)) return;
    refuse(field, printed("is %s, but must be %s", to_text(value).c_str(),
                          printed(rule, limit, other).c_str())
                      .c_str());
  }
  PUPPI_DETAIL_COLD void between(const char* field, const double& value, double low,
                                 double high) const {
    require(field, value, value >= low && value <= high, "from %g to %g", low, high);
  }
  void not_negative(const char* field, const double& value) const {
    require(field, value, value >= 0, "finite and not negative");
  }
  PUPPI_DETAIL_COLD void upper_limit(const char* field, const double& value, double above) const {
    if (bits_of(value) != infinity_bits) require(field, value, value > above, "above %g", above);
  }
  void factor(const char* field, const double& value) const { between(field, value, 1e-6, 1e6); }

  template <class Enum>
  void enumerator(const char* field, Enum value) const {
    if (static_cast<unsigned>(value) < value_names(value).size()) return;
    refuse(field, "is not one of its enumerators");
  }

  [[noreturn]] PUPPI_DETAIL_COLD void refuse(const char* field, const char* problem) const {
    throw ConfigError(printed("%s%s", path_, field), problem);
  }

 private:
  char path_[128]{};
};

inline void check_metric(const Metric& metric, const FieldChecks& check) {
  check.enumerator("neighbours", metric.neighbours);
  check.between("cone_radius", metric.cone_radius, 1e-9, 1e3);
  check.require("min_distance", metric.min_distance,
                metric.min_distance >= 1e-9 && metric.min_distance < metric.cone_radius,
                "at least 1e-09 and below cone_radius (%g)", metric.cone_radius);
  check.between("pt_power", metric.pt_power, -100, 100);
  check.between("distance_power", metric.distance_power, 0, 100);
  check.require("edge_tolerance", metric.edge_tolerance,
                metric.edge_tolerance >= 0 && metric.edge_tolerance <= metric.min_distance / 2,
                "from 0 to half of min_distance (%g)", metric.min_distance);
  check.enumerator("form", metric.form);
}

inline void check_calibration(const Calibration& calibration, const Region& region,
                              const FieldChecks& check) {
  check.enumerator("sample", calibration.sample);
  check.not_negative("min_pt", calibration.min_pt);
  check.upper_limit("max_abs_eta", calibration.max_abs_eta,
                    calibration.own_region_only ? region.min_abs_eta : 0);
  check.enumerator("median_rule", calibration.median_rule);
  check.factor("median_scale", calibration.median_scale);
  check.factor("sigma_scale", calibration.sigma_scale);
}

inline void check_region(const Region& region, const FieldChecks& check) {
  check.not_negative("min_abs_eta", region.min_abs_eta);
  check.upper_limit("max_abs_eta", region.max_abs_eta, region.min_abs_eta);
  for (std::size_t k = 0; k < metric_count(region); ++k) {
    const FurtherMetric entry = metric_at(region, k);
    const FieldChecks owner = k == 0 ? check : check.under("further_metrics", k - 1);
    check_metric(entry.metric, owner.under("metric"));
    check_calibration(entry.calibration, region, owner.under("calibration"));
    owner.enumerator("combination", entry.combination);
  }
  check.require("pt_cut", region.pt_cut, true, "finite");
  check.require("pt_cut_per_pileup", region.pt_cut_per_pileup, true, "finite");
  check.require("pileup_power", region.pileup_power,
                region.pileup_power > 0 && region.pileup_power <= 2, "above 0 and at most 2");
  const auto& points = region.rapidity_correction;
  for (std::size_t k = 0; k < points.size(); ++k) {
    const FieldChecks point = check.under("rapidity_correction", k);
    point.not_negative("abs_rapidity", points[k].abs_rapidity);
    point.require("abs_rapidity", points[k].abs_rapidity,
                  k == 0 || points[k].abs_rapidity > points[k - 1].abs_rapidity,
                  "above that of the point before");
    point.between("median", points[k].median, -1e6, 1e6);
    point.factor("sigma", points[k].sigma);
  }
}

inline void check_protection(const Protection& protection, const FieldChecks& check) {
  check.not_negative("photon_min_pt", protection.photon_min_pt);
  check.upper_limit("photon_max_abs_eta", protection.photon_max_abs_eta, 0);
  check.not_negative("ramp_start_pt", protection.ramp_start_pt);
  check.require("ramp_end_pt", protection.ramp_end_pt,
                protection.ramp_end_pt > protection.ramp_start_pt,
                "finite and above ramp_start_pt (%g)", protection.ramp_start_pt);
}

PUPPI_DETAIL_COMPILED_ONCE void check_simd(Simd simd) {
  if (is_supported(simd)) return;
  throw ConfigError("simd", printed("is %s, which cannot run here", to_string(simd)));
}

PUPPI_DETAIL_COMPILED_ONCE void check_config(const Config& config) {
  const FieldChecks check;
  if (config.regions.empty()) {
    check.refuse("regions", "is empty; start from a preset, such as presets::paper()");
  }
  for (std::size_t r = 0; r < config.regions.size(); ++r) {
    const Region& region = config.regions[r];
    const FieldChecks in_region = check.under("regions", r);
    check_region(region, in_region);
    if (r == 0) continue;
    const double& previous_end = config.regions[r - 1].max_abs_eta;
    in_region.require("min_abs_eta", region.min_abs_eta,
                      is_finite(previous_end) && region.min_abs_eta >= previous_end,
                      "at least the max_abs_eta of the region before (%g)", previous_end);
  }
  check.enumerator("region_edge", config.region_edge);
  check.between("min_weight", config.min_weight, 0, 1);
  check_protection(config.protection, check.under("protection"));
  check.enumerator("bad_particles", config.bad_particles);
  check_simd(config.simd);
}

}  // namespace puppi::detail
