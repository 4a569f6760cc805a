// Runs the network on every unknown particle.
#pragma once

#include <cstddef>
#include <utility>

#include "puppi/detail/arena.hpp"
#include "puppi/detail/event.hpp"
#include "puppi/detail/indices.hpp"
#include "puppi/detail/simd/paths.hpp"
#include "puppi/learned/detail/features.hpp"
#include "puppi/learned/detail/network.hpp"
#include "puppi/simd.hpp"

namespace puppi::detail {

inline constexpr float max_logit = 30;

/// What the network makes of one particle.
struct Estimate {
  /// f / (1 - f), with f the leading vertex's share of its pT.
  float odds;
  /// From 0 to 1: how far the event's momentum balance may move it.
  float pliability;

  double fraction() const { return odds / (1.0 + odds); }
};

}  // namespace puppi::detail

#define PUPPI_DETAIL_VECTOR_CODE "puppi/learned/detail/inference.inc"
#include "puppi/detail/simd/each_path.inc"

namespace puppi::detail {

/// By input index. Only the entries of event.unknown are set.
inline const Estimate* estimate_unknown(Simd simd, const Network& network, const Event& event,
                                        Arena& arena) {
  auto* const estimates = arena.take<Estimate>(event.particles.size());
  for_each_feature_block(
      simd, event, event.unknown, arena, [&](Indices targets, const FeatureBlock& features) {
        with_path(simd,
                  [&](auto path) { estimate_block(path, network, targets, features, estimates); });
      });
  return estimates;
}

}  // namespace puppi::detail
