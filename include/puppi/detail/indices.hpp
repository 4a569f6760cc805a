// Lists of particles, by their positions in the input.
#pragma once

#include <cstddef>
#include <cstdint>

#include "puppi/detail/arena.hpp"
#include "puppi/span.hpp"

namespace puppi::detail {

using Index = std::uint32_t;
using Indices = Span<Index>;

/// Has no branch on `keep`, whose answers a processor cannot predict.
template <class Keep>
Indices filter(Indices from, Arena& arena, Keep keep) {
  auto* kept = arena.take<Index>(from.size());
  std::size_t count = 0;
  for (const Index i : from) {
    kept[count] = i;
    count += static_cast<std::size_t>(keep(i));
  }
  return {kept, count};
}

/// && without a branch.
template <class... Conditions>
constexpr bool all_hold(Conditions... conditions) {
  return (... & static_cast<unsigned>(conditions)) != 0;
}

}  // namespace puppi::detail
