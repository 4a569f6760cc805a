// The errors for input that cannot be weighted.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "puppi/call_options.hpp"
#include "puppi/detail/base/numbers.hpp"
#include "puppi/detail/input/event.hpp"
#include "puppi/errors.hpp"

namespace puppi::detail {

/// The problem reads "is <value><rule>".
[[noreturn]] PUPPI_DETAIL_COLD inline void refuse_particle(std::size_t index, const char* field,
                                                           const double& value,
                                                           const char* rule = "") {
  throw InputError(index, field, printed("is %s%s", to_text(value).c_str(), rule));
}

[[noreturn]] PUPPI_DETAIL_COLD inline void refuse_bad_particle(std::size_t index,
                                                               const Particle& p) {
  if (!is_finite(p.pt)) refuse_particle(index, "pt", p.pt);
  if (p.pt < 0) throw InputError(index, "pt", printed("is negative (%g)", p.pt));
  if (!has_zero_pt(p) && !is_finite(p.eta)) refuse_particle(index, "eta", p.eta);
  if (!is_finite(p.phi)) refuse_particle(index, "phi", p.phi);
  if (!is_finite(p.mass)) refuse_particle(index, "mass", p.mass);
  refuse_particle(index, "origin", static_cast<int>(p.origin),
                  ", not 0 (unknown), 1 (leading), 2 (pileup) or 3 (spectator)");
}

PUPPI_DETAIL_COMPILED_ONCE Particle checked(std::size_t index, const CartesianParticle& p,
                                            BadParticles rule) {
  if (is_finite(p.px) && is_finite(p.py) && is_finite(p.pz) && is_finite(p.e)) {
    return to_particle(p);
  }
  if (rule == BadParticles::drop) return {-1};
  if (!is_finite(p.px)) refuse_particle(index, "px", p.px);
  if (!is_finite(p.py)) refuse_particle(index, "py", p.py);
  if (!is_finite(p.pz)) refuse_particle(index, "pz", p.pz);
  refuse_particle(index, "e", p.e);
}

PUPPI_DETAIL_COMPILED_ONCE void check_pileup_count(const double& n_pileup) {
  if (is_finite(n_pileup) && n_pileup >= 0) return;
  throw InputError(
      "n_pileup", printed("is %s, but must be finite and not negative", to_text(n_pileup).c_str()));
}

PUPPI_DETAIL_COMPILED_ONCE void check_extra_chi2(Span<Chi2Term> terms, std::size_t particles) {
  if (!terms.empty() && terms.size() != particles) {
    throw InputError("extra_chi2",
                     printed("has %zu terms for %zu particles", terms.size(), particles));
  }
  for (std::size_t i = 0; i < terms.size(); ++i) {
    const auto& [chi2, ndf] = terms[i];
    if (!is_finite(chi2) || chi2 < 0) {
      refuse_particle(i, "extra_chi2.chi2", chi2, ", but must be finite and not negative");
    }
    if (ndf < (chi2 > 0 ? 1 : 0) || ndf > 1000) {
      refuse_particle(i, "extra_chi2.ndf", ndf,
                      chi2 > 0 ? ", but must be from 1 to 1000" : ", but must be from 0 to 1000");
    }
  }
}

PUPPI_DETAIL_COMPILED_ONCE void check_lengths(const Measurements& measurements,
                                              std::size_t particles) {
  for (const MeasurementColumn& column : measurement_columns) {
    const std::size_t size = (measurements.*column.values).size();
    if (size == 0 || size == particles) continue;
    throw InputError(column.name.data(),
                     printed("has %zu entries, but there are %zu particles", size, particles));
  }
}

/// The top bit says whether the value is infinite or, for an error, below 0. It has no comparison,
/// so that a compiler can do it in any vectors.
inline std::uint64_t unfit_bit(const double& value, bool is_error) {
  const auto bits = bit_cast<std::uint64_t>(value);
  const std::uint64_t magnitude = bits & ~sign_bit;
  const std::uint64_t not_finite = magnitude + (sign_bit - infinity_bits);
  const std::uint64_t negative = bits & (0 - magnitude) & (is_error ? sign_bit : 0);
  return (not_finite | negative) & ~(not_finite - 1) & sign_bit;
}

inline bool any_unfit(Span<double> values, bool is_error) {
  constexpr std::size_t block = 32;
  std::uint64_t found = 0;
  std::size_t i = 0;
  for (; i + block <= values.size(); i += block) {
    for (std::size_t k = 0; k < block; ++k) found |= unfit_bit(values[i + k], is_error);
  }
  for (; i < values.size(); ++i) found |= unfit_bit(values[i], is_error);
  return found != 0;
}

inline bool has_value(const Measurements& measurements, const MeasurementColumn& column,
                      std::size_t i) {
  const Span<double> values = measurements.*column.values;
  if (values.empty()) return false;
  return column.values == &Measurements::dz ? is_measured_dz(values[i]) : is_measured(values[i]);
}

PUPPI_DETAIL_COMPILED_ONCE Span<Particle> checked(Span<Particle> particles,
                                                  const Measurements& measurements,
                                                  BadParticles rule,
                                                  std::vector<Particle>& copied) {
  const auto reject = [&](std::size_t i, const MeasurementColumn& column) {
    if (!takes_part(particles[i])) return;
    const double& value = (measurements.*column.values)[i];
    if (rule == BadParticles::error) {
      refuse_particle(i, column.name.data(), value,
                      is_finite(value) ? ", but must not be negative: give NaN if it is not known"
                                       : ": give NaN if it is not known");
    }
    if (particles.data() != copied.data()) copied.assign(particles.begin(), particles.end());
    particles = copied;
    copied[i].pt = -1;
  };
  for (std::size_t c = 0; c < measurement_columns.size(); ++c) {
    const MeasurementColumn& column = measurement_columns[c];
    const Span<double> values = measurements.*column.values;
    const bool is_error = column.name.find("_error") != std::string_view::npos;
    if (!any_unfit(values, is_error)) continue;
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (unfit_bit(values[i], is_error) == 0) continue;
      // Beside a value that was not measured, files hold any mark for an error. PFNano's is -1.
      if (!is_error || has_value(measurements, measurement_columns[c - 1], i)) reject(i, column);
    }
  }
  return particles;
}

}  // namespace puppi::detail
