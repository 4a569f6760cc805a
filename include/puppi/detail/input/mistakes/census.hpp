// How many real particles an event has. Every check starts from this, and most end there.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "puppi/detail/input/event.hpp"
#include "puppi/detail/input/select.hpp"

namespace puppi::detail::mistakes {

/// Softer particles are ghosts, in any unit. So are tracks that were dropped by scaling them down.
inline constexpr float min_real_pt = 1e-6F;

/// With this many collisions, an event cannot be without pileup by chance.
inline constexpr double sure_pileup_count = 10;
/// A smaller event may have been made by hand.
inline constexpr std::size_t least_to_judge = 60;

struct Census {
  std::size_t unknown = 0;
  std::size_t leading = 0;
  std::size_t pileup = 0;

  std::size_t all() const { return unknown + leading + pileup; }
};

/// Spectators are not counted.
PUPPI_DETAIL_OUT_OF_LINE inline Census census_of(const Event& event, Arena& arena, Band band = {}) {
  const bool all_pass = event.min_pt > min_real_pt && event.max_abs_eta < band.to;
  std::size_t counts[3];
  for (std::size_t k = 0; k < 3; ++k) {
    const ParticleSet& set = event.by_origin[k];
    counts[k] = size_of(event, all_pass ? set : choose(event, set, min_real_pt, band, arena));
  }
  return {counts[0], counts[1], counts[2]};
}

/// GeV. Counting each particle only up to `most` limits the say of jets.
PUPPI_DETAIL_COLD inline float summed_pt(const Event& event, Origin origin, float most) {
  float sum = 0;
  event.of(origin).for_each([&](Index i) { sum += std::min(event.columns.pt[i], most); });
  return sum;
}

/// Which of 16 sectors in phi, or rows of the same width (0.39) in eta, holds a coordinate.
inline int cell_of(std::int32_t coordinate) { return coordinate >> (turn_bits - 4); }

}  // namespace puppi::detail::mistakes
