// Walking particles together with their weights.
#pragma once

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <vector>

#include "puppi/detail/base/numbers.hpp"
#include "puppi/detail/base/require.hpp"
#include "puppi/detail/input/adapt.hpp"
#include "puppi/errors.hpp"
#include "puppi/result.hpp"

namespace puppi::detail {

/// Weights come as a Result, or as anything with a size and operator[].
inline const std::vector<double>& weight_column(const Result& result) { return result.weights; }
template <class Column>
const Column& weight_column(const Column& column) {
  return column;
}

template <class Column>
double checked_weight(const Column& column, std::size_t index) {
  const auto weight = static_cast<double>(column[index]);
  if (bits_of(weight) == 0) return 0;  // As most are.
  // CMS stores weights in few bits, which makes 0 into -0.0019.
  constexpr double packing = 0.005;
  if (is_finite(weight) && weight >= -packing && weight <= 1 + packing) {
    return std::clamp(weight, 0.0, 1.0);
  }
  refuse_value<InputError>("must lie in [0, 1], but is ", weight, index, "weight");
}

inline void check_momentum(const Particle& particle, std::size_t index) {
  require_not_negative<InputError>(particle.pt, index, "pt");
  if (particle.pt == 0) return;
  require_finite<InputError>(particle.eta, index, "eta");
  require_finite<InputError>(particle.phi, index, "phi");
  require_finite<InputError>(particle.mass, index, "mass");
}

inline void check_momentum(const CartesianParticle& particle, std::size_t index) {
  require_finite<InputError>(particle.px, index, "px");
  require_finite<InputError>(particle.py, index, "py");
  require_finite<InputError>(particle.pz, index, "pz");
  require_finite<InputError>(particle.e, index, "e");
}

inline bool has_pt(const Particle& particle) { return particle.pt > 0; }
inline bool has_pt(const CartesianParticle& p) { return p.px != 0 || p.py != 0; }

/// Calls visit(index, element, adapted element, weight) for each particle whose weight and pT are
/// above zero. Those of weight 0 are not even read, as BadParticles::drop leaves NaNs among them.
template <class Range, class Weights, class Visit>
void for_each_survivor(Range&& particles, const Weights& weights, Visit&& visit) {
  const auto& column = weight_column(weights);
  const auto size = static_cast<std::size_t>(std::size(column));
  std::size_t count = 0;
  for (auto&& element : particles) {
    const std::size_t index = count++;
    const double weight = index < size ? checked_weight(column, index) : 0;
    if (weight == 0) continue;
    const auto particle = adapt(element, index);
    check_momentum(particle, index);
    if (has_pt(particle)) visit(index, element, particle, weight);
  }
  if (count == size) return;
  throw InputError(
      "weights",
      printed("has %zu entries, but there are %zu particles: pass the particles that were weighted",
              size, count));
}

}  // namespace puppi::detail
