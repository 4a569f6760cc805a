// Vector code of vector_metric.hpp.

/// A test for lying in a Ring. With one distance for both edges it is a single unsigned comparison,
/// made signed by an offset.
template <bool InRapidity>
struct RingTest {
  Ints first;
  Ints second;

  PUPPI_DETAIL_INLINE explicit RingTest(Ring ring)
      : first(splat(ring.inner)), second(splat(ring.outer)) {
    if constexpr (!InRapidity) {
      first = first + splat(std::numeric_limits<std::int32_t>::min());
      second = second - first;
    }
  }

  PUPPI_DETAIL_INLINE Ints holds(Floats cone2, Floats distance2) const {
    if constexpr (InRapidity) {
      return (first < as_ints(distance2)) & (as_ints(cone2) < second);
    } else {
      return as_ints(distance2) - first < second;
    }
  }
};

template <Falloff Form, bool InRapidity>
struct AlphaSums {
  RingTest<InRapidity> surely;
  RingTest<InRapidity> maybe;
  Floats minus_half_power;
  Floats run_sum;
  Floats total;
  const TargetBlock& block;
  const ExactMetric& exact;
  EdgePairs& edges;
  std::size_t edge_count;

  PUPPI_DETAIL_INLINE Floats term(Floats strength, Floats distance2) const {
    if constexpr (Form == Falloff::inverse) {
      return strength * inverse_sqrt(distance2);
    } else if constexpr (Form == Falloff::inverse_square) {
      return strength / distance2;
    } else {
      return strength *
             exp(min(minus_half_power * log(distance2 * splat(static_cast<float>(unit * unit))),
                     splat(25.0F)));
    }
  }

  PUPPI_DETAIL_INLINE void add(const Source& source, Floats delta_y, Floats delta_phi) {
    // One unit squared changes no distance that counts, and keeps a particle's own from being 0.
    const Floats delta_phi2 = mul_add(delta_phi, delta_phi, splat(1.0F));
    const Floats cone2 = mul_add(delta_y, delta_y, delta_phi2);
    Floats distance2 = cone2;
    if constexpr (InRapidity) {
      const Floats delta_eta = to_floats(block.eta - splat(source.eta));
      distance2 = mul_add(delta_eta, delta_eta, delta_phi2);
    }
    const Ints inside = surely.holds(cone2, distance2);
    run_sum = run_sum + keep_if(inside, term(splat(source.strength), distance2));
    const unsigned on_edge = lane_bits(inside ^ maybe.holds(cone2, distance2));
    if (PUPPI_DETAIL_RARELY(on_edge != 0)) edges.pairs[edge_count++] = {source.index, on_edge};
  }

  PUPPI_DETAIL_INLINE void end_run() {
    total = total + run_sum;
    run_sum = splat(0.0F);
    if (PUPPI_DETAIL_RARELY(edge_count > 0)) {
      edges.settle(edge_count, exact, block.index, block.count);
      edge_count = 0;
    }
  }
};

template <Falloff Form, bool InRapidity>
void sum_blocks(const ExactMetric& exact, const SourceGrid& sources, const TargetGrid& targets,
                double* alphas) {
  const RingTest<InRapidity> surely(make_ring(exact, -1));
  const RingTest<InRapidity> maybe(make_ring(exact, +1));
  const Floats minus_half_power = splat(static_cast<float>(-exact.metric().distance_power / 2));
  const Floats zero = splat(0.0F);
  EdgePairs edges;
  for (TargetBlock block{}; next_block(targets, block);) {
    store(edges.sums.data(), zero);
    AlphaSums<Form, InRapidity> sums{surely, maybe, minus_half_power, zero, zero, block, exact,
                                     edges,  0};
    visit_cones(sources, block, exact.outer_radius(), sums);

    const Floats total = sums.total + load(edges.sums.data());
    const SplitLog parts = split_log(total);
    const unsigned filled = lane_bits(zero < total);
    std::int32_t exponents[lanes];
    float rests[lanes];
    store(exponents, parts.exponent);
    store(rests, parts.rest);
    for (std::size_t lane = 0; lane < block.count; ++lane) {
      const double choices[] = {empty_cone,
                                exponents[lane] * ln2 + static_cast<double>(rests[lane])};
      alphas[block.index[lane]] = choices[filled >> lane & 1U];
    }
  }
}

template <Falloff Form>
void sum_blocks(const ExactMetric& exact, const SourceGrid& sources, const TargetGrid& targets,
                double* alphas) {
  if (exact.in_rapidity()) return sum_blocks<Form, true>(exact, sources, targets, alphas);
  sum_blocks<Form, false>(exact, sources, targets, alphas);
}

/// Turns pT into pT^pt_power, times the factor that lets the kernel leave distances in units.
inline void set_strengths(const Metric& metric, Points& points) {
  const bool in_units = falloff_of(metric) != Falloff::general;
  const Floats scale =
      splat(static_cast<float>(in_units ? 1 / power(unit, metric.distance_power) : 1));
  const Floats exponent = splat(static_cast<float>(metric.pt_power));
  const bool plain = has_plain_pt_power(metric);
  const bool squared = metric.pt_power == 2;
  for (std::size_t k = 0; k < points.indices.size(); k += lanes) {
    Floats strength = load(points.strength + k);
    if (squared) strength = strength * strength;
    if (!plain) strength = exp(exponent * log(strength));
    store(points.strength + k, strength * scale);
  }
}

inline void slab_alphas(Path path, const ExactMetric& exact, const Event& event, Frame frame,
                        Indices source_list, Indices target_list, double* alphas, Arena& arena) {
  const double radius = exact.outer_radius();
  const TargetGrid targets =
      make_target_grid(path, make_points(path, event, target_list, frame, arena), radius, arena);
  Points points = make_points(path, event, source_list, frame, arena);
  set_strengths(exact.metric(), points);
  const SourceGrid sources = make_source_grid(path, points, radius, arena);
  switch (falloff_of(exact.metric())) {
    case Falloff::inverse:
      return sum_blocks<Falloff::inverse>(exact, sources, targets, alphas);
    case Falloff::inverse_square:
      return sum_blocks<Falloff::inverse_square>(exact, sources, targets, alphas);
    case Falloff::general:
      // The logarithm outweighs the second distance, so one version serves both kinds of cone.
      return sum_blocks<Falloff::general, true>(exact, sources, targets, alphas);
  }
}
