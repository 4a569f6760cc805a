// How much lies at each place along the beam.
#pragma once

#include <cmath>

namespace puppi::detail {

/// Its nodes reach `Middle` steps to either side of the leading vertex.
template <int NodesPerCm, int Middle>
class NodesInDz {
 public:
  /// cm. Over how wide a range `count` may be asked, and where.
  static constexpr float max_half_width = 1;
  static constexpr float max_dz = (Middle - 12.0F) / NodesPerCm - max_half_width;

  static bool covers(float dz) { return std::abs(dz) < (Middle - 1.0F) / NodesPerCm; }

  /// At a dz that it covers.
  void add(float dz, float amount) {
    const double x = double{dz} * nodes_per_cm + middle;
    const auto node = static_cast<int>(x);
    const double upper = amount * (x - node);
    sums_[node] += amount - upper;
    sums_[node + 1] += upper;
  }

  /// Sums twice, after which a count of any width takes three look-ups.
  void finish() {
    double once = 0;
    double twice = 0;
    for (double& sum : sums_) {
      twice += once;
      once += sum;
      sum = twice;
    }
  }

  /// Each track counts in full at `dz`, and less and less up to `half_width` away.
  float count(float dz, float half_width) const {
    const double x = double{dz} * nodes_per_cm + middle;
    const double reach = double{half_width} * nodes_per_cm;
    return static_cast<float>((at(x + reach) - 2 * at(x) + at(x - reach)) / reach);
  }

 private:
  static constexpr float nodes_per_cm = NodesPerCm;
  static constexpr int middle = Middle;

  double at(double x) const {
    const auto node = static_cast<int>(x);
    return sums_[node] + (x - node) * (sums_[node + 1] - sums_[node]);
  }

  double sums_[2 * middle + 2]{};
};

/// Near the leading vertex, and along the whole luminous region.
using BeamLine = NodesInDz<200, 512>;
using LongBeamLine = NodesInDz<100, 2112>;

}  // namespace puppi::detail
