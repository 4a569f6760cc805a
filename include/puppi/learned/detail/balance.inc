// Vector code of balance.hpp.

struct Direction {
  Floats x;
  Floats y;
};

/// The unit vector at phi - pi, within 1e-6. The half turn is common to all, and so has no effect.
PUPPI_DETAIL_INLINE Direction direction_of(Ints phi) {
  const Floats half = to_floats(phi - splat(full_turn / 2)) * splat(static_cast<float>(unit / 2));
  const Floats square = half * half;
  const Floats one = splat(1.0F);
  Floats cosine = one;
  Floats sine = one;
  for (const float n : {12.0F, 10.0F, 8.0F, 6.0F, 4.0F, 2.0F}) {
    cosine = mul_add(square * splat(-1 / (n * (n - 1))), cosine, one);
    sine = mul_add(square * splat(-1 / (n * (n + 1))), sine, one);
  }
  sine = sine * half;
  return {(cosine + sine) * (cosine - sine), splat(2.0F) * sine * cosine};
}

PUPPI_DETAIL_INLINE Floats sigmoid(Floats x) {
  return splat(1.0F) / (splat(1.0F) + exp(splat(0.0F) - x));
}

inline double sum_of_lanes(Floats values) {
  float each[lanes];
  store(each, values);
  return std::accumulate(each, each + lanes, 0.0);
}

/// The pT of the points from k on, and 0 in the padding.
PUPPI_DETAIL_INLINE Floats capped_pt(const Points& points, std::size_t k) {
  const Ints used = lane_numbers() < splat(static_cast<std::int32_t>(points.indices.size() - k));
  return keep_if(used, min(load(points.strength + k), splat(static_cast<float>(max_feature_pt))));
}

struct RemovedMomentum {
  PUPPI_DETAIL_INLINE void add(Floats pt, Direction direction) {
    px = mul_add(pt, direction.x, px);
    py = mul_add(pt, direction.y, py);
    scalar = scalar + pt;
  }

  Floats px, py, scalar;
};

/// Returns the leading vertex's share of the pT of each of event.unknown, in that order.
inline const float* balanced_fractions(Path path, const Event& event, const Estimate* estimates,
                                       Arena& arena) {
  const Points pileup = make_points(path, event, event.pileup, Frame{}, arena);
  const Points unknown = make_points(path, event, event.unknown, Frame{}, arena);
  const std::size_t size = padded(event.unknown.size());
  auto* const shares = arena.take_zeroed<float>(size);  // Logits until the last pass.
  auto* const levers_x = arena.take_zeroed<float>(size);
  auto* const levers_y = arena.take<float>(size);
  for (std::size_t k = 0; k < event.unknown.size(); ++k) {
    shares[k] = estimates[event.unknown[k]].logit;
    levers_x[k] = estimates[event.unknown[k]].pliability_logit;
  }

  RemovedMomentum removed{};
  for (std::size_t k = 0; k < event.pileup.size(); k += lanes) {
    removed.add(capped_pt(pileup, k), direction_of(load(pileup.phi + k)));
  }
  const Floats one = splat(1.0F);
  Floats uncertainty = splat(0.0F);
  for (std::size_t k = 0; k < size; k += lanes) {
    const Floats pt = capped_pt(unknown, k);
    const Direction direction = direction_of(load(unknown.phi + k));
    const Floats pileup_share = sigmoid(splat(0.0F) - load(shares + k));
    const Floats lever = splat(max_pliability) * sigmoid(load(levers_x + k)) * (one + pt);
    removed.add(pt * pileup_share, direction);
    uncertainty = mul_add(pt * pileup_share, (one - pileup_share) * lever, uncertainty);
    store(levers_x + k, lever * direction.x);
    store(levers_y + k, lever * direction.y);
  }

  const double px = sum_of_lanes(removed.px);
  const double py = sum_of_lanes(removed.py);
  const double gain =
      balance_gain(px * px + py * py, sum_of_lanes(removed.scalar), sum_of_lanes(uncertainty) / 2);
  const Floats pull_x = splat(static_cast<float>(gain * px));
  const Floats pull_y = splat(static_cast<float>(gain * py));
  for (std::size_t k = 0; k < size; k += lanes) {
    const Floats shift = mul_add(load(levers_x + k), pull_x, load(levers_y + k) * pull_y);
    const Floats limited = min(max(shift, splat(-max_logit_shift)), splat(max_logit_shift));
    // The min is for -ffast-math, whose quotient may be a little too large.
    store(shares + k, min(sigmoid(load(shares + k) + limited), one));
  }
  return shares;
}
