// What a weighter returns: the weights and, on request, the reasons for them.
#pragma once

#include <cstddef>
#include <vector>

#include "puppi/detail/base/named.hpp"
#include "puppi/detail/evidence.hpp"
#include "puppi/warnings.hpp"

namespace puppi {

/// What settled a particle's weight, before Config::keep_or_drop and Config::invert.
enum class Reason {
  weighted,          ///< An unknown particle that passed the cuts.
  leading_track,     ///< 1.
  pileup_track,      ///< 0.
  spectator,         ///< 1.
  empty_cone,        ///< 0: no neighbour.
  below_median,      ///< 0: alpha is not above pileup's median.
  below_min_weight,  ///< 0: the weight was under Config::min_weight.
  below_pt_cut,      ///< 0: weight * pT was under the region's cut.
  protected_hard,    ///< Raised by Config::protection.
  outside_regions,   ///< 0: no region covers its |eta|.
  track_not_output,  ///< 0: Config::output_tracks is off.
  zero_pt,           ///< 0: takes no part.
  bad_particle,      ///< 0: dropped by BadParticles::drop.
};

/// Whether a region's sample gave a median and a sigma, and else which rule stood in.
enum class CalibrationStatus {
  calibrated,
  zero_width,       ///< Nothing lies below the median: w = 1 above it, else 0.
  all_cones_empty,  ///< No particle of the sample has a neighbour: w = 1 for those that do.
  no_sample,        ///< The sample is empty: w = 1.
  not_needed,       ///< Skipped, as no weight could depend on it. Never with CallOptions::explain.
};

struct ParticleDiagnostics {
  /// In the first metric of the particle's region; minus infinity if has_neighbours is false.
  double alpha = 0;
  bool has_neighbours = false;
  /// alpha's term, plus any extra one and those of further metrics. alpha's is 0 unless the
  /// region's status is `calibrated`.
  double chi2 = 0;
  int ndf = 1;
  /// The weight that the chi2 alone gives, whatever the origin and before any cut.
  double raw_weight = 0;
  /// Index into Config::regions, or -1.
  int region = -1;
  Reason reason = Reason::zero_pt;
};

struct RegionDiagnostics {
  CalibrationStatus status = CalibrationStatus::not_needed;
  /// After the low-pileup correction, which can make sigma negative, and the scale factors, but
  /// before the rapidity correction.
  double median = 0;
  double sigma = 0;
  /// The entries that the median was taken from. Empty cones count under MedianRule::cms only.
  std::size_t sample_size = 0;
};

struct Result {
  /// One per input, in input order, in [0, 1].
  std::vector<double> weights{};
  /// One per input with CallOptions::explain, else empty.
  std::vector<ParticleDiagnostics> particles{};
  /// One per region of the configuration.
  std::vector<RegionDiagnostics> regions{};
  /// How many inputs BadParticles::drop gave weight 0.
  std::size_t bad_particles = 0;
  /// Likely mistakes, each at most once. describe() says what to do about one.
  std::vector<Warning> warnings{};
  /// The weights for missing energy. The fourth learned model always gives them. Other weighters do
  /// with CallOptions::with_met_weights, and a preset's are the same as `weights`.
  std::vector<double> met_weights{};
  /// For jet_quality() and missing_energy_quality().
  detail::ModelEvidence evidence{};
};

inline const char* to_string(Reason reason) {
  constexpr detail::Names<13> names = {
      "weighted",         "leading_track",    "pileup_track", "spectator",      "empty_cone",
      "below_median",     "below_min_weight", "below_pt_cut", "protected_hard", "outside_regions",
      "track_not_output", "zero_pt",          "bad_particle"};
  return detail::name_in(names, reason);
}

inline const char* to_string(CalibrationStatus status) {
  constexpr detail::Names<5> names = {"calibrated", "zero_width", "all_cones_empty", "no_sample",
                                      "not_needed"};
  return detail::name_in(names, status);
}

}  // namespace puppi
