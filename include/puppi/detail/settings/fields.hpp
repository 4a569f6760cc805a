// The one list of a configuration's fields, for whatever reads, writes or prints them by name.
#pragma once

#include "puppi/config.hpp"
#include "puppi/detail/base/named.hpp"

namespace puppi::detail {

// The names of each enumeration's values, in their order.
using Names2 = Names<2>;
inline Names<3> value_names(Neighbours) { return {"leading_tracks", "all", "unknown_only"}; }
inline Names<3> value_names(MetricForm) { return {"logarithm", "sum", "sum_with_self"}; }
inline Names2 value_names(Combination) { return {"add_chi2", "multiply_weights"}; }
inline Names2 value_names(Sample) { return {"pileup_tracks", "all_particles"}; }
inline Names2 value_names(MedianRule) { return {"paper", "cms"}; }
inline Names2 value_names(RegionEdge) { return {"outer", "inner"}; }
inline Names2 value_names(BadParticles) { return {"error", "drop"}; }

// Each calls visit(key, field, comment). TOML wants plain values before tables. A binding must name
// every field of its struct, so a new one stops the build here until it is listed.

template <class Visit>
void visit_fields(Metric& m, Visit&& visit) {
  auto& [neighbours, cone_radius, min_distance, pt_power, distance_power, cone_in_rapidity,
         include_cone_edge, edge_tolerance, form] = m;
  visit("neighbours", neighbours, "summed over");
  visit("cone_radius", cone_radius, "R_0");
  visit("min_distance", min_distance, "R_min");
  visit("pt_power", pt_power, "alpha = ln sum pT^pt_power / dR^distance_power");
  visit("distance_power", distance_power, "");
  visit("cone_in_rapidity", cone_in_rapidity, "measure the outer edge in y, not eta");
  visit("include_cone_edge", include_cone_edge, "count a neighbour exactly at R_0");
  visit("edge_tolerance", edge_tolerance, "widens both edges of the cone");
  visit("form", form, "of alpha");
}

template <class Visit>
void visit_fields(Calibration& c, Visit&& visit) {
  auto& [sample, min_pt, max_abs_eta, own_region_only, median_rule, low_pileup_correction,
         median_scale, sigma_scale] = c;
  visit("sample", sample, "stands for pileup");
  visit("min_pt", min_pt, "GeV, of the sample");
  visit("max_abs_eta", max_abs_eta, "of the sample");
  visit("own_region_only", own_region_only, "take the sample from this region alone");
  visit("median_rule", median_rule, "how empty cones count");
  visit("low_pileup_correction", low_pileup_correction, "CMS's lowering of median and sigma");
  visit("median_scale", median_scale, "factor on the median");
  visit("sigma_scale", sigma_scale, "factor on sigma");
}

template <class Visit>
void visit_fields(FurtherMetric& f, Visit&& visit) {
  auto& [metric, calibration, combination] = f;
  visit("combination", combination, "with the metrics before");
  visit("metric", metric, "");
  visit("calibration", calibration, "");
}

template <class Visit>
void visit_fields(RapidityFactor& f, Visit&& visit) {
  auto& [abs_rapidity, median, sigma] = f;
  visit("abs_rapidity", abs_rapidity, "");
  visit("median", median, "factor at this rapidity");
  visit("sigma", sigma, "");
}

template <class Visit>
void visit_fields(Region& r, Visit&& visit) {
  auto& [min_abs_eta, max_abs_eta, metric, calibration, pt_cut, pt_cut_per_pileup,
         rapidity_correction, pileup_power, further_metrics] = r;
  visit("min_abs_eta", min_abs_eta, "");
  visit("max_abs_eta", max_abs_eta, "");
  visit("pt_cut", pt_cut, "GeV; drop if w pT < pt_cut + pt_cut_per_pileup * npu");
  visit("pt_cut_per_pileup", pt_cut_per_pileup, "GeV");
  visit("pileup_power", pileup_power, "the power of npu in that cut");
  visit("metric", metric, "");
  visit("calibration", calibration, "");
  visit("rapidity_correction", rapidity_correction, "");
  visit("further_metrics", further_metrics, "");
}

template <class Visit>
void visit_fields(Protection& p, Visit&& visit) {
  auto& [photons, photon_min_pt, photon_max_abs_eta, hard_neutrals, ramp_start_pt, ramp_end_pt] = p;
  visit("photons", photons, "give hard central photons weight 1");
  visit("photon_min_pt", photon_min_pt, "GeV");
  visit("photon_max_abs_eta", photon_max_abs_eta, "");
  visit("hard_neutrals", hard_neutrals, "put a floor under their weights, rising with pT");
  visit("ramp_start_pt", ramp_start_pt, "GeV, where the floor is 0");
  visit("ramp_end_pt", ramp_end_pt, "GeV, where it is 1");
}

template <class Visit>
void visit_fields(Config& c, Visit&& visit) {
  auto& [regions, region_edge, min_weight, protection, output_tracks, keep_or_drop, invert,
         bad_particles, simd, eta_as_rapidity] = c;
  visit("min_weight", min_weight, "smaller weights become 0");
  visit("region_edge", region_edge, "gets a particle on an edge");
  visit("output_tracks", output_tracks, "false if clusters already hold the tracks' energy");
  visit("keep_or_drop", keep_or_drop, "give 1 to all that pass the cuts");
  visit("invert", invert, "give 1 - w");
  visit("bad_particles", bad_particles, "on a NaN or a negative pT");
  visit("simd", simd, "instructions");
  visit("eta_as_rapidity", eta_as_rapidity, "Delphes's rule for particles with mass");
  visit("protection", protection, "");
  visit("regions", regions, "");
}

}  // namespace puppi::detail
