// Vector code of cone_sums.hpp.

/// The points whose new strength is above 0. `strengths` is padded as the points are.
PUPPI_DETAIL_OUT_OF_LINE inline Points those_with_strength(Path /*path*/, const Points& points,
                                                           const float* strengths, Arena& arena) {
  const std::size_t size = points.indices.size();
  auto* const indices = arena.take<Index>(padded(size));
  Points chosen = points;
  chosen.y = chosen.eta = arena.take<std::int32_t>(padded(size));
  chosen.phi = arena.take<std::int32_t>(padded(size));
  chosen.strength = arena.take<float>(padded(size));
  std::size_t count = 0;
  for (std::size_t k = 0; k < size; k += lanes) {
    const Floats strength = load(strengths + k);
    const unsigned above = lane_bits(splat(0.0F) < strength) & first_lanes(size - k);
    store_chosen(indices + count, load_bits(points.indices.data() + k), above);
    store_chosen(chosen.y + count, load(points.y + k), above);
    store_chosen(chosen.phi + count, load(points.phi + k), above);
    count += store_chosen(chosen.strength + count, as_ints(strength), above);
  }
  for (std::size_t k = count; k < padded(count); ++k) {
    chosen.y[k] = chosen.y[k - 1];
    chosen.phi[k] = chosen.phi[k - 1];
    chosen.strength[k] = chosen.strength[k - 1];
  }
  chosen.indices = {indices, count};
  return chosen;
}

/// The pT in a cone and in one of a third of its radius. It is cheap enough for every particle.
struct ConePair {
  PUPPI_DETAIL_INLINE void add(const Pairs& pairs) {
    const Floats outer_room = positive_part(mul_add(pairs.distance2, outer_slope, splat(1.0F)));
    const Floats inner_room = positive_part(mul_add(pairs.distance2, inner_slope, splat(1.0F)));
    accumulate(outer, outer_room, outer_room * pairs.strength);
    accumulate(inner, inner_room, inner_room * pairs.strength);
  }

  Floats outer_slope, inner_slope;  ///< -1 / radius^2, in the grid's units.
  Floats outer, inner;
};

PUPPI_DETAIL_OUT_OF_LINE inline void sum_cone_pair(const SourceGrid& grid, const TargetBlock& block,
                                                   double radius, ConePair& result) {
  const auto slope = static_cast<float>(-unit * unit / (radius * radius));
  ConePair sums{splat(slope), splat(9 * slope), splat(0.0F), splat(0.0F)};
  visit_cones(grid, block, radius, sums);
  result = sums;
}

/// That pair about each target, in the grid's order. The columns have one vector of padding.
inline void sum_cone_pairs(Path /*path*/, const SourceGrid& grid, const TargetGrid& targets,
                           double radius, float* outer, float* inner) {
  for (TargetBlock block{}; next_block(targets, block);) {
    ConePair pair;
    sum_cone_pair(grid, block, radius, pair);
    store(outer + block.first, pair.outer);
    store(inner + block.first, pair.inner);
  }
}

/// The sums of learned::add_jet_shape and learned::axis_of.
struct JetShape {
  PUPPI_DETAIL_INLINE void add(const Pairs& pairs) {
    constexpr auto per_collinear2 =
        static_cast<float>(unit * unit / (learned::collinear_radius * learned::collinear_radius));
    const Separation d{pairs.distance2};
    const Floats pt = pairs.strength;
    const Floats count =
        min(pt * splat(static_cast<float>(1 / learned::full_constituent_pt)), splat(1.0F));
    const Floats core = d.kernel(static_cast<float>(learned::core_radius));
    const Floats wide = d.kernel(static_cast<float>(learned::wide_radius));
    const Floats wide_pt = wide * pt;
    const Floats wide_pt2 = wide_pt * pt;
    accumulate(pt_touching, d.kernel(static_cast<float>(learned::touching_radius)), pt);
    accumulate(pt_close, d.kernel(static_cast<float>(learned::close_radius)), pt);
    accumulate(pt_core, core, pt);
    accumulate(pt_jet, d.kernel(static_cast<float>(learned::jet_radius)), pt);
    pt_wide = pt_wide + wide_pt;
    accumulate(count_core, core, count);
    accumulate(count_wide, wide, count);
    pt2_wide = pt2_wide + wide_pt2;
    collinear = collinear + wide_pt / mul_add(d.squared, splat(per_collinear2), splat(1.0F));
    accumulate(moment_eta, wide_pt, pairs.delta_y);
    accumulate(moment_phi, wide_pt, pairs.delta_phi);
    accumulate(hard_moment_eta, wide_pt2, pairs.delta_y);
    accumulate(hard_moment_phi, wide_pt2, pairs.delta_phi);
  }

  Floats pt_touching, pt_close, pt_core, pt_jet, pt_wide;
  Floats count_core, count_wide, pt2_wide, collinear;
  Floats moment_eta, moment_phi, hard_moment_eta, hard_moment_phi;
};

PUPPI_DETAIL_OUT_OF_LINE inline void sum_jet_shape(const SourceGrid& grid, const TargetBlock& block,
                                                   JetShape& result) {
  JetShape sums{};  // Were this the result itself, it could not stay in registers.
  visit_cones(grid, block, learned::wide_radius, sums);
  result = sums;
}
