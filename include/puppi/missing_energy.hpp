// Missing transverse energy and the scalar sum, from weighted particles.
#pragma once

#include <cmath>
#include <cstddef>
#include <vector>

#include "puppi/detail/input/survivors.hpp"
#include "puppi/particle.hpp"

namespace puppi {

/// All in GeV.
struct MissingEnergy {
  /// Minus the vector sum of the weighted transverse momenta.
  double px = 0;
  double py = 0;
  /// The scalar sum of the weighted pT, which is how the paper defines the sum of E_T.
  double sum_et = 0;

  double pt() const { return std::hypot(px, py); }
  /// In [-pi, pi].
  double phi() const { return std::atan2(py, px); }
};

namespace detail {

inline void add_visible(MissingEnergy& missing, const Particle& p, double weight) {
  const double pt = weight * p.pt;
  missing.px -= pt * std::cos(p.phi);
  missing.py -= pt * std::sin(p.phi);
  missing.sum_et += pt;
}

inline void add_visible(MissingEnergy& missing, const CartesianParticle& p, double weight) {
  missing.px -= weight * p.px;
  missing.py -= weight * p.py;
  missing.sum_et += weight * std::hypot(p.px, p.py);
}

template <class Column>
const Column& met_weight_column(const Column& column) {
  return column;
}
inline const std::vector<double>& met_weight_column(const Result& result) {
  return result.met_weights.empty() ? result.weights : result.met_weights;
}

}  // namespace detail

/// `weights` is a column of one weight per particle, or a Result, whose met_weights are taken if it
/// has them. Make prompt leptons spectators before weighting, so that they count in full without
/// raising the weights of the pileup nearby.
template <class Range, class Weights = std::vector<double>>
MissingEnergy missing_energy(Range&& particles, const Weights& weights) {
  MissingEnergy missing;
  detail::for_each_survivor(particles, detail::met_weight_column(weights),
                            [&](std::size_t, const auto&, const auto& particle, double weight) {
                              detail::add_visible(missing, particle, weight);
                            });
  return missing;
}

}  // namespace puppi
