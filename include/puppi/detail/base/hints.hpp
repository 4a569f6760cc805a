// Hints to the compiler.
#pragma once

// Marks the few functions behind which all the heavy code lies. The CMake target puppi::compiled
// defines PUPPI_COMPILED and builds them once; a user's files then see only their declarations.
#if defined(PUPPI_COMPILED)
#define PUPPI_DETAIL_COMPILED_ONCE
#else
#define PUPPI_DETAIL_COMPILED_ONCE inline
#endif

#if defined(__GNUC__)
/// For inner loops whose vectors must stay in registers, which -O2 alone does not manage.
#define PUPPI_DETAIL_INLINE __attribute__((always_inline)) inline
/// For what is called from many places: each copy would add to a user's compile time.
#define PUPPI_DETAIL_OUT_OF_LINE __attribute__((noinline))
/// For checks, messages and set-up, which compile faster when optimised for size.
#define PUPPI_DETAIL_COLD __attribute__((noinline, cold))
#else
#define PUPPI_DETAIL_INLINE inline
#define PUPPI_DETAIL_OUT_OF_LINE
#define PUPPI_DETAIL_COLD
#endif

// For a short loop over vectors that must stay in registers.
#if defined(__GNUC__) && !defined(__CUDACC__)
#define PUPPI_DETAIL_UNROLL _Pragma("GCC unroll 8")
#else
#define PUPPI_DETAIL_UNROLL
#endif

// ROOT's interpreter keeps no value in a register from one pass of a loop to the next.
#if defined(__CLING__)
#define PUPPI_DETAIL_UNROLL_IN_CLING _Pragma("unroll 8")
#else
#define PUPPI_DETAIL_UNROLL_IN_CLING
#endif
