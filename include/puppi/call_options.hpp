// What a caller may add to one event's call.
#pragma once

#include "puppi/measurements.hpp"

namespace puppi {

/// Evidence beside alpha (vertexing, timing, calorimeter depth) that a particle is from the leading
/// vertex. A larger chi2 must mean MORE like the leading vertex: it measures the distance from the
/// pileup hypothesis, and should follow a chi2 distribution with `ndf` degrees of freedom for
/// pileup. The default adds nothing, and independent terms add up.
struct Chi2Term {
  double chi2 = 0;
  int ndf = 0;
};

constexpr Chi2Term operator+(const Chi2Term& a, const Chi2Term& b) {
  return {a.chi2 + b.chi2, a.ndf + b.ndf};
}

/// A view of the caller's terms. Given a temporary container, it keeps that alive itself.
using Chi2Terms = PerParticle<Chi2Term>;

struct CallOptions {
  /// Fill Result::particles and every entry of Result::regions. The weights stay the same, but the
  /// call is slower, as it does the sums that no weight needs.
  bool explain = false;
  /// Empty, or one term per input. An unknown particle then gets
  /// w = F(chi2 of alpha + chi2), with F the chi2 CDF for 1 + ndf degrees of freedom.
  Chi2Terms extra_chi2{};
  /// Tracks' positions and particles' times, where the detector has them.
  Measurements measurements{};
  /// Fill Result::met_weights too, at next to no cost. The fourth learned model always does.
  /// A preset's are those for jets: for CMS's own, weigh with_spectator_leptons(particles), and in
  /// Run 2 with the preset that ends in `_met`.
  bool with_met_weights = false;
};

}  // namespace puppi
