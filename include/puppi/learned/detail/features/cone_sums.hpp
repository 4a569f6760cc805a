// The sums over a block's cones that the features are made of.
#pragma once

#include <cstddef>
#include <cstdint>
#include <iterator>
#include <numeric>

#include "puppi/detail/base/arena.hpp"
#include "puppi/detail/cones/cone_kernel.hpp"
#include "puppi/learned/detail/features/definitions.hpp"
#include "puppi/learned/detail/features/names.hpp"

#define PUPPI_DETAIL_VECTOR_CODE "puppi/learned/detail/features/vector_tools.inc"
#include "puppi/detail/simd/each_path.inc"
#define PUPPI_DETAIL_VECTOR_CODE "puppi/learned/detail/features/cone_sums.inc"
#include "puppi/detail/simd/each_path.inc"
