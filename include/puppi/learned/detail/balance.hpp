// From the network's estimates to weights, by way of pileup's momentum balance.
//
// Pileup has almost no net transverse momentum. So if what the estimates remove points one way, too
// much was removed there and too little opposite. As in a kinematic fit, each particle takes a
// share of the correction in proportion to its uncertainty. Nothing is assumed about the balance of
// the leading collision, so real missing energy is left alone.
//
// python/puppi/train/_network.py does the same in differentiable form, and a test compares the two.
#pragma once

#include <algorithm>
#include <cmath>

#include "puppi/detail/arena.hpp"
#include "puppi/detail/event.hpp"
#include "puppi/detail/indices.hpp"
#include "puppi/learned/detail/activity.hpp"
#include "puppi/learned/detail/inference.hpp"
#include "puppi/particle.hpp"

namespace puppi::detail {

class PileupBalance {
 public:
  PileupBalance(const Event& event, const Estimate* estimates, Arena& arena)
      : estimates_(estimates), levers_(arena.take<Lever>(event.particles.size())) {
    double px = 0;
    double py = 0;
    double scalar = 0;
    const auto remove = [&](const Particle& p, double share) {
      const double pt = share * std::min(p.pt, max_feature_pt);
      const Lever direction{std::cos(p.phi), std::sin(p.phi)};
      px += pt * direction.x;
      py += pt * direction.y;
      scalar += pt;
      return direction;
    };
    for (const Index i : event.pileup) remove(event.particles[i], 1);

    double uncertainty = 0;
    for (const Index i : event.unknown) {
      const Particle& p = event.particles[i];
      const double pt = std::min(p.pt, max_feature_pt);
      const double fraction = estimates[i].fraction();
      const double lever = max_pliability * estimates[i].pliability * (1 + pt);
      const Lever direction = remove(p, 1 - fraction);
      levers_[i] = {lever * direction.x, lever * direction.y};
      uncertainty += pt * fraction * (1 - fraction) * lever / 2;
    }

    // An imbalance far beyond chance has another cause, such as a part of an event or a dead
    // region.
    const double noise = variance_per_pt * scalar + min_variance;
    const double surprise = (px * px + py * py) / (max_chi2 * noise);
    const double gain = 1 / ((uncertainty + noise) * (1 + surprise * surprise));
    pull_ = {gain * px, gain * py};
  }

  /// The leading vertex's share of the pT of an unknown particle.
  double fraction(Index i) const {
    const double shift = levers_[i].x * pull_.x + levers_[i].y * pull_.y;
    const double odds = estimates_[i].odds * std::exp(std::clamp(shift, -max_shift, max_shift));
    return odds / (1 + odds);
  }

 private:
  /// GeV: Pythia's minimum-bias collisions within |eta| < 5 have var(sum px) = 0.14 GeV * sum pT.
  static constexpr double variance_per_pt = 0.14;
  static constexpr double min_variance = 10;
  static constexpr double max_chi2 = 30;
  static constexpr double max_pliability = 4;
  static constexpr double max_shift = 3;

  struct Lever {
    double x;
    double y;
  };

  const Estimate* estimates_;
  Lever* levers_;
  Lever pull_{};
};

/// Weights up to this become 0, and from twice this they stay: most pileup then needs no
/// clustering.
inline constexpr double min_learned_weight = 0.01;
/// GeV. No more is taken from one particle, which keeps the hardest safe whatever the model.
inline constexpr double max_removed_pt = 50;

inline double learned_weight(double fraction, double pt) {
  const double faded = std::clamp(2 * (fraction - min_learned_weight), 0.0, fraction);
  return pt > max_removed_pt ? std::max(faded, 1 - max_removed_pt / pt) : faded;
}

}  // namespace puppi::detail
