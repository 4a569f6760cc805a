// Vector functions built from a path's basic operations.

inline Floats keep_if(Ints mask, Floats a) { return as_floats(mask & as_ints(a)); }
inline Floats select(Ints mask, Floats yes, Floats no) {
  return as_floats(select(mask, as_ints(yes), as_ints(no)));
}
inline Floats abs(Floats a) { return keep_if(splat(0x7fffffff), a); }

inline Ints lane_numbers() {
  constexpr std::int32_t numbers[lanes] = {0, 1, 2, 3, 4, 5, 6, 7};
  return load(numbers);
}

/// ln x = exponent * ln 2 + rest. Added in double precision, they give ln x within 1e-7 at any
/// size.
struct SplitLog {
  Ints exponent;
  Floats rest;
};

/// For a normal x > 0. Zero gives a finite value.
PUPPI_DETAIL_INLINE SplitLog split_log(Floats x) {
  constexpr std::int32_t one = 0x3f800000;
  constexpr std::int32_t root_half = 0x3f3504f3;
  const Ints shifted = as_ints(x) + splat(one - root_half);
  const Floats m = as_floats((shifted & splat(0x007fffff)) + splat(root_half));  // 0.71 to 1.41
  // ln m = 2 atanh(s), and |s| < 0.18.
  const Floats s = (m - splat(1.0F)) / (m + splat(1.0F));
  const Floats s2 = s * s;
  Floats series = mul_add(s2, splat(2.0F / 7), splat(2.0F / 5));
  series = mul_add(s2, series, splat(2.0F / 3));
  series = mul_add(s2, series, splat(2.0F));
  return {(shifted >> 23) - splat(127), s * series};
}

PUPPI_DETAIL_INLINE Floats log(Floats x) {
  const SplitLog parts = split_log(x);
  return mul_add(to_floats(parts.exponent), splat(static_cast<float>(ln2)), parts.rest);
}

/// Within a factor of 1 + 1e-7 (2 + |x|). x is clamped to +-87, so the result is a normal float.
PUPPI_DETAIL_INLINE Floats exp(Floats x) {
  x = min(max(x, splat(-87.0F)), splat(87.0F));
  const Ints n = round_to_ints(x * splat(static_cast<float>(1 / ln2)));
  const Floats r = mul_add(to_floats(n), splat(static_cast<float>(-ln2)), x);
  Floats series = mul_add(r, splat(1.0F / 720), splat(1.0F / 120));
  series = mul_add(r, series, splat(1.0F / 24));
  series = mul_add(r, series, splat(1.0F / 6));
  series = mul_add(r, series, splat(1.0F / 2));
  series = mul_add(r, series, splat(1.0F));
  series = mul_add(r, series, splat(1.0F));
  return series * as_floats((n + splat(127)) << 23);
}
