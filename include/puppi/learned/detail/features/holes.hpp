// Finds dead patches of calorimeter. The pileup that they miss unbalances the rest, which the
// weights would otherwise try to make up for on the opposite side.
#pragma once

#include <algorithm>
#include <cmath>

#include "puppi/detail/base/hints.hpp"
#include "puppi/detail/base/numbers.hpp"
#include "puppi/learned/detail/features/definitions.hpp"

namespace puppi::detail::learned {

/// Counts the unknown particles at the nodes of a coarse grid, each shared among the four nearest.
class HoleFinder {
 public:
  /// The grid starts at this phi, which must turn with the event, and lie within +-pi.
  explicit HoleFinder(double start) : start_(start) {}

  /// phi lies within +-pi.
  void add(float eta, float phi, float pt) {
    constexpr auto slots_per_radian = static_cast<float>(slots / (2 * pi));
    const float x = std::min(std::max(eta / ring_spacing + middle, 0.0F), 2.0F * middle);
    const float y = (phi - static_cast<float>(start_)) * slots_per_radian + 2 * slots;
    const auto ring = static_cast<int>(x);
    const auto slot = static_cast<int>(y);
    const float count = std::min(pt * (1 / full_count_pt), 1.0F);
    const float upper = count * (x - static_cast<float>(ring));
    const float later = y - static_cast<float>(slot);
    float* const node = &counts_[ring][slot % slots];
    float* const above = &counts_[ring + 1][slot % slots];
    node[0] += (count - upper) * (1 - later);
    node[1] += (count - upper) * later;
    above[0] += upper * (1 - later);
    above[1] += upper * later;
    pt_ += std::min(pt, static_cast<float>(max_background_pt));
  }

  /// The pileup's momentum that windows of 3 x 2 nodes lack, where they are too empty for chance.
  PUPPI_DETAIL_OUT_OF_LINE Momentum missing() const {
    double lack[slots]{};
    double total = 1;
    for (int first = 0; first + 2 <= 2 * middle; ++first) {
      float band[slots + 1]{};
      float expected = 0.01F;
      for (int slot = 0; slot <= slots; ++slot) {
        const float count =
            counts_[first][slot] + counts_[first + 1][slot] + counts_[first + 2][slot];
        band[slot % slots] += count;
        expected += count * (2.0F / slots);
      }
      band[slots] = band[0];
      total += expected * slots / 6;
      const float per_sigma = 1 / std::sqrt(expected);
      for (int slot = 0; slot < slots; ++slot) {
        const float deficit = expected - band[slot] - band[slot + 1];
        const float sureness = std::clamp(deficit * per_sigma - 1.7F, 0.0F, 1.0F);
        if (sureness == 0) continue;
        lack[slot] += deficit * sureness * std::clamp(2.5F * deficit / expected - 1, 0.0F, 1.0F);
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
  static constexpr float ring_spacing = 0.5F;
  static constexpr int middle = 10;
  static constexpr int slots = 16;

  double start_;
  double pt_ = 0;
  /// The last slot is the first again.
  float counts_[2 * middle + 2][slots + 1]{};
};

}  // namespace puppi::detail::learned
