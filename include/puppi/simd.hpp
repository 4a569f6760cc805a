// The choice of vector instructions, made at run time.
#pragma once

#include "puppi/detail/base/named.hpp"

#if (defined(__GNUC__) || defined(__clang__)) && defined(__x86_64__)
#define PUPPI_DETAIL_HAS_AVX2 1
#elif defined(__aarch64__) && defined(__ARM_NEON)
#define PUPPI_DETAIL_HAS_NEON 1
#endif

namespace puppi {

/// Every path gives the same weights within 1e-4. Name one only to test or to measure it.
enum class Simd { automatic, portable, avx2, neon, avx512 };

#if defined(PUPPI_DETAIL_HAS_AVX2)
namespace detail {

/// Asks the processor itself, as the compiler's built-ins need a runtime that ROOT's interpreter
/// lacks.
inline Simd widest_x86_path() {
  struct Registers {
    unsigned a, b, c, d;
  };
  const auto cpuid = [](unsigned leaf) {
    Registers r{};
    __asm__("cpuid" : "=a"(r.a), "=b"(r.b), "=c"(r.c), "=d"(r.d) : "a"(leaf), "c"(0));
    return r;
  };
  const auto has = [](unsigned flags, unsigned wanted) { return (flags & wanted) == wanted; };
  constexpr unsigned fma_popcnt_xsave_avx = 1U << 12U | 1U << 23U | 1U << 27U | 1U << 28U;
  if (cpuid(0).a < 7 || !has(cpuid(1).c, fma_popcnt_xsave_avx)) return Simd::portable;

  // The operating system must save the wide registers too.
  Registers saved{};
  __asm__ volatile("xgetbv" : "=a"(saved.a), "=d"(saved.d) : "c"(0));
  const unsigned features = cpuid(7).b;
  constexpr unsigned avx2 = 1U << 5U;
  constexpr unsigned avx512f = 1U << 16U;
  if (!has(saved.a, 0x06) || !has(features, avx2)) return Simd::portable;
  return has(saved.a, 0xe6) && has(features, avx512f) ? Simd::avx512 : Simd::avx2;
}

}  // namespace detail
#endif

/// The path that Simd::automatic stands for here.
inline Simd best_simd() {
#if defined(PUPPI_DETAIL_HAS_AVX2)
  static const Simd widest = detail::widest_x86_path();  // Asking is slow in a virtual machine.
  return widest;
#elif defined(PUPPI_DETAIL_HAS_NEON)
  return Simd::neon;
#else
  return Simd::portable;
#endif
}

/// Whether this build, on this processor, can run the path.
inline bool is_supported(Simd path) {
  if (path == Simd::avx2 && best_simd() == Simd::avx512) return true;
  return path == Simd::automatic || path == Simd::portable || path == best_simd();
}

namespace detail {
inline Simd resolve(Simd simd) { return simd == Simd::automatic ? best_simd() : simd; }
inline Names<5> value_names(Simd /*any*/) {
  return {"automatic", "portable", "avx2", "neon", "avx512"};
}
}  // namespace detail

inline const char* to_string(Simd path) { return detail::name_in(detail::value_names(path), path); }

}  // namespace puppi
