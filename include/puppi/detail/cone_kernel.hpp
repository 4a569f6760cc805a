// The one cone-sum kernel. Eight nearby targets sit in the lanes, and each source near them is
// broadcast in turn, so there is no horizontal sum and no ragged end of a loop.
//
// To use it, in vector code:
//   for (TargetBlock block{}; next_block(targets, block);) {
//     MySums sums;  // add(source, delta_y, delta_phi) and end_run()
//     visit_cones(sources, block, radius, sums);
//     // Lane k < block.count belongs to particle block.index[k].
//   }
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "puppi/detail/grid.hpp"
#include "puppi/detail/points.hpp"
#include "puppi/detail/simd/paths.hpp"

namespace puppi::detail {

/// The most sources between two calls of end_run. A float sum that is set aside then stays
/// accurate.
inline constexpr std::size_t max_run = 128;

/// Sources that are adjacent in memory, and the turn to add to a target's phi to meet them.
struct Run {
  Index first;
  Index last;
  std::int32_t phi_shift;
};

/// The box around a block's targets.
struct Box {
  std::int32_t min_y;
  std::int32_t max_y;
  std::int32_t min_phi;
  std::int32_t max_phi;
};

/// A row's share of what lies within `reach` units of the box: one run, or up to three at the seam.
PUPPI_DETAIL_INLINE std::size_t find_runs(const Cells& cells, std::int64_t row, const Box& box,
                                          std::int32_t reach, Run* runs) {
  const std::int64_t bottom = cells.min_y + (row << cells.row_shift);
  const std::int64_t top = bottom + (std::int64_t{1} << cells.row_shift);
  const std::int64_t gap = std::max({bottom - box.max_y, box.min_y - top, std::int64_t{0}});
  const auto half_chord = static_cast<std::int32_t>(
      std::sqrt(std::abs(static_cast<float>(std::int64_t{reach} * reach - gap * gap))));
  const std::int32_t from = box.min_phi - half_chord;
  const std::int32_t to = box.max_phi + half_chord;

  const Index* starts = cells.starts + static_cast<std::size_t>(row) * cells.bins();
  const auto run = [&](std::int32_t low, std::int32_t high, std::int32_t phi_shift) {
    return Run{starts[low >> cells.bin_shift], starts[(high >> cells.bin_shift) + 1], phi_shift};
  };
  std::size_t count = 0;
  runs[count++] = run(std::max(from, 0), std::min(to, full_turn - 1), 0);
  if (from < 0) runs[count++] = run(from + full_turn, full_turn - 1, full_turn);
  if (to >= full_turn) runs[count++] = run(0, to - full_turn, -full_turn);
  return count;
}

}  // namespace puppi::detail

#define PUPPI_DETAIL_VECTOR_CODE "puppi/detail/cone_kernel.inc"
#include "puppi/detail/simd/each_path.inc"
