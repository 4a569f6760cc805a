// The input rules: one pass that checks the particles and lists them by origin.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <string>
#include <utility>

#include "puppi/config.hpp"
#include "puppi/detail/arena.hpp"
#include "puppi/detail/indices.hpp"
#include "puppi/detail/numbers.hpp"
#include "puppi/errors.hpp"
#include "puppi/particle.hpp"
#include "puppi/span.hpp"

namespace puppi::detail {

/// Only particles that take part, the valid ones with pT > 0, are in the lists and the bounds.
struct Event {
  Span<Particle> particles;
  Indices unknown;
  Indices leading;
  Indices pileup;
  Indices spectators;
  std::size_t bad_particles = 0;
  double min_pt = 0;
  double max_pt = 0;
  double max_abs_eta = 0;
  double max_abs_phi = 0;
  double max_abs_mass = 0;
};

inline bool is_valid(Origin origin) { return static_cast<unsigned>(origin) < 4; }
inline bool has_zero_pt(const Particle& p) { return magnitude_bits(p.pt) == 0; }

inline bool is_bad(const Particle& p) {
  if (has_zero_pt(p)) return !is_finite(p.phi) || !is_finite(p.mass) || !is_valid(p.origin);
  return bits_of(p.pt) >= infinity_bits || !is_finite(p.eta) || !is_finite(p.phi) ||
         !is_finite(p.mass) || !is_valid(p.origin);
}

using NamedValue = std::pair<const char*, const double*>;

inline void require_finite(std::size_t index, std::initializer_list<NamedValue> fields) {
  for (const auto& [name, value] : fields) {
    if (!is_finite(*value)) throw InputError(index, name, "is " + to_text(*value));
  }
}

[[noreturn]] inline void throw_bad_particle(std::size_t index, const Particle& p) {
  require_finite(index, {{"pt", &p.pt}});
  if (p.pt < 0) throw InputError(index, "pt", "is negative (" + to_text(p.pt) + ")");
  if (!has_zero_pt(p)) require_finite(index, {{"eta", &p.eta}});
  require_finite(index, {{"phi", &p.phi}, {"mass", &p.mass}});
  throw InputError(index, "origin",
                   "is " + std::to_string(static_cast<int>(p.origin)) +
                       ", not 0 (unknown), 1 (leading), 2 (pileup) or 3 (spectator)");
}

/// Lists the particles that `takes_part` accepts. Returns false if one of those needs a closer
/// look.
template <class TakesPart>
bool list_by_origin(Event& event, const std::array<Index*, 4>& lists, TakesPart takes_part) {
  std::array<Index*, 4> ends = lists;
  // A negative pT has the top bit set, so one upper bound finds it with the NaNs and infinities.
  std::uint64_t min_pt = infinity_bits - 1;
  std::uint64_t max_pt = 0;
  std::uint64_t max_eta = 0;
  std::uint64_t max_phi = 0;
  std::uint64_t max_mass = 0;
  unsigned origins = 0;
  const Span<Particle> particles = event.particles;
  for (Index i = 0; i < particles.size(); ++i) {
    const Particle& p = particles[i];
    if (!takes_part(i)) continue;
    min_pt = std::min(min_pt, bits_of(p.pt));
    max_pt = std::max(max_pt, bits_of(p.pt));
    max_eta = std::max(max_eta, magnitude_bits(p.eta));
    max_phi = std::max(max_phi, magnitude_bits(p.phi));
    max_mass = std::max(max_mass, magnitude_bits(p.mass));
    const auto origin = static_cast<unsigned>(p.origin);
    origins |= origin;
    *ends[origin & 3U]++ = i;
  }
  if (min_pt == 0 || origins > 3) return false;
  if (std::max({max_pt, max_eta, max_phi, max_mass}) >= infinity_bits) return false;

  const auto list = [&](Origin origin) {
    const auto k = static_cast<std::size_t>(origin);
    return Indices(lists[k], static_cast<std::size_t>(ends[k] - lists[k]));
  };
  event.unknown = list(Origin::unknown);
  event.leading = list(Origin::leading);
  event.pileup = list(Origin::pileup);
  event.spectators = list(Origin::spectator);
  event.min_pt = bit_cast<double>(min_pt);
  event.max_pt = bit_cast<double>(max_pt);
  event.max_abs_eta = bit_cast<double>(max_eta);
  event.max_abs_phi = bit_cast<double>(max_phi);
  event.max_abs_mass = bit_cast<double>(max_mass);
  return true;
}

/// Starts the arena afresh. The event points into it and into `particles`.
inline Event read_event(Span<Particle> particles, BadParticles bad_particles, Arena& arena) {
  constexpr std::size_t max_particles = std::size_t{1} << 30U;
  if (particles.size() > max_particles) {
    throw InputError("the event", "has more than 2^30 particles");
  }
  constexpr std::size_t bytes_per_particle = 192;
  arena.reset(bytes_per_particle * particles.size() + 16384);

  Event event;
  event.particles = particles;
  std::array<Index*, 4> lists{};
  for (Index*& list : lists) list = arena.take<Index>(particles.size());
  if (list_by_origin(event, lists, [](Index /*i*/) { return true; })) return event;

  list_by_origin(event, lists, [&](Index i) {
    if (!is_bad(particles[i])) return !has_zero_pt(particles[i]);
    if (bad_particles == BadParticles::error) throw_bad_particle(i, particles[i]);
    ++event.bad_particles;
    return false;
  });
  return event;
}

inline Indices concatenate(std::initializer_list<Indices> lists, Arena& arena) {
  std::size_t size = 0;
  for (const Indices list : lists) size += list.size();
  auto* const all = arena.take<Index>(size);
  Index* end = all;
  for (const Indices list : lists) end = std::copy(list.begin(), list.end(), end);
  return {all, size};
}

inline Indices all_but_spectators(const Event& event, Arena& arena) {
  return concatenate({event.unknown, event.leading, event.pileup}, arena);
}

}  // namespace puppi::detail
