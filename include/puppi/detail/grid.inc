// Vector code of grid.hpp.

template <bool WithStrength>
Grid sort_into_cells(const Points& points, const Cells& cells, Arena& arena) {
  const std::size_t size = points.indices.size();
  const std::size_t cell_count = cells.rows() * cells.bins();
  auto* const starts = arena.take_zeroed<Index>(cell_count + 1);
  Grid grid{cells, size};
  grid.cells.starts = starts;
  grid.y = take_padded<std::int32_t>(size, arena);
  grid.phi = take_padded<std::int32_t>(size, arena);
  grid.eta = points.eta == points.y ? grid.y : take_padded<std::int32_t>(size, arena);
  if constexpr (WithStrength) grid.strength = take_padded<float>(size, arena);
  grid.index = arena.take<Index>(size);

  const Arena::Scope scope(arena);
  auto* const cell_of = arena.take<std::int32_t>(padded(size));
  for (std::size_t k = 0; k < size; k += lanes) {
    const Ints row = (load(points.y + k) - splat(cells.min_y)) >> cells.row_shift;
    const Ints bin = load(points.phi + k) >> cells.bin_shift;
    store(cell_of + k, (row << (turn_bits - cells.bin_shift)) | bin);
  }
  // Cell c counts in starts[c + 1], which holds its start while scattering, and so ends as its end.
  Index* const slots = starts + 1;
  for (std::size_t k = 0; k < size; ++k) ++slots[cell_of[k]];
  std::exclusive_scan(slots, slots + cell_count, slots, Index{0});
  if (grid.eta == grid.y) {
    scatter<WithStrength, false>(points, cell_of, slots, grid);
  } else {
    scatter<WithStrength, true>(points, cell_of, slots, grid);
  }
  return grid;
}

inline SourceGrid make_source_grid(Path /*path*/, const Points& points, double radius,
                                   Arena& arena) {
  if (points.indices.empty()) return {};
  return {
      sort_into_cells<true>(points, choose_cells(points, 0.5 * radius, 0.125 * radius, 8), arena)};
}

inline TargetGrid make_target_grid(Path /*path*/, const Points& points, double radius,
                                   Arena& arena) {
  if (points.indices.empty()) return {};
  // Eight neighbours along a row share most sources if they fill about a square.
  const double area = height_of(points) * unit * 2 * pi;
  const double side = std::sqrt(lanes * area / static_cast<double>(points.indices.size()));
  const double row_height =
      std::min(std::clamp(1.7 * side, radius / 4, 1.4 * radius), max_block_side);
  return {
      sort_into_cells<false>(points, choose_cells(points, row_height, row_height / 8, 0), arena),
      to_units(std::min(6 * radius, max_block_side))};
}
