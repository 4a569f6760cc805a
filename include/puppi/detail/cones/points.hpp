// Some particles as columns of fixed-point coordinates, ready to be sorted into a grid.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "puppi/detail/base/arena.hpp"
#include "puppi/detail/base/indices.hpp"
#include "puppi/detail/input/event.hpp"
#include "puppi/detail/input/select.hpp"
#include "puppi/detail/precision/fixed_point.hpp"
#include "puppi/detail/simd/paths.hpp"

namespace puppi::detail {

/// The columns are padded to whole vectors with copies of the last point.
struct Points {
  Indices indices;
  std::int32_t* y = nullptr;  ///< What cones are drawn in. Often the same array as `eta`.
  std::int32_t* eta = nullptr;
  std::int32_t* phi = nullptr;  ///< From 0 to full_turn - 1.
  float* strength = nullptr;    ///< pT, clamped to 1e+-30, until the caller changes it.
};

constexpr std::size_t padded(std::size_t count) { return (count + lanes - 1) / lanes * lanes; }

}  // namespace puppi::detail

#define PUPPI_DETAIL_VECTOR_CODE "puppi/detail/cones/points.inc"
#include "puppi/detail/simd/each_path.inc"

namespace puppi::detail {

/// The members of a set, with y as their eta.
PUPPI_DETAIL_OUT_OF_LINE inline Points points_of(const Event& event, const ParticleSet& set,
                                                 Arena& arena) {
  Points points{list_of(event, set, arena)};
  const std::size_t size = points.indices.size();
  points.y = points.eta = values_at(event, set, size, event.columns.eta, arena);
  points.phi = values_at(event, set, size, event.columns.phi, arena);
  points.strength = values_at(event, set, size, event.columns.pt, arena);
  return points;
}

/// With y as their rapidity or as their eta.
PUPPI_DETAIL_OUT_OF_LINE inline Points points_of(const Event& event, const ParticleSet& set,
                                                 bool in_rapidity, Arena& arena) {
  Points points = points_of(event, set, arena);
  const std::size_t size = points.indices.size();
  if (event.given_y) points.y = values_at(event, set, size, event.given_y, arena);
  if (event.given_y || !in_rapidity || size == 0) return points;

  points.y = arena.take<std::int32_t>(padded(size));
  const Arena::Scope scope(arena);
  const float* const masses = values_at(event, set, size, event.columns.mass, arena);
  with_path(event.simd, [&](auto path) { set_rapidities(path, points, masses); });
  for (std::size_t k = 0; event.has_outliers && k < padded(size); ++k) {
    const Index i = points.indices[std::min(k, size - 1)];
    if (event.outliers.contains(i)) points.y[k] = eta_in_units(rapidity(event.particles[i]));
  }
  return points;
}

}  // namespace puppi::detail
