// Finding hard neutral energy that the weights have removed.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "puppi/detail/input/event.hpp"
#include "puppi/detail/input/select.hpp"
#include "puppi/detail/precision/fixed_point.hpp"
#include "puppi/detail/settings/plan.hpp"
#include "puppi/detail/steps/weigh.hpp"

namespace puppi::detail {

/// Sums of pT in squares of 0.4 in eta and phi, which overlap by half.
class Windows {
 public:
  explicit Windows(Arena& arena) : sums_(arena.take_zeroed<float>(std::size_t{rows} * bins)) {}

  /// Returns the largest sum of the four windows that hold the point.
  float add(std::int32_t eta, std::int32_t phi, float pt) {
    float largest = 0;
    for (unsigned corner = 0; corner < 4; ++corner) {
      const unsigned row = ((static_cast<unsigned>(eta) >> shift) + corner / 2) % rows;
      const unsigned bin = ((static_cast<unsigned>(phi) >> shift) + corner % 2) % bins;
      largest = std::max(largest, sums_[row * bins + bin] += pt);
    }
    return largest;
  }

 private:
  static constexpr unsigned shift = turn_bits - 5;
  static constexpr unsigned bins = 32;
  static constexpr unsigned rows = 64;
  float* sums_;
};

/// Whether 30 GeV was taken from one unknown particle, or 40 GeV from the hard ones in a jet's core
/// within the tracker. Beyond the tracker, pileup alone often has that much. A particle counts if
/// it lost most of its pT, and protection did not apply to it. `weights` are those after the cuts.
inline bool has_lost_deposit(const Plan& plan, const Event& event, const double* weights,
                             Arena& arena) {
  constexpr float single_loss = 30;
  constexpr float jet_loss = 40;
  // Pileup's own deposits grow harder as more of them overlap.
  const double min_pt_in_jet =
      2 + static_cast<double>(size_of(event, event.of(Origin::unknown))) / 3000;

  const Arena::Scope scope(arena);
  Windows losses(arena);
  bool found = false;
  for (std::size_t r = 0; r < plan.regions.size(); ++r) {
    const bool tracker = plan.config.regions[r].metric.neighbours == Neighbours::leading_tracks;
    const double min_pt = tracker ? std::min<double>(min_pt_in_jet, single_loss) : single_loss;
    choose(event, event.of(Origin::unknown), min_pt, plan.regions[r].band, arena)
        .for_each([&](Index i) {
          if (weights[i] > 0.5 || protected_weight(plan.config.protection, event.particles[i]) > 0)
            return;
          const float lost = static_cast<float>(1 - weights[i]) * event.columns.pt[i];
          const float around =
              tracker ? losses.add(event.columns.eta[i], event.columns.phi[i], lost) : 0;
          found = found || lost >= single_loss || around >= jet_loss;
        });
  }
  return found;
}

}  // namespace puppi::detail
