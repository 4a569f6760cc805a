// Vector code of cone_sums.hpp: smooth cones, directions and sums of momentum.

/// As max(a, 0), but on the integer units, which these loops leave idle.
PUPPI_DETAIL_INLINE Floats positive_part(Floats a) { return as_floats(max(as_ints(a), splat(0))); }

/// Of a number that is not negative. A whole number may give the one below it.
PUPPI_DETAIL_INLINE Ints whole_part(Floats a) {
  return max(round_to_ints(a - splat(0.5F)), splat(0));
}

/// learned::soft_count.
PUPPI_DETAIL_INLINE Floats soft_count(Floats pt) {
  return min(pt * splat(1 / learned::full_count_pt), splat(1.0F));
}

/// In the grid's units.
struct Separation {
  static constexpr auto unit2 = static_cast<float>(unit * unit);

  /// (1 - dR^2 / radius^2)^2 within the radius.
  PUPPI_DETAIL_INLINE Floats kernel(float radius) const {
    const Floats u =
        positive_part(mul_add(squared, splat(-unit2 / (radius * radius)), splat(1.0F)));
    return u * u;
  }

  Floats squared;
};

PUPPI_DETAIL_INLINE void accumulate(Floats& sum, Floats kernel, Floats amount) {
  sum = mul_add(kernel, amount, sum);
}

/// For all of a block's targets at once.
template <std::size_t Feature>
PUPPI_DETAIL_INLINE void put(FeatureBlock& out, Floats values) {
  static_assert(Feature < n_named_features, "there is no feature of this name");
  store(out.values[Feature], values);
}

struct Direction {
  Floats x;
  Floats y;
};

/// The unit vector at phi - pi, within 1e-6. The half turn is common to all, and so has no effect.
inline Direction direction_of(Ints phi) {
  const Floats half = to_floats(phi - splat(full_turn / 2)) * splat(static_cast<float>(unit / 2));
  const Floats square = half * half;
  constexpr float cosines[] = {1 / 3628800.0F, 1 / 40320.0F, 1 / 720.0F, 1 / 24.0F, 0.5F, 1};
  constexpr float sines[] = {1 / 39916800.0F, 1 / 362880.0F, 1 / 5040.0F, 1 / 120.0F, 1 / 6.0F, 1};
  Floats cosine = splat(1 / 479001600.0F);
  Floats sine = splat(0.0F);
  PUPPI_DETAIL_UNROLL
  for (std::size_t n = 0; n < std::size(sines); ++n) {
    cosine = minus_mul_add(square, cosine, splat(cosines[n]));
    sine = minus_mul_add(square, sine, splat(sines[n]));
  }
  sine = sine * half;
  return {(cosine + sine) * (cosine - sine), splat(2.0F) * sine * cosine};
}

inline double sum_of_lanes(Floats values) {
  float each[lanes];
  store(each, values);
  return std::accumulate(each, each + lanes, 0.0);
}

/// The pT of the points from k on, and 0 in the padding.
PUPPI_DETAIL_INLINE Floats pt_from(const Points& points, std::size_t k) {
  const Ints used = lane_numbers() < splat(static_cast<std::int32_t>(points.indices.size() - k));
  return keep_if(used, load(points.strength + k));
}

struct RemovedMomentum {
  PUPPI_DETAIL_INLINE void add(Floats pt, Direction direction) {
    px = mul_add(pt, direction.x, px);
    py = mul_add(pt, direction.y, py);
    scalar = scalar + pt;
  }

  learned::Momentum total() const {
    return {sum_of_lanes(px), sum_of_lanes(py), sum_of_lanes(scalar)};
  }

  Floats px, py, scalar;
};
