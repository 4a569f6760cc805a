// An event once it has been read, and the rules for which particles take part in it.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "puppi/call_options.hpp"
#include "puppi/config.hpp"
#include "puppi/detail/base/arena.hpp"
#include "puppi/detail/base/indices.hpp"
#include "puppi/detail/base/numbers.hpp"
#include "puppi/detail/base/particle_set.hpp"
#include "puppi/detail/steps/pairs.hpp"
#include "puppi/particle.hpp"
#include "puppi/result.hpp"
#include "puppi/span.hpp"
#include "puppi/warnings.hpp"

namespace puppi::detail {

/// The particles in single precision and fixed point, by input index. They are padded to whole
/// words of a ParticleSet. An outlier's pT and eta are clamped, and its mass is 0.
struct Columns {
  float* pt = nullptr;
  float* mass = nullptr;
  std::int32_t* eta = nullptr;
  std::int32_t* phi = nullptr;  ///< From 0 to full_turn - 1.
  float* max_pt_in_word = nullptr;
};

/// Only particles that take part are in the sets and the bounds.
struct Event {
  Span<Particle> particles;
  Simd simd = Simd::portable;
  Columns columns;

  std::array<ParticleSet, 4> by_origin;
  ParticleSet outliers;
  bool has_outliers = false;
  bool has_masses = false;
  std::size_t bad_particles = 0;

  /// These may be rounded outwards, by up to a part in a million.
  double min_pt = unbounded;
  double max_pt = 0;
  double max_abs_eta = 0;

  /// Set by with_eta_as_rapidity, which leaves eta' in the columns.
  const std::int32_t* given_y = nullptr;

  double eta(std::size_t i) const {
    return given_y ? eta_from_rapidity(particles[i]) : particles[i].eta;
  }
  const ParticleSet& of(Origin origin) const { return by_origin[static_cast<std::size_t>(origin)]; }
  ParticleSet no_particles(Arena& arena) const {
    return ParticleSet::among(particles.size(), arena);
  }
};

inline constexpr std::array<Origin, 4> all_origins = {Origin::unknown, Origin::leading,
                                                      Origin::pileup, Origin::spectator};

inline bool is_valid(Origin origin) { return static_cast<unsigned>(origin) < all_origins.size(); }
inline bool has_zero_pt(const Particle& p) { return magnitude_bits(p.pt) == 0; }

inline bool is_bad(const Particle& p) {
  if (!is_finite(p.phi) || !is_finite(p.mass) || !is_valid(p.origin)) return true;
  return !has_zero_pt(p) && (bits_of(p.pt) >= infinity_bits || !is_finite(p.eta));
}

inline bool takes_part(const Particle& p) { return !is_bad(p) && !has_zero_pt(p); }

/// The reason as far as the particle alone decides it; `weighted` for an unknown one.
inline Reason reason_by_origin(const Particle& p) {
  if (is_bad(p)) return Reason::bad_particle;
  if (has_zero_pt(p)) return Reason::zero_pt;
  if (p.origin == Origin::leading) return Reason::leading_track;
  if (p.origin == Origin::pileup) return Reason::pileup_track;
  return p.origin == Origin::spectator ? Reason::spectator : Reason::weighted;
}

PUPPI_DETAIL_COLD inline void add_warning(Warning warning, std::vector<Warning>& warnings) {
  warnings.push_back(warning);
}

// These are in read_event.hpp, checks.hpp and mistakes.hpp. Bad input throws InputError.

/// Starts the arena afresh. The event points into it and into `particles`.
PUPPI_DETAIL_COMPILED_ONCE Event read_event(Span<Particle> particles, BadParticles rule,
                                            Arena& arena, Simd simd = best_simd());
/// Leaves every weight 0, and no diagnostics.
PUPPI_DETAIL_COMPILED_ONCE void clear_for(const Event& event, Result& result);
/// Checks before converting, so that the error names the field as the user gave it.
PUPPI_DETAIL_COMPILED_ONCE Particle checked(std::size_t index, const CartesianParticle& p,
                                            BadParticles rule);
PUPPI_DETAIL_COMPILED_ONCE void check_pileup_count(const double& n_pileup);
PUPPI_DETAIL_COMPILED_ONCE void check_extra_chi2(Span<Chi2Term> terms, std::size_t particles);
PUPPI_DETAIL_COMPILED_ONCE void check_lengths(const Measurements& measurements,
                                              std::size_t particles);
/// The particles again, or under BadParticles::drop perhaps a copy of them in `copied`, in which
/// those with a bad measurement are bad themselves.
PUPPI_DETAIL_COMPILED_ONCE Span<Particle> checked(Span<Particle> particles,
                                                  const Measurements& measurements,
                                                  BadParticles rule, std::vector<Particle>& copied);
PUPPI_DETAIL_COMPILED_ONCE void warn_of_input(const Event& event, double n_pileup,
                                              bool needs_pileup_tracks, Arena& arena,
                                              std::vector<Warning>& warnings);
/// Follows warn_of_input, for a weighter that reads them.
PUPPI_DETAIL_COMPILED_ONCE void warn_of_measurements(const Event& event, double n_pileup,
                                                     const Measurements& measurements, Arena& arena,
                                                     std::vector<Warning>& warnings);

}  // namespace puppi::detail
