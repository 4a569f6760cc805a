// Vector code of inference.hpp: from features to the first layer's inputs, and from the last
// layer's outputs to shares.

/// ln x within 3e-7 (1 + ln x), for x from 1 up. Its steps wait for one another half as long as
/// those of `log`, which is what limits the speed here.
PUPPI_DETAIL_INLINE Floats quick_log(Floats x) {
  constexpr std::int32_t root_half = 0x3f3504f3;
  const Ints exponent = (as_ints(x) - splat(root_half)) >> 23;
  const Floats t = as_floats(as_ints(x) - (exponent << 23)) - splat(1.0F);  // -0.29 to 0.41
  const Floats t2 = t * t;
  const Floats first =
      mul_add(t, splat(1.0000032F), to_floats(exponent) * splat(static_cast<float>(ln2)));
  const Floats low = mul_add(mul_add(t, splat(0.33303298F), splat(-0.50001965F)), t2, first);
  const Floats high = mul_add(mul_add(t, splat(0.11827478F), splat(-0.18901986F)), t2,
                              mul_add(t, splat(0.20604676F), splat(-0.24881339F)));
  return mul_add(high, t2 * t2, low);
}

inline void copy_features(Path /*path*/, Span<BatchInput> inputs, const FeatureBlock& features,
                          Batch& to, std::size_t lane) {
  PUPPI_DETAIL_UNROLL_IN_CLING
  for (std::size_t r = 0; r < inputs.size(); ++r) {
    store(to.rows[r] + lane, load(features.values[inputs[r].feature]));
  }
}

/// NetworkInput's operator() on the first `width` lanes of each row. What follows them moves up.
PUPPI_DETAIL_OUT_OF_LINE inline void prepare_inputs(Path /*path*/, Span<BatchInput> inputs,
                                                    Batch& from, std::size_t width, Batch& to) {
  for (std::size_t r = 0; r < inputs.size(); ++r) {
    const BatchInput& input = inputs[r];
    Ints bits = splat(0);
    for (std::size_t k = 0; k < width; k += lanes) {
      Floats value = load(from.rows[r] + k);
      if (input.per_scale > 0) {
        const Floats size = abs(value);
        const Floats logarithm = quick_log(mul_add(size, splat(input.per_scale), splat(1.0F)));
        value = as_floats(as_ints(logarithm) ^ as_ints(value) ^ as_ints(size));
      }
      value = min(max(value, splat(input.low)), splat(input.high));
      bits = bits | as_ints(value);
      store(to.rows[input.column] + k, value);
    }
    to.is_used[input.column] = sign_bits(bits | (splat(0) - bits)) != 0;
    store(from.rows[r], load(from.rows[r] + width));
  }
}

inline void write_shares(Path /*path*/, const float* logits, std::size_t count, float* shares) {
  const Floats one = splat(1.0F);
  for (std::size_t k = 0; k < count; k += lanes) {
    const Floats logit = min(max(load(logits + k), splat(-max_logit)), splat(max_logit));
    // The min is for -ffast-math, whose quotient may be a little too large.
    store(shares + k, min(one / (one + exp(splat(0.0F) - logit)), one));
  }
}
