// Finds dead patches of calorimeter. The pileup that they miss unbalances the rest, which the
// weights would otherwise try to make up for on the opposite side.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "puppi/detail/base/hints.hpp"
#include "puppi/detail/base/numbers.hpp"
#include "puppi/detail/simd/quad.hpp"
#include "puppi/learned/detail/features/definitions.hpp"

namespace puppi::detail::learned {

/// Counts the unknown particles at the nodes of a coarse grid, each shared among the four nearest.
class HoleFinder {
 public:
  static constexpr float ring_spacing = 0.5F;
  static constexpr int middle = 10;
  static constexpr int slots = 16;

  /// The grid starts at this phi, which must turn with the event, and lie within +-pi.
  explicit HoleFinder(double start) : start_(start) {}

  /// phi lies within +-pi.
  void add(float eta, float phi, float pt) {
    constexpr auto slots_per_radian = static_cast<float>(slots / (2 * pi));
    const float x = std::min(std::max(eta / ring_spacing + middle, 0.0F), 2.0F * middle);
    const float y = (phi - static_cast<float>(start_)) * slots_per_radian + 2 * slots;
    const auto ring = static_cast<int>(x);
    const auto slot = static_cast<int>(y);
    add_in(ring * slots + slot % slots, x - static_cast<float>(ring), y - static_cast<float>(slot),
           std::min(pt * (1 / full_count_pt), 1.0F), 0);
    add_pt(std::min<double>(pt, max_background_pt));
  }

  /// `upper` and `later` are the shares of the cell's far corners. Particles take turns with
  /// several sums, as neighbours would else wait for one another.
  PUPPI_DETAIL_INLINE void add_in(int cell, float upper, float later, float count,
                                  std::size_t turn) {
    const Corners in_eta = Corners{1, 1, 0, 0} + Corners{-1, -1, 1, 1} * all(upper);
    const Corners in_phi = Corners{1, 0, 1, 0} + Corners{-1, 1, -1, 1} * all(later);
    Corners& sum = cells_[cell][turn % turns];
    sum = sum + in_eta * in_phi * all(count);
  }

  void add_pt(double pt) { pt_ += pt; }

  /// The pileup's momentum that windows of 3 x 2 nodes lack, where they are too empty for chance.
  PUPPI_DETAIL_OUT_OF_LINE Momentum missing() const {
    float counts[rings + 1][slots + 1]{};  // The last slot is the first again.
    for (int ring = 0; ring < rings; ++ring) {
      for (int slot = 0; slot < slots; ++slot) {
        const auto& [a, b] = cells_[ring * slots + slot];
        const Corners sum = a + b;
        for (int k = 0; k < 4; ++k) counts[ring + k / 2][slot + k % 2] += sum[k];
      }
    }
    double lack[slots]{};
    double total = 1;
    for (int first = 0; first + 2 <= 2 * middle; ++first) {
      float band[slots + 1]{};
      float expected = 0.01F;
      for (int slot = 0; slot <= slots; ++slot) {
        const float count = counts[first][slot] + counts[first + 1][slot] + counts[first + 2][slot];
        band[slot % slots] += count;
        expected += count * (2.0F / slots);
      }
      band[slots] = band[0];
      total += expected * slots / 6;
      const float per_sigma = 1 / std::sqrt(expected);
      for (int slot = 0; slot < slots; ++slot) {
        const float deficit = expected - band[slot] - band[slot + 1];
        lack[slot] +=
            deficit * ramp(deficit * per_sigma - 1.7F) * ramp(2.5F * deficit / expected - 1);
      }
    }
    Momentum sum;
    for (int slot = 0; slot < slots; ++slot) {
      if (lack[slot] == 0) continue;
      const double phi = start_ + (slot + 0.5) * (2 * pi / slots);
      const double pt = lack[slot] * pt_ / total;
      sum = sum + Momentum{pt * std::cos(phi), pt * std::sin(phi), pt};
    }
    return sum;
  }

 private:
  using Corners = portable::FloatQuad;
  static constexpr int rings = 2 * middle + 1;
  static constexpr std::size_t turns = 2;

  static Corners all(float x) { return Corners{x, x, x, x}; }

  double start_;
  double pt_ = 0;
  Corners cells_[rings * slots][turns]{};
};

}  // namespace puppi::detail::learned
