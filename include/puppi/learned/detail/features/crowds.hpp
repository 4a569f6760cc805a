// Keeps the cost of the cones linear in events far more crowded than any of the training.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "puppi/detail/base/arena.hpp"
#include "puppi/detail/cones/grid.hpp"
#include "puppi/learned/detail/features/definitions.hpp"

namespace puppi::detail {

/// No proton collision has a tenth as many leading tracks.
inline constexpr std::size_t most_unmerged_tracks = 8000;

/// One point for each cell of 0.1 x 0.1 that has any, with their pT and at their centre. Its
/// indices mean nothing.
PUPPI_DETAIL_OUT_OF_LINE inline Points merged(const Points& points, Arena& arena) {
  constexpr int cell_bits = turn_bits - 6;
  constexpr std::size_t slots = full_turn >> cell_bits;
  constexpr std::int32_t half_rings = 104;
  static_assert(half_rings * unit * (1 << cell_bits) > learned::max_abs_eta);
  struct Cell {
    double pt, eta, phi;
  };
  constexpr std::size_t n_cells = slots * 2 * half_rings;
  auto* const cells = arena.take_zeroed<Cell>(n_cells);
  for (std::size_t k = 0; k < points.indices.size(); ++k) {
    const auto ring =
        static_cast<std::size_t>(points.eta[k] + (half_rings << cell_bits)) >> cell_bits;
    Cell& cell = cells[ring * slots + static_cast<std::size_t>(points.phi[k] >> cell_bits)];
    const double pt = points.strength[k];
    cell = {cell.pt + pt, cell.eta + pt * points.eta[k], cell.phi + pt * points.phi[k]};
  }
  const auto size = static_cast<std::size_t>(
      std::remove_if(cells, cells + n_cells, [](const Cell& cell) { return cell.pt == 0; }) -
      cells);
  Points result{{points.indices.data(), size}};
  result.y = result.eta = arena.take<std::int32_t>(padded(size));
  result.phi = arena.take<std::int32_t>(padded(size));
  result.strength = arena.take<float>(padded(size));
  for (std::size_t k = 0; k < padded(size); ++k) {
    const Cell& cell = cells[std::min(k, size - 1)];
    result.eta[k] = static_cast<std::int32_t>(cell.eta / cell.pt);
    result.phi[k] = static_cast<std::int32_t>(cell.phi / cell.pt);
    result.strength[k] = static_cast<float>(cell.pt);
  }
  return result;
}

/// Each bin of a strip costs as much as several pairs, so few sources get few bins.
PUPPI_DETAIL_OUT_OF_LINE inline SourceGrid grid_for_features(Simd simd, const Points& sources,
                                                             double radius, Arena& arena) {
  const int bits = std::ilogb(4 * static_cast<double>(sources.indices.size()) + 1) / 2;
  return make_source_grid(simd, sources, radius, arena, std::clamp(bits, 3, 13));
}

}  // namespace puppi::detail
