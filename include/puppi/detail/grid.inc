// Vector code of grid.hpp.

/// Sets cells.starts, and returns each point's place in the sorted order.
inline const std::int32_t* sort_into_cells(const Points& points, Cells& cells, Arena& arena) {
  const std::size_t size = points.indices.size();
  auto* const places = arena.take<std::int32_t>(padded(size));
  for (std::size_t k = 0; k < size; k += lanes) {
    const Ints row = (load(points.y + k) - splat(cells.min_y)) >> cells.row_shift;
    const Ints bin = load(points.phi + k) >> cells.bin_shift;
    store(places + k, (row << (turn_bits - cells.bin_shift)) | bin);
  }

  // Cell c counts in slot c + 1, which holds its start during the last pass, and so ends as its
  // end.
  const std::size_t count = cells.rows() * cells.bins();
  auto* const starts = arena.take_zeroed<Index>(count + 1);
  Index* const slots = starts + 1;
  for (std::size_t k = 0; k < size; ++k) ++slots[places[k]];
  Index total = 0;
  for (std::size_t cell = 0; cell < count; ++cell) {
    const Index in_cell = slots[cell];
    slots[cell] = total;
    total += in_cell;
  }
  for (std::size_t k = 0; k < size; ++k) places[k] = static_cast<std::int32_t>(slots[places[k]]++);
  cells.starts = starts;
  return places;
}

inline SourceGrid make_source_grid(Path /*path*/, const Points& points, double radius,
                                   Arena& arena) {
  if (points.indices.empty()) return {};
  Cells cells = choose_cells(points, 0.7 * radius, 0.17 * radius, 8);
  auto* const sources = arena.take<Source>(points.indices.size());
  const std::int32_t* places = sort_into_cells(points, cells, arena);
  for (std::size_t k = 0; k < points.indices.size(); ++k) {
    sources[places[k]] = {points.y[k], points.phi[k], points.strength[k], points.eta[k],
                          points.indices[k]};
  }
  return {cells, sources};
}

inline TargetGrid make_target_grid(Path /*path*/, const Points& points, double radius,
                                   Arena& arena) {
  TargetGrid grid;
  grid.size = points.indices.size();
  if (grid.size == 0) return grid;
  // Eight neighbours along a row share most sources if they fill about a square.
  const double area = height_of(points) * unit * 2 * pi;
  const double side = std::sqrt(lanes * area / static_cast<double>(grid.size));
  const double row_height = std::clamp(1.2 * side, radius / 4, 1.4 * radius);
  grid.cells = choose_cells(points, row_height, row_height / 8, 1);
  grid.max_block_width = to_units(6 * radius);

  const auto take_column = [&] {
    auto* const column = arena.take<std::int32_t>(grid.size + lanes);
    std::fill_n(column + grid.size, lanes, 0);
    return column;
  };
  grid.y = take_column();
  grid.phi = take_column();
  grid.eta = points.eta == points.y ? grid.y : take_column();
  grid.index = arena.take<Index>(grid.size);
  const std::int32_t* places = sort_into_cells(points, grid.cells, arena);
  for (std::size_t k = 0; k < grid.size; ++k) {
    const std::int32_t place = places[k];
    grid.y[place] = points.y[k];
    grid.phi[place] = points.phi[k];
    grid.eta[place] = points.eta[k];
    grid.index[place] = points.indices[k];
  }
  return grid;
}
