// Vector code of background.hpp: from points to densities.

template <std::size_t Count>
PUPPI_DETAIL_INLINE Floats one_if_among(Ints id, const int (&ids)[Count]) {
  Ints differs = splat(1);
  PUPPI_DETAIL_UNROLL
  for (const int wanted : ids) differs = min_unsigned(differs, id ^ splat(wanted));
  return to_floats(splat(1) - differs);
}

/// Counted in nodes from the lowest.
PUPPI_DETAIL_INLINE Floats node_place(Ints eta) {
  const Floats from_middle = to_floats(eta) * splat(nodes_per_unit);
  return min(max(from_middle, splat(-middle_node)), splat(middle_node)) + splat(middle_node);
}

PUPPI_DETAIL_INLINE Floats both_halves(float a, float b, float c, float d) {
  const float values[lanes] = {a, b, c, d, a, b, c, d};
  return load(values);
}

/// Without `ids`, no point counts as a photon.
PUPPI_DETAIL_OUT_OF_LINE inline NodePlaces sum_densities(Path /*path*/, Points points,
                                                         const std::int32_t* ids,
                                                         DensityProfile& profile, Arena& arena) {
  const std::size_t size = points.indices.size();
  const NodePlaces places{arena.take<std::int32_t>(padded(size)), arena.take<float>(padded(size))};
  for (std::size_t k = 0; k < size; k += lanes) {
    const Floats x = node_place(load(points.eta + k));
    const Floats node = to_floats(whole_part(x));
    const Floats kind = ids ? one_if_among(load(ids + k), photon_ids) : splat(0.0F);
    store(places.nodes + k, round_to_ints(mul_add(kind, splat(float{n_nodes}), node)));
    store(places.fractions + k, x - node);
  }

  // The lower lanes are for a point's node, and the upper for the next. Points take turns with
  // several sums, as neighbours would else wait for one another.
  constexpr std::size_t turns = 4;
  constexpr float upper_lanes[lanes] = {0, 0, 0, 0, 1, 1, 1, 1};
  constexpr auto most = static_cast<float>(learned::max_background_pt);
  const Floats upper = load(upper_lanes);
  const Floats lower = splat(1.0F) - upper;
  const Floats slopes = both_halves(1 / learned::full_count_pt, 1, 1, 0);
  const Floats limits = both_halves(1, most, most, 0);
  const Floats is_squared = both_halves(0, 0, 1, 0);
  const Floats is_plain = splat(1.0F) - is_squared;
  alignas(32) float sums[2 * n_nodes][turns][lanes]{};
  PUPPI_DETAIL_UNROLL_IN_CLING
  for (std::size_t k = 0; k < size; ++k) {
    const Floats amounts = min(splat(points.strength[k]) * slopes, limits);
    const Floats shares = mul_add(splat(places.fractions[k]), upper - lower, lower);
    float* const sum = sums[places.nodes[k]][k % turns];
    store(sum, mul_add(amounts * shares, mul_add(amounts, is_squared, is_plain), load(sum)));
  }
  DensityProfile::Values halves[2]{};
  for (std::int32_t node = 0; node < (ids ? 2 : 1) * n_nodes; ++node) {
    const DensityProfile::Values from_below = halves[1];
    const auto& [a, b, c, d] = sums[node];
    const Floats sum = (load(a) + load(b)) + (load(c) + load(d));
    std::memcpy(halves, &sum, sizeof sum);
    profile.set(node, halves[0], from_below);
  }
  return places;
}

inline float mean_heaviness(Path /*path*/, const SortedPoints& points) {
  Floats heavy = splat(0.0F);
  Floats count = heavy;
  for (std::size_t k = 0; k < points.indices.size(); k += lanes) {
    const Floats counted = soft_count(load(points.strength + k));
    accumulate(heavy, counted, load(points.heaviness + k));
    count = count + counted;
  }
  return static_cast<float>(sum_of_lanes(heavy) / (1 + sum_of_lanes(count)));
}
