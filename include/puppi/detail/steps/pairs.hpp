// Step 1 of algorithm.hpp under a Metric: who counts as a neighbour, and what each one adds.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "puppi/algorithm.hpp"
#include "puppi/config.hpp"
#include "puppi/detail/base/numbers.hpp"
#include "puppi/particle.hpp"

namespace puppi::detail {

/// Stands for the alpha of a cone without neighbours. Minus infinity would not survive -ffast-math.
inline constexpr double empty_cone = -1e300;

inline bool is_neighbour(Neighbours neighbours, Origin origin) {
  switch (neighbours) {
    case Neighbours::leading_tracks:
      return origin == Origin::leading;
    case Neighbours::all:
      return origin != Origin::spectator;
    case Neighbours::unknown_only:
      return origin == Origin::unknown;
  }
  return false;
}

/// The pseudorapidity of a particle whose `eta` is read as its rapidity, as Delphes does:
/// sinh eta' = sinh(eta) mT / pT.
PUPPI_DETAIL_OUT_OF_LINE inline double eta_from_rapidity(const Particle& p) {
  if (p.mass == 0 || p.eta == 0) return p.eta;
  const double y = std::abs(p.eta);
  if (y < 300 && std::abs(p.mass) < 1e3 * p.pt) {
    const double ratio = p.mass / p.pt;
    const double boost = std::sqrt(1 + ratio * ratio);
    if (boost == 1) return p.eta;
    // Twice as fast as std::sinh and std::asinh.
    const double exp_y = std::exp(y);
    const double sinh_eta = (exp_y - 1 / exp_y) / 2 * boost;
    return std::copysign(std::log(sinh_eta + std::sqrt(1 + sinh_eta * sinh_eta)), p.eta);
  }
  // In logarithms, as the product could overflow.
  const double log_twice_sinh =
      y + std::log(-std::expm1(-2 * y)) + (std::log(std::hypot(p.pt, p.mass)) - std::log(p.pt));
  const double eta = std::asinh(std::exp(std::min(log_twice_sinh, 30.0)) / 2);
  return std::copysign(log_twice_sinh > 30 ? log_twice_sinh : eta, p.eta);
}

/// Cones are drawn in (y, phi), and distances within them are measured in (eta, phi).
struct Direction {
  double y;
  double eta;
  double phi;
};

inline Direction direction_of(const Particle& p, const Metric& metric, bool eta_as_rapidity) {
  if (eta_as_rapidity) return {p.eta, eta_from_rapidity(p), reduced_phi(p.phi)};
  return {metric.cone_in_rapidity ? rapidity(p) : p.eta, p.eta, reduced_phi(p.phi)};
}

inline double outer_radius(const Metric& m) { return m.cone_radius + m.edge_tolerance; }
inline double inner_radius(const Metric& m) { return m.min_distance - m.edge_tolerance; }

/// Delta R if each lies in the other's cone, else 0. Each square is rounded on its own, so that no
/// compiler flag can move a pair across an edge.
PUPPI_DETAIL_INLINE double distance_in_cone(const Metric& metric, const Direction& a,
                                            const Direction& b) {
  const double delta_phi2 = rounded_square(phi_distance(a.phi, b.phi));
  const double cone2 = rounded_square(a.y - b.y) + delta_phi2;
  const double outer2 = rounded_square(outer_radius(metric));
  if (metric.include_cone_edge ? cone2 > outer2 : cone2 >= outer2) return 0;
  const double distance2 = rounded_square(a.eta - b.eta) + delta_phi2;
  return distance2 >= rounded_square(inner_radius(metric)) ? std::sqrt(distance2) : 0;
}

inline double pair_term(const Metric& metric, double pt, double delta_r) {
  return algorithm::pair_term(pt, delta_r, metric.pt_power, metric.distance_power);
}

/// ln pair_term, for a term that a double cannot hold.
inline double log_pair_term(const Metric& metric, double pt, double delta_r) {
  return metric.pt_power * std::log(pt) - metric.distance_power * std::log(delta_r);
}

/// Alpha, from the logarithm of the cone's sum or empty_cone.
inline double in_form(const Metric& metric, double log_sum, double own_pt) {
  if (metric.form == MetricForm::logarithm) return log_sum;
  constexpr double largest_log = 300;  // So that a square is still finite.
  double sum = log_sum == empty_cone ? 0 : std::exp(std::min(log_sum, largest_log));
  if (metric.form == MetricForm::sum_with_self) {
    sum += std::exp(std::min(metric.pt_power * std::log(own_pt), largest_log));
  }
  // Particles that are all in each other's cones have one sum, and must tie at the median. Rounding
  // to 32 bits undoes what the order of the terms and the logarithms did to it.
  constexpr std::uint64_t last_bit = 1U << 20U;
  return bit_cast<double>((bits_of(sum) + last_bit / 2) & ~(last_bit - 1));
}

}  // namespace puppi::detail
