// Lists of particles, by their positions in the input.
#pragma once

#include <cstddef>
#include <cstdint>

#include "puppi/span.hpp"

namespace puppi::detail {

using Index = std::uint32_t;
using Indices = Span<Index>;

/// `bits` is not zero.
inline std::size_t trailing_zeros(std::uint64_t bits) {
#if defined(__GNUC__)
  return static_cast<std::size_t>(__builtin_ctzll(bits));
#else
  std::size_t count = 0;
  while ((bits >> count & 1U) == 0) ++count;
  return count;
#endif
}

inline std::size_t count_bits(std::uint64_t bits) {
#if defined(__GNUC__)
  return static_cast<std::size_t>(__builtin_popcountll(bits));
#else
  std::size_t count = 0;
  for (; bits != 0; bits &= bits - 1) ++count;
  return count;
#endif
}

/// && without a branch.
template <class... Conditions>
constexpr bool all_hold(Conditions... conditions) {
  return (... & static_cast<unsigned>(conditions)) != 0;
}

}  // namespace puppi::detail
