// The spatial index: points counting-sorted into cells, which are rows in y cut into bins in phi.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "puppi/detail/base/arena.hpp"
#include "puppi/detail/base/indices.hpp"
#include "puppi/detail/cones/points.hpp"
#include "puppi/detail/precision/bounds.hpp"
#include "puppi/detail/simd/paths.hpp"

namespace puppi::detail {

/// Lengths are in the units of fixed_point.hpp.
struct Cells {
  /// A point's row is found in single precision, so it may lie this far outside it.
  static constexpr double slack = 512;

  double bottom = 0;
  double row_height = 1;
  std::int32_t rows = 0;
  int bin_shift = turn_bits;
  /// Cell c holds the sorted points from starts[c] up to starts[c + 1].
  const Index* starts = nullptr;

  std::int32_t bins() const { return 1 << (turn_bits - bin_shift); }
  std::size_t count() const { return static_cast<std::size_t>(rows) << (turn_bits - bin_shift); }

  /// Rows start at multiples of their height, so that those of two grids line up.
  PUPPI_DETAIL_OUT_OF_LINE void set_rows(Interval y, double height) {
    row_height = height;
    bottom = std::floor(y.low / height) * height;
    rows = static_cast<std::int32_t>((y.high - bottom) / height) + 1;
  }

  /// The rows that hold all points from y.low to y.high are `first` and those before `end`.
  struct RowRange {
    std::int32_t first;
    std::int32_t end;
  };
  RowRange rows_for(Interval y) const {
    const auto row = [&](double place) {
      return static_cast<std::int32_t>(std::clamp<double>(place, 0, rows));
    };
    return {row((y.low - slack - bottom) / row_height),
            row((y.high + slack - bottom) / row_height + 1)};
  }
};

/// Points in the order of their cells, with one vector of padding after each column.
struct Grid {
  Cells cells;
  std::size_t size = 0;
  std::int32_t* y = nullptr;
  std::int32_t* phi = nullptr;
  std::int32_t* eta = nullptr;  ///< The same array as `y`, if the points' is.
  float* strength = nullptr;    ///< Sources only; not negative.
  /// A target's input index. A source's is seldom needed, and this is its place among the points.
  Index* index = nullptr;
};

/// The sources within reach of one row of targets, in the order of their bins. It runs on past the
/// seam at either end, so any block's neighbours lie side by side. Sources far from any cone
/// follow.
struct Strip {
  std::int32_t centre_y = 0;
  double half_height = -1;
  float* y = nullptr;  ///< From centre_y.
  std::int32_t* phi = nullptr;
  std::int32_t* eta = nullptr;  ///< From centre_y. Only if it differs from y.
  float* strength = nullptr;
  Index* starts = nullptr;  ///< Of its bins.
  Index* places = nullptr;  ///< Where each of those starts in the grid.

  /// The place in the grid of its k-th source.
  std::size_t place_of(std::size_t k) const {
    std::size_t bin = 0;
    while (starts[bin + 1] <= k) ++bin;
    return places[bin] + (k - starts[bin]);
  }
};

/// The neighbours. Their cells are numbered bin by bin, so that a strip takes one run from each.
struct SourceGrid : Grid {
  Index input_index(std::size_t place) const { return points[index[place]]; }

  Indices points;
  std::int32_t reach = 0;
  std::int32_t bins_past_seam = 0;
  Strip* strip = nullptr;  ///< The last one that was asked for.
};

/// The particles whose cones are wanted. Their cells are numbered row by row.
struct TargetGrid : Grid {
  std::int32_t max_block_width = 0;

  /// No target is closer to y = 0.
  double min_abs_y() const {
    double least = max_fixed_eta / unit;
    for (std::int32_t row = 0; row < cells.rows; ++row) {
      const Index* const start = cells.starts + std::ptrdiff_t{row} * cells.bins();
      if (start[0] == start[cells.bins()]) continue;
      least = std::min(least, std::abs(cells.bottom + (row + 0.5) * cells.row_height));
    }
    return least - cells.row_height / 2 - Cells::slack;
  }
};

}  // namespace puppi::detail

#define PUPPI_DETAIL_VECTOR_CODE "puppi/detail/cones/grid.inc"
#include "puppi/detail/simd/each_path.inc"

