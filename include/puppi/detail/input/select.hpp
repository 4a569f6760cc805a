// Choosing particles by origin, pT and eta.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "puppi/detail/base/particle_set.hpp"
#include "puppi/detail/input/event.hpp"
#include "puppi/detail/precision/fixed_point.hpp"
#include "puppi/detail/settings/plan.hpp"
#include "puppi/detail/simd/paths.hpp"

namespace puppi::detail {

/// The limits of a selection, rounded as the columns are.
struct RoughLimits {
  std::int32_t min_pt_bits;
  std::int32_t from;
  std::int32_t to;
};

/// For one word of a set: the particles that may pass, and whether any is too close to a limit to
/// be sure of.
struct Passing {
  std::uint64_t bits;
  bool is_doubtful;
};

}  // namespace puppi::detail

#define PUPPI_DETAIL_VECTOR_CODE "puppi/detail/input/select.inc"
#include "puppi/detail/simd/each_path.inc"

namespace puppi::detail {

/// Those of `among` within the band that have at least this pT. The columns decide nearly all, and
/// double precision the few that they leave on a limit.
PUPPI_DETAIL_OUT_OF_LINE inline ParticleSet choose(const Event& event, const ParticleSet& among,
                                                   double min_pt, Band band, Arena& arena) {
  const RoughLimits limits{min_pt > 0 ? bit_cast<std::int32_t>(clamped_to_float(min_pt)) : 0,
                           band.from > 0 ? eta_in_units(band.from) : -2, eta_in_units(band.to)};
  ParticleSet chosen = event.no_particles(arena);
  for (std::size_t w = 0; w < among.word_count; ++w) {
    const auto hardest = bit_cast<std::int32_t>(event.columns.max_pt_in_word[w]);
    if (among.words[w] == 0 || hardest < limits.min_pt_bits) continue;
    const std::size_t first = w * ParticleSet::word_size;
    const Passing passing = with_path(
        event.simd, [&](auto path) { return test_word(path, event.columns, first, limits); });
    chosen.words[w] = among.words[w] & passing.bits;
    if (!passing.is_doubtful) continue;
    for (std::uint64_t left = chosen.words[w]; left != 0; left &= left - 1) {
      const std::size_t i = first + trailing_zeros(left);
      if (event.particles[i].pt < min_pt || !band.contains(event.eta(i))) chosen.remove(i);
    }
  }
  return chosen;
}

/// All the particles whose origin has accepts(setting, origin).
template <class Setting>
ParticleSet by_origin(const Event& event, bool (*accepts)(Setting, Origin), Setting setting,
                      Arena& arena) {
  ParticleSet set = event.no_particles(arena);
  for (const Origin origin : all_origins) {
    if (accepts(setting, origin)) set.add(event.of(origin));
  }
  return set;
}

PUPPI_DETAIL_OUT_OF_LINE inline std::size_t size_of(const Event& event, const ParticleSet& set) {
  return with_path(event.simd, [&](auto path) { return count_members(path, set); });
}

/// The members in input order, followed by room for one vector.
PUPPI_DETAIL_OUT_OF_LINE inline Indices list_of(const Event& event, const ParticleSet& set,
                                                Arena& arena) {
  return with_path(event.simd, [&](auto path) { return list_members(path, set, arena); });
}

PUPPI_DETAIL_OUT_OF_LINE inline void* pack_column(const Event& event, const ParticleSet& set,
                                                  std::size_t count, const void* column,
                                                  Arena& arena) {
  auto* const values = arena.take<char>(4 * (count + lanes));
  with_path(event.simd, [&](auto path) { pack_members(path, set, column, values); });
  for (std::size_t k = count; count > 0 && k < count + lanes; ++k) {
    std::memcpy(values + 4 * k, values + 4 * (count - 1), 4);
  }
  return values;
}

/// The 32-bit values of a column at the `count` members of a set, followed by one vector that
/// repeats the last.
template <class T>
T* values_at(const Event& event, const ParticleSet& set, std::size_t count, const T* column,
             Arena& arena) {
  static_assert(sizeof(T) == 4);
  return static_cast<T*>(pack_column(event, set, count, column, arena));
}

}  // namespace puppi::detail
