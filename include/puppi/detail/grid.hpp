// The spatial index: points counting-sorted into rows in y, and along each row into bins in phi.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "puppi/detail/arena.hpp"
#include "puppi/detail/indices.hpp"
#include "puppi/detail/points.hpp"
#include "puppi/detail/simd/paths.hpp"

namespace puppi::detail {

/// Cells are 2^row_shift units high and 2^bin_shift wide, numbered row by row.
struct Cells {
  std::int32_t min_y = 0;
  std::uint32_t height = 0;  ///< From the lowest point to the highest.
  int row_shift = 0;
  int bin_shift = turn_bits;
  /// Cell c holds the sorted points from starts[c] up to starts[c + 1].
  const Index* starts = nullptr;

  std::size_t rows() const { return std::size_t{height >> row_shift} + 1; }
  std::size_t bins() const { return std::size_t{1} << (turn_bits - bin_shift); }
};

/// The shift of the largest power of two units that is not above `length`, within sane limits.
inline int shift_for(double length) { return std::clamp(std::ilogb(length / unit), 16, turn_bits); }

inline std::uint32_t height_of(const Points& points) {
  return static_cast<std::uint32_t>(std::int64_t{points.max_y} - points.min_y);
}

/// Cells of about the wished size, or larger where they would outnumber the points. They are at
/// most `flatness` times as high as wide when they grow.
inline Cells choose_cells(const Points& points, double row_height, double bin_width, int flatness) {
  Cells cells;
  cells.min_y = points.min_y;
  cells.height = height_of(points);
  cells.row_shift = shift_for(row_height);
  cells.bin_shift = shift_for(bin_width);
  while (cells.rows() * cells.bins() > points.indices.size() + 128) {
    const bool flat_enough =
        (std::int64_t{flatness} << cells.bin_shift) <= (1LL << cells.row_shift);
    ++(flat_enough && cells.bin_shift < turn_bits ? cells.bin_shift : cells.row_shift);
  }
  return cells;
}

/// A neighbour, as the kernel reads it.
struct Source {
  std::int32_t y;
  std::int32_t phi;
  float strength;
  std::int32_t eta;
  Index index;
};

struct SourceGrid {
  Cells cells;
  const Source* sources = nullptr;  ///< Null if there are none.
};

/// The particles whose cones are wanted, in columns with one vector of padding.
struct TargetGrid {
  Cells cells;
  std::size_t size = 0;
  std::int32_t* y = nullptr;
  std::int32_t* phi = nullptr;
  std::int32_t* eta = nullptr;
  Index* index = nullptr;
  /// A block that stretched further in phi would cost more than two.
  std::int32_t max_block_width = 0;
};

}  // namespace puppi::detail

#define PUPPI_DETAIL_VECTOR_CODE "puppi/detail/grid.inc"
#include "puppi/detail/simd/each_path.inc"
