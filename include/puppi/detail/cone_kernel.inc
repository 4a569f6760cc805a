// Vector code of cone_kernel.hpp.

/// Up to eight targets from one row. The spare lanes repeat the first.
struct TargetBlock {
  Ints y;
  Ints phi;
  Ints eta;
  Box box;
  const Index* index;
  std::size_t first;  ///< Its place in the grid.
  std::size_t count;
};

/// Moves on from `block`, which starts as TargetBlock{}. Returns false after the last one.
PUPPI_DETAIL_INLINE bool next_block(const TargetGrid& targets, TargetBlock& block) {
  const std::size_t first = block.first + block.count;
  if (first == targets.size) return false;
  const Cells& cells = targets.cells;
  const auto row =
      static_cast<std::size_t>((std::int64_t{targets.y[first]} - cells.min_y) >> cells.row_shift);
  std::size_t count = std::min(lanes, cells.starts[(row + 1) * cells.bins()] - first);
  while (targets.phi[first + count - 1] - targets.phi[first] > targets.max_block_width) --count;

  const Ints used = lane_numbers() < splat(static_cast<std::int32_t>(count));
  block.y = select(used, load(targets.y + first), splat(targets.y[first]));
  block.phi = select(used, load(targets.phi + first), splat(targets.phi[first]));
  block.eta = select(used, load(targets.eta + first), splat(targets.eta[first]));
  block.box = {smallest(block.y), largest(block.y), smallest(block.phi), largest(block.phi)};
  block.index = targets.index + first;
  block.first = first;
  block.count = count;
  return true;
}

/// Calls sums.add(source, delta_y, delta_phi) for at least every source within `radius` (at most
/// max_grid_radius) of a target. The deltas are target minus source, in units. A source may come
/// again a turn away in phi, but is within the radius of a target once at most.
template <class Sums>
PUPPI_DETAIL_INLINE void visit_cones(const SourceGrid& grid, const TargetBlock& block,
                                     double radius, Sums& sums) {
  if (grid.sources == nullptr) return;
  const Cells& cells = grid.cells;
  const std::int32_t reach = to_units(radius + 2 * rapidity_error);
  const std::int64_t lowest = std::int64_t{block.box.min_y} - reach - cells.min_y;
  const std::int64_t highest = std::int64_t{block.box.max_y} + reach - cells.min_y;
  if (highest < 0 || lowest > cells.height) return;

  const std::int64_t last_row = std::min<std::int64_t>(highest, cells.height) >> cells.row_shift;
  for (auto row = std::max<std::int64_t>(lowest, 0) >> cells.row_shift; row <= last_row; ++row) {
    Run runs[3];
    const std::size_t count = find_runs(cells, row, block.box, reach, runs);
    for (std::size_t k = 0; k < count; ++k) {
      const Ints phi = block.phi + splat(runs[k].phi_shift);
      const Source* source = grid.sources + runs[k].first;
      for (std::size_t left = runs[k].last - runs[k].first; left > 0;) {
        const std::size_t length = std::min(left, max_run);
        for (const Source* end = source + length; source != end; ++source) {
          sums.add(*source, to_floats(block.y - splat(source->y)),
                   to_floats(phi - splat(source->phi)));
        }
        sums.end_run();
        left -= length;
      }
    }
  }
}
