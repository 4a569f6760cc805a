// A metric on the vector kernel. Pairs too close to an edge of the cone for single precision to
// place are handed to ExactMetric, so membership is always that of double precision.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>

#include "puppi/detail/cone_kernel.hpp"
#include "puppi/detail/exact_metric.hpp"
#include "puppi/detail/grid.hpp"
#include "puppi/detail/numbers.hpp"
#include "puppi/detail/points.hpp"
#include "puppi/detail/slabs.hpp"

namespace puppi::detail {

/// How the term falls with distance: the powers 1 and 2 need no logarithm.
enum class Falloff { inverse, inverse_square, general };

inline Falloff falloff_of(const Metric& metric) {
  if (metric.distance_power == 1) return Falloff::inverse;
  if (metric.distance_power == 2) return Falloff::inverse_square;
  return Falloff::general;
}

inline bool has_plain_pt_power(const Metric& metric) {
  return metric.pt_power == 1 || metric.pt_power == 2;
}

/// Each coordinate is rounded by half a unit, so a distance is within sqrt(2) units.
inline constexpr double distance_error = 1.5 * unit;

/// The largest |ln| of a term's factor for the distance.
inline double log_falloff_range(const ExactMetric& exact) {
  return exact.metric().distance_power * std::max(-std::log(exact.inner_radius()), 3.2);
}

/// How far the vector kernel's alpha can be from the exact one.
inline double vector_alpha_error(const ExactMetric& exact) {
  const Metric& metric = exact.metric();
  double error = 2e-6 + metric.distance_power * distance_error / exact.inner_radius();
  if (falloff_of(metric) == Falloff::general) error += 3e-7 * log_falloff_range(exact);
  if (!has_plain_pt_power(metric)) error += 3e-7 * exact.log_strength_range();
  return error;
}

/// Whether floats and fixed-point coordinates can hold everything that the sums meet.
inline bool suits_vector_kernel(const ExactMetric& exact, const Event& event) {
  const bool in_range = exact.outer_radius() <= max_grid_radius && exact.inner_radius() >= 1e-4 &&
                        event.min_pt >= 1e-30 && event.max_pt <= 1e30 &&
                        exact.log_strength_range() <= 44 && log_falloff_range(exact) <= 22;
  if (!in_range || vector_alpha_error(exact) > 5e-5) return false;
  // Further out, a double's own rounding of the rapidity exceeds rapidity_error.
  if (exact.in_rapidity() && event.max_abs_eta > 1e9) return false;
  if (!exact.in_rapidity() || event.max_abs_mass <= max_mass_over_pt * event.min_pt) return true;
  for (const Indices list : {event.unknown, event.leading, event.pileup}) {
    for (const Index i : list) {
      const Particle& p = event.particles[i];
      if (std::abs(p.mass) > max_mass_over_pt * p.pt) return false;
    }
  }
  return true;
}

/// Squared distances in units, as the bits of floats, which are ordered as the floats are.
struct Ring {
  std::int32_t inner;
  std::int32_t outer;
};

/// The cone, narrowed (side = -1) to the pairs surely in it, or widened (+1) to all that may be.
inline Ring make_ring(const ExactMetric& exact, double side) {
  const auto bits = [](double radius, double margin) {
    const double units = std::max(radius + margin, 0.0) / unit;
    return bit_cast<std::int32_t>(static_cast<float>(units * units));
  };
  const auto margin = [](double radius) { return distance_error + 3e-7 * radius; };
  const double outer_margin =
      margin(exact.outer_radius()) + (exact.in_rapidity() ? rapidity_error : 0.0);
  const std::int32_t inner = bits(exact.inner_radius(), -side * margin(exact.inner_radius()));
  const std::int32_t outer = bits(exact.outer_radius(), side * outer_margin);
  return {inner, exact.in_rapidity() ? outer : std::max(inner, outer)};
}

/// The pairs of one run that lie on an edge, and what the referee has added for them so far.
struct EdgePairs {
  struct Pair {
    Index source;
    unsigned target_lanes;
  };
  std::array<Pair, max_run> pairs;
  std::array<float, lanes> sums;

  void settle(std::size_t count, const ExactMetric& exact, const Index* targets,
              std::size_t target_count) {
    for (std::size_t k = 0; k < count; ++k) {
      for (std::size_t lane = 0; lane < target_count; ++lane) {
        if ((pairs[k].target_lanes >> lane & 1U) == 0) continue;
        sums[lane] += static_cast<float>(exact.term(targets[lane], pairs[k].source));
      }
    }
  }
};

}  // namespace puppi::detail

#define PUPPI_DETAIL_VECTOR_CODE "puppi/detail/vector_metric.inc"
#include "puppi/detail/simd/each_path.inc"

namespace puppi::detail {

/// Sets alphas[i] for each target i. The event must suit the vector kernel.
inline void compute_vector_alphas(Simd simd, const ExactMetric& exact, const Event& event,
                                  Indices sources, Indices targets, double* alphas, Arena& arena) {
  const double reach =
      exact.in_rapidity() ? max_grid_radius + max_rapidity_shift : exact.outer_radius() + 1e-3;
  for_each_slab(event, std::array<Indices, 1>{sources}, targets, reach, arena,
                [&](double eta_origin, const std::array<Indices, 1>& near, Indices own) {
                  const Frame frame{eta_origin, exact.in_rapidity()};
                  with_path(simd, [&](auto path) {
                    slab_alphas(path, exact, event, frame, near[0], own, alphas, arena);
                  });
                });
}

}  // namespace puppi::detail
