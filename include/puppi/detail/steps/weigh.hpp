// Steps 3 and 4 of algorithm.hpp under a Config: from one particle's alpha to its weight.
#pragma once

#include <algorithm>
#include <cmath>

#include "puppi/algorithm.hpp"
#include "puppi/call_options.hpp"
#include "puppi/config.hpp"
#include "puppi/detail/steps/pairs.hpp"
#include "puppi/particle.hpp"
#include "puppi/result.hpp"

namespace puppi::detail {

/// A weight before the cuts, and the chi2 that it comes from.
struct RawWeight {
  double weight = 0;
  double chi2 = 0;
};

struct Outcome {
  double alpha = empty_cone;
  RawWeight raw;
  double after_cuts = 0;
};

/// Whether the sample gives no width to measure this alpha by, and holds nothing like it.
inline bool is_unlike_any_pileup(double alpha, const RegionDiagnostics& pileup) {
  if (pileup.status == CalibrationStatus::no_sample) return true;
  if (alpha == empty_cone) return false;
  return pileup.status == CalibrationStatus::all_cones_empty ||
         (std::abs(pileup.sigma) < 1e-100 && alpha > pileup.median);
}

inline double chi2_of(double alpha, const RegionDiagnostics& pileup) {
  if (alpha == empty_cone || std::abs(pileup.sigma) < 1e-100) return 0;
  return algorithm::chi2(alpha, {pileup.median, pileup.sigma});
}

PUPPI_DETAIL_OUT_OF_LINE inline RawWeight raw_weight(double alpha, const RegionDiagnostics& pileup,
                                                     const Chi2Term& extra) {
  if (is_unlike_any_pileup(alpha, pileup)) return {1, extra.chi2};
  const double chi2 = extra.chi2 + chi2_of(alpha, pileup);
  return {algorithm::weight(chi2, 1 + extra.ndf), chi2};
}

/// Several metrics, combined as by Delphes's PuppiAlgo::compute.
class Evidence {
 public:
  explicit Evidence(const Chi2Term& extra) : open_(extra) {}

  PUPPI_DETAIL_COLD void add(double alpha, const RegionDiagnostics& pileup,
                             Combination combination) {
    is_certain_ = is_certain_ || is_unlike_any_pileup(alpha, pileup);
    if (combination == Combination::multiply_weights) {
      closed_ = weight();
      open_ = {};
    }
    // Below the median it counts against the particle, as much as it would for it above.
    const bool below = alpha != empty_cone && alpha < pileup.median;
    const double chi2 = chi2_of(below ? 2 * pileup.median - alpha : alpha, pileup);
    open_ = open_ + Chi2Term{std::min(chi2, 1e300) * (below ? -1 : 1), 1};
  }

  PUPPI_DETAIL_COLD RawWeight weight() const {
    return {is_certain_ ? 1 : closed_.weight * algorithm::weight(open_.chi2, open_.ndf),
            closed_.chi2 + open_.chi2};
  }

 private:
  RawWeight closed_{1, 0};
  Chi2Term open_;
  bool is_certain_ = false;
};

/// The floor under an unknown particle's weight.
inline double protected_weight(const Protection& protection, const Particle& p) {
  if (protection.photons && p.pt > protection.photon_min_pt && p.pdg_id == 22 &&
      std::abs(p.eta) < protection.photon_max_abs_eta) {
    return 1;
  }
  if (!protection.hard_neutrals) return 0;
  return algorithm::protected_weight(p.pt, protection.ramp_start_pt, protection.ramp_end_pt);
}

/// The cuts on the unknown particles of one region.
struct Cuts {
  Cuts(const Config& config, const Region& region, double n_pileup)
      : pt_cut(algorithm::pt_cut(region.pt_cut, region.pt_cut_per_pileup,
                                 algorithm::power(n_pileup, region.pileup_power))),
        min_weight(config.min_weight),
        protection(config.protection) {}

  double operator()(double weight, const Particle& p) const {
    const double kept = algorithm::after_pt_cut(weight, p.pt, pt_cut);
    return algorithm::after_weight_cut(std::max(kept, protected_weight(protection, p)), min_weight);
  }

  /// If not, the particle keeps only what protection gives it.
  bool may_pass(double weight, double pt) const {
    return algorithm::after_pt_cut(weight, pt, pt_cut) > 0;
  }

  double pt_cut;
  double min_weight;
  Protection protection;
};

/// What is output for a particle within the regions. Only an unknown one has `after_cuts`.
inline double output_weight(const Config& config, Origin origin, double after_cuts = 0) {
  const bool is_track = origin == Origin::leading || origin == Origin::pileup;
  if (is_track && !config.output_tracks) return 0;
  double weight = origin == Origin::pileup ? 0 : 1;
  if (origin == Origin::unknown) weight = config.keep_or_drop && after_cuts > 0 ? 1 : after_cuts;
  return config.invert ? 1 - weight : weight;
}

}  // namespace puppi::detail
