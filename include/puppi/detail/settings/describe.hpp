// A configuration in words, for log files.
#pragma once

#include <ostream>
#include <sstream>
#include <string>

#include "puppi/config.hpp"

namespace puppi::detail {

inline void describe_metric(const FurtherMetric& entry, std::ostream& text) {
  const Metric& metric = entry.metric;
  text << "pT^" << metric.pt_power << "/dR^" << metric.distance_power << " over ";
  if (metric.neighbours == Neighbours::leading_tracks) text << "leading tracks";
  if (metric.neighbours == Neighbours::all) text << "all particles";
  if (metric.neighbours == Neighbours::unknown_only) text << "unknown particles";
  text << " at dR from " << metric.min_distance << " to " << metric.cone_radius;
  if (metric.form == MetricForm::sum_with_self) text << " and the particle itself";
  if (metric.form != MetricForm::logarithm) text << ", with no logarithm";
  text << ", calibrated on "
       << (entry.calibration.sample == Sample::pileup_tracks ? "pileup tracks" : "all particles");
}

inline void describe_region(const Region& region, std::ostream& text) {
  text << "|eta| from " << region.min_abs_eta;
  if (region.max_abs_eta < unbounded) text << " to " << region.max_abs_eta;
  describe_metric({region.metric, region.calibration}, text << ": ");
  if (!region.rapidity_correction.empty()) text << " with a rapidity correction";
  for (const FurtherMetric& entry : region.further_metrics) {
    const bool adds = entry.combination == Combination::add_chi2;
    describe_metric(entry, text << (adds ? ", plus the chi2 of " : ", times the weight of "));
  }
  text << ", pT cut " << region.pt_cut << " + " << region.pt_cut_per_pileup << " n";
  if (region.pileup_power != 1) text << "^" << region.pileup_power;
  text << " GeV";
}

inline std::string describe(const Config& config) {
  std::ostringstream text;
  text << "PUPPI (arXiv:1407.6013) with weight cut " << config.min_weight;
  if (config.protection.photons) text << ", hard photons protected";
  if (config.protection.hard_neutrals) text << ", hard neutrals protected";
  if (!config.output_tracks) text << ", tracks not output";
  if (config.keep_or_drop) text << ", keep or drop";
  if (config.invert) text << ", inverted";
  if (config.eta_as_rapidity) text << ", eta read as rapidity";
  for (const Region& region : config.regions) describe_region(region, text << "; ");
  return text.str();
}

}  // namespace puppi::detail
