// Eight lanes in plain C++. This file defines what every path offers.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "puppi/detail/numbers.hpp"

namespace puppi::detail {

inline constexpr std::size_t lanes = 8;

namespace portable {

/// The first argument of vector code, by which a call finds this path's version.
struct Path {};

struct Floats {
  float lane[lanes];
};

/// Also the result of a comparison: all bits set in the lanes where it holds. Sums wrap around.
struct Ints {
  std::int32_t lane[lanes];
};

template <class Vector, class LaneValue>
inline Vector by_lane(LaneValue value) {
  Vector result;
  for (std::size_t k = 0; k < lanes; ++k) result.lane[k] = value(k);
  return result;
}

inline std::int32_t wrap(std::uint32_t value) { return static_cast<std::int32_t>(value); }
inline std::uint32_t unsigned_lane(const Ints& a, std::size_t k) {
  return static_cast<std::uint32_t>(a.lane[k]);
}

// clang-format off
inline Floats splat(float x) { return by_lane<Floats>([&](auto) { return x; }); }
inline Ints splat(std::int32_t x) { return by_lane<Ints>([&](auto) { return x; }); }
inline Floats load(const float* from) { return by_lane<Floats>([&](auto k) { return from[k]; }); }
inline Ints load(const std::int32_t* from) { return by_lane<Ints>([&](auto k) { return from[k]; }); }
inline void store(float* to, Floats a) { std::copy_n(a.lane, lanes, to); }
inline void store(std::int32_t* to, Ints a) { std::copy_n(a.lane, lanes, to); }

inline Floats operator+(Floats a, Floats b) { return by_lane<Floats>([&](auto k) { return a.lane[k] + b.lane[k]; }); }
inline Floats operator-(Floats a, Floats b) { return by_lane<Floats>([&](auto k) { return a.lane[k] - b.lane[k]; }); }
inline Floats operator*(Floats a, Floats b) { return by_lane<Floats>([&](auto k) { return a.lane[k] * b.lane[k]; }); }
inline Floats operator/(Floats a, Floats b) { return by_lane<Floats>([&](auto k) { return a.lane[k] / b.lane[k]; }); }
inline Floats mul_add(Floats a, Floats b, Floats c) { return a * b + c; }
inline Floats min(Floats a, Floats b) { return by_lane<Floats>([&](auto k) { return std::min(a.lane[k], b.lane[k]); }); }
inline Floats max(Floats a, Floats b) { return by_lane<Floats>([&](auto k) { return std::max(a.lane[k], b.lane[k]); }); }
inline Floats sqrt(Floats a) { return by_lane<Floats>([&](auto k) { return std::sqrt(a.lane[k]); }); }
/// For a > 0, within 3e-7.
inline Floats inverse_sqrt(Floats a) { return splat(1.0F) / sqrt(a); }
inline Ints operator<(Floats a, Floats b) { return by_lane<Ints>([&](auto k) { return a.lane[k] < b.lane[k] ? -1 : 0; }); }

inline Ints operator+(Ints a, Ints b) { return by_lane<Ints>([&](auto k) { return wrap(unsigned_lane(a, k) + unsigned_lane(b, k)); }); }
inline Ints operator-(Ints a, Ints b) { return by_lane<Ints>([&](auto k) { return wrap(unsigned_lane(a, k) - unsigned_lane(b, k)); }); }
inline Ints operator&(Ints a, Ints b) { return by_lane<Ints>([&](auto k) { return a.lane[k] & b.lane[k]; }); }
inline Ints operator|(Ints a, Ints b) { return by_lane<Ints>([&](auto k) { return a.lane[k] | b.lane[k]; }); }
inline Ints operator^(Ints a, Ints b) { return by_lane<Ints>([&](auto k) { return a.lane[k] ^ b.lane[k]; }); }
inline Ints operator<<(Ints a, int bits) { return by_lane<Ints>([&](auto k) { return wrap(unsigned_lane(a, k) << bits); }); }
/// Shifts zeros in.
inline Ints operator>>(Ints a, int bits) { return by_lane<Ints>([&](auto k) { return wrap(unsigned_lane(a, k) >> bits); }); }
inline Ints operator<(Ints a, Ints b) { return by_lane<Ints>([&](auto k) { return a.lane[k] < b.lane[k] ? -1 : 0; }); }
inline Ints min(Ints a, Ints b) { return by_lane<Ints>([&](auto k) { return std::min(a.lane[k], b.lane[k]); }); }
inline Ints max(Ints a, Ints b) { return by_lane<Ints>([&](auto k) { return std::max(a.lane[k], b.lane[k]); }); }
inline Ints select(Ints mask, Ints yes, Ints no) { return no ^ (mask & (yes ^ no)); }

inline Floats to_floats(Ints a) { return by_lane<Floats>([&](auto k) { return static_cast<float>(a.lane[k]); }); }
/// To the nearest; a tie may go either way.
inline Ints round_to_ints(Floats a) { return by_lane<Ints>([&](auto k) { return static_cast<std::int32_t>(a.lane[k] + std::copysign(0.5F, a.lane[k])); }); }
// clang-format on

/// The same bits.
inline Ints as_ints(Floats a) { return bit_cast<Ints>(a); }
inline Floats as_floats(Ints a) { return bit_cast<Floats>(a); }

inline std::int32_t smallest(Ints a) { return *std::min_element(a.lane, a.lane + lanes); }
inline std::int32_t largest(Ints a) { return *std::max_element(a.lane, a.lane + lanes); }

/// Bit k is set if the mask holds in lane k.
inline unsigned lane_bits(Ints mask) {
  const Ints bits = mask & Ints{{1, 2, 4, 8, 16, 32, 64, 128}};
  unsigned all = 0;
  for (std::size_t k = 0; k < lanes; ++k) all |= unsigned_lane(bits, k);
  return all;
}

}  // namespace portable
}  // namespace puppi::detail