namespace puppi::detail {

/// Fills the grid's columns with the points in the order that grid.index has.
template <bool AreSources, bool WithEta>
void gather_points(Points points, Grid grid) {
  PUPPI_DETAIL_UNROLL_IN_CLING
  for (std::size_t place = 0; place < grid.size; ++place) {
    const Index k = grid.index[place];
    grid.y[place] = points.y[k];
    grid.phi[place] = points.phi[k];
    if constexpr (AreSources) grid.strength[place] = points.strength[k];
    if constexpr (!AreSources) grid.index[place] = points.indices[k];
    if constexpr (WithEta) grid.eta[place] = points.eta[k];
  }
}

template <class T>
T* take_padded(std::size_t size, Arena& arena) {
  T* const column = arena.take<T>(size + lanes);
  std::fill_n(column + size, lanes, T{});
  return column;
}

enum class Role { source, target };

PUPPI_DETAIL_OUT_OF_LINE inline Grid sort_into_cells(Simd simd, const Points& points,
                                                     const Cells& cells, Role role, Arena& arena) {
  const std::size_t size = points.indices.size();
  auto* const starts = arena.take_zeroed<Index>(cells.count() + 1);
  Grid grid{cells, size};
  grid.cells.starts = starts;
  grid.y = take_padded<std::int32_t>(size, arena);
  grid.phi = take_padded<std::int32_t>(size, arena);
  grid.eta = points.eta == points.y ? grid.y : take_padded<std::int32_t>(size, arena);
  if (role == Role::source) grid.strength = take_padded<float>(size, arena);
  grid.index = take_padded<Index>(size, arena);

  const Arena::Scope scope(arena);
  auto* const cell_of = arena.take<std::int32_t>(padded(size));
  const std::int32_t per_row = role == Role::source ? 1 : cells.bins();
  const std::int32_t per_bin = role == Role::source ? cells.rows : 1;
  with_path(simd, [&](auto path) { find_cells(path, points, cells, per_row, per_bin, cell_of); });

  // Each pass knows its addresses early, so that no load has to wait for a store.
  auto* const rank_in_cell = arena.take<Index>(size);
  PUPPI_DETAIL_UNROLL_IN_CLING
  for (std::size_t k = 0; k < size; ++k) rank_in_cell[k] = starts[cell_of[k]]++;
  Index before = 0;
  PUPPI_DETAIL_UNROLL_IN_CLING
  for (Index *start = starts, *last = starts + cells.count(); start <= last; ++start) {
    before += std::exchange(*start, before);
  }
  PUPPI_DETAIL_UNROLL_IN_CLING
  for (std::size_t k = 0; k < size; ++k) {
    grid.index[starts[cell_of[k]] + rank_in_cell[k]] = static_cast<Index>(k);
  }
  if (role == Role::source) {
    (grid.eta == grid.y ? gather_points<true, false> : gather_points<true, true>)(points, grid);
  } else {
    (grid.eta == grid.y ? gather_points<false, false> : gather_points<false, true>)(points, grid);
  }
  return grid;
}

/// Enough that no rounding can hide a neighbour; at most the whole range of y.
inline std::int32_t reach_of(double radius) {
  return to_units(std::min(radius + 2 * rapidity_error, 2 * max_fixed_eta + 1));
}

/// Three such rows span a cone's reach, so a strip has no more rows than it needs.
inline double finest_row(double radius) {
  return std::max((reach_of(radius) + 4 * Cells::slack) / 3, 0x1p15);
}

/// A turn in phi has at most 2^bin_bits bins.
PUPPI_DETAIL_OUT_OF_LINE inline SourceGrid make_source_grid(Simd simd, const Points& points,
                                                            double radius, Arena& arena,
                                                            int bin_bits = 13) {
  const std::size_t size = points.indices.size();
  if (size == 0) return {};
  const Interval y = with_path(simd, [&](auto path) { return range_in_y(path, points); });
  const std::int32_t reach = reach_of(radius);
  Cells cells;
  cells.set_rows(y, finest_row(radius));
  cells.bin_shift = std::clamp(std::ilogb(reach / 3.0), turn_bits - bin_bits, turn_bits);
  // Cells grow where they would far outnumber the points, so empty space costs nothing.
  while (cells.count() > size + 512) {
    const bool narrow =
        cells.bin_shift < turn_bits && (1 << cells.bin_shift) < 2 * cells.row_height;
    if (narrow) ++cells.bin_shift;
    if (!narrow) cells.set_rows(y, 3 * cells.row_height);
  }
  SourceGrid grid{sort_into_cells(simd, points, cells, Role::source, arena), points.indices, reach};
  if (radius > max_fast_radius) return grid;

  grid.bins_past_seam = (reach >> cells.bin_shift) + 1;
  const Index* const starts = grid.cells.starts;
  const auto past_seam = static_cast<std::size_t>(grid.bins_past_seam * std::int64_t{cells.rows});
  const std::size_t room = 2 * size + starts[past_seam] - starts[cells.count() - past_seam] + lanes;
  grid.strip = arena.take<Strip>(1);
  grid.strip->y = arena.take<float>(room);
  grid.strip->phi = arena.take<std::int32_t>(room);
  if (grid.eta != grid.y) grid.strip->eta = arena.take<std::int32_t>(room);
  grid.strip->strength = arena.take<float>(room);
  grid.strip->places = arena.take<Index>(3 * static_cast<std::size_t>(cells.bins()));
  grid.strip->starts = arena.take<Index>(3 * static_cast<std::size_t>(cells.bins()) + 1);
  return grid;
}

PUPPI_DETAIL_OUT_OF_LINE inline TargetGrid make_target_grid(Simd simd, const Points& points,
                                                            double radius, Arena& arena,
                                                            double tallest_row = max_row_height) {
  const auto size = static_cast<double>(points.indices.size());
  if (size == 0) return {};
  const Interval y = with_path(simd, [&](auto path) { return range_in_y(path, points); });
  // Eight neighbours along a row share most sources if they fill about a square.
  const double side = std::sqrt(lanes * (y.high - y.low) * full_turn / size);
  const double fine = finest_row(radius);
  const double fine_rows = std::floor(std::min(side / fine + 0.5, tallest_row / unit / fine));
  Cells cells;
  cells.set_rows(y, fine * std::max(fine_rows, 1.0));
  cells.bin_shift = turn_bits - std::clamp(std::ilogb(size / cells.rows), 3, 13);
  return {sort_into_cells(simd, points, cells, Role::target, arena),
          to_units(std::min(4 * radius, 2.0))};
}

}  // namespace puppi::detail
