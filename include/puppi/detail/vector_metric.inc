// Vector code of vector_metric.hpp.

/// Squared, in units: the one that decides the cone's outer edge, and the one in the term.
struct Distances {
  Floats cone2;
  Floats term2;
};

/// The terms between a block's targets and one source at a time.
template <Falloff Form, bool InRapidity>
struct PairTerms {
  const TargetBlock& block;
  const Index* source_index;
  Edges edges;
  float minus_half_power;

  PUPPI_DETAIL_INLINE Floats add_term(Floats sum, Floats strength, Floats distance2) const {
    if constexpr (Form == Falloff::inverse) {
      // One Newton step, whose factor of a half is in the strength.
      const Floats rough = rough_inverse_sqrt(distance2);
      return mul_add(strength * rough, minus_mul_add(distance2 * rough, rough, splat(3.0F)), sum);
    } else if constexpr (Form == Falloff::inverse_square) {
      return sum + strength / distance2;
    } else {
      const Floats log_distance2 = log(distance2 * splat(static_cast<float>(unit * unit)));
      return mul_add(strength, exp(min(splat(minus_half_power) * log_distance2, splat(25.0F))),
                     sum);
    }
  }

  PUPPI_DETAIL_INLINE Distances distances(const Chunk& chunk, std::size_t k) const {
    const Floats delta_y = block.y - splat(chunk.y[k]);
    const Floats delta_phi = block.phi - splat(chunk.phi[k]);
    // One unit squared changes no distance that counts, and keeps a particle's own from being 0.
    const Floats delta_phi2 = mul_add(delta_phi, delta_phi, splat(1.0F));
    const Floats cone2 = mul_add(delta_y, delta_y, delta_phi2);
    if constexpr (InRapidity) {
      const Floats delta_eta = to_floats(block.eta - splat(chunk.eta[k]));
      return {cone2, mul_add(delta_eta, delta_eta, delta_phi2)};
    } else {
      return {cone2, cone2};
    }
  }

  /// Adds the terms of the pairs that are surely inside. Returns how far outside each pair is,
  /// which is negative for those, and from 0 to below edges.doubt for the pairs that are too close
  /// to call.
  PUPPI_DETAIL_INLINE Ints add(Distances d, float strength, Floats& sum) const {
    const Ints outside =
        max(as_ints(d.cone2) - splat(edges.outer), splat(edges.inner) - as_ints(d.term2));
    sum = select_by_sign(outside, add_term(sum, splat(strength), d.term2), sum);
    return outside;
  }

  PUPPI_DETAIL_INLINE unsigned doubtful_lanes(Ints outside) const {
    return lane_bits(min_unsigned(outside, splat(edges.doubt)) < splat(edges.doubt));
  }
};

/// The sum over a chunk that has pairs on an edge, with the referee's word on each of those.
template <class Terms>
PUPPI_DETAIL_OUT_OF_LINE Floats refereed_sum(const Terms& terms, const Chunk& chunk,
                                             const ExactMetric& exact) {
  const unsigned used = (1U << terms.block.count) - 1;
  Floats sum = splat(0.0F);
  std::int32_t places[Chunk::capacity];
  unsigned doubts[Chunk::capacity];
  std::size_t count = 0;
  for (std::size_t k = 0; k < chunk.size; ++k) {
    const unsigned doubt =
        terms.doubtful_lanes(terms.add(terms.distances(chunk, k), chunk.strength[k], sum)) & used;
    if (doubt == 0) continue;
    places[count] = chunk.place[k];
    doubts[count++] = doubt;
  }
  float sums[lanes];
  store(sums, sum);
  for (std::size_t k = 0; k < count; ++k) {
    add_exact_terms(exact, terms.block.index, doubts[k], terms.source_index[places[k]], sums);
  }
  return load(sums);
}

template <class Terms>
struct AlphaSums {
  const Terms& terms;
  const ExactMetric& exact;
  Floats total;

  PUPPI_DETAIL_INLINE void add(const Chunk& chunk) {
    Floats even = splat(0.0F);
    Floats odd = even;
    Ints nearest = splat(-1);
    // The distances run two sources ahead of the terms, which halves each chain of dependence.
    Distances first = terms.distances(chunk, 0);
    Distances second = terms.distances(chunk, 1);
    for (std::size_t k = 0; k < chunk.size; k += 2) {
      nearest = min_unsigned(nearest, terms.add(first, chunk.strength[k], even));
      first = terms.distances(chunk, k + 2);
      nearest = min_unsigned(nearest, terms.add(second, chunk.strength[k + 1], odd));
      second = terms.distances(chunk, k + 3);
    }
    total = total +
            (terms.doubtful_lanes(nearest) == 0 ? even + odd : refereed_sum(terms, chunk, exact));
  }
};

template <Falloff Form, bool InRapidity>
void sum_blocks(const ExactMetric& exact, const SourceGrid& sources, const TargetGrid& targets,
                double* alphas) {
  using Terms = PairTerms<Form, InRapidity>;
  TargetBlock block{};
  const Terms terms{block, sources.index, make_edges(exact),
                    static_cast<float>(-exact.metric().distance_power / 2)};
  while (next_block(targets, block)) {
    AlphaSums<Terms> sums{terms, exact, splat(0.0F)};
    visit_chunks<InRapidity>(sources, block, exact.outer_radius(), sums);

    const unsigned filled = lane_bits(splat(0.0F) < sums.total);
    if (filled == 0) continue;
    const SplitLog parts = split_log(sums.total);
    std::int32_t exponents[lanes];
    float rests[lanes];
    store(exponents, parts.exponent);
    store(rests, parts.rest);
    for (unsigned left = filled & ((1U << block.count) - 1); left != 0; left &= left - 1) {
      const std::size_t lane = trailing_zeros(left);
      alphas[block.index[lane]] = exponents[lane] * ln2 + static_cast<double>(rests[lane]);
    }
  }
}

template <Falloff Form>
void sum_blocks(const ExactMetric& exact, const SourceGrid& sources, const TargetGrid& targets,
                double* alphas) {
  if (exact.in_rapidity()) return sum_blocks<Form, true>(exact, sources, targets, alphas);
  sum_blocks<Form, false>(exact, sources, targets, alphas);
}

/// Turns pT into pT^pt_power, times strength_scale.
inline void set_strengths(const Metric& metric, Points& points) {
  const Floats scale = splat(static_cast<float>(strength_scale(falloff_of(metric))));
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
