// The choice of vector instructions, made at run time.
#pragma once

#if (defined(__GNUC__) || defined(__clang__)) && defined(__x86_64__)
#define PUPPI_DETAIL_HAS_AVX2 1
#elif defined(__aarch64__) && defined(__ARM_NEON)
#define PUPPI_DETAIL_HAS_NEON 1
#endif

namespace puppi {

/// Every path gives the same weights within 1e-4. Name one only to test or to measure it.
enum class Simd { automatic, portable, avx2, neon };

/// Whether this build, on this processor, can run the path.
inline bool is_supported(Simd path) {
#if defined(PUPPI_DETAIL_HAS_AVX2)
  if (path == Simd::avx2) {
    __builtin_cpu_init();  // A weighter may be a global, built before the runtime's own call.
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  }
#elif defined(PUPPI_DETAIL_HAS_NEON)
  if (path == Simd::neon) return true;
#endif
  return path == Simd::automatic || path == Simd::portable;
}

/// The path that Simd::automatic stands for here.
inline Simd best_simd() {
  if (is_supported(Simd::avx2)) return Simd::avx2;
  return is_supported(Simd::neon) ? Simd::neon : Simd::portable;
}

inline const char* to_string(Simd path) {
  switch (path) {
    case Simd::automatic:
      return "automatic";
    case Simd::portable:
      return "portable";
    case Simd::avx2:
      return "avx2";
    case Simd::neon:
      return "neon";
  }
  return "invalid";
}

}  // namespace puppi
