// What a model file holds, and what a model of any version is called with.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "puppi/detail/base/arena.hpp"
#include "puppi/detail/evidence.hpp"
#include "puppi/detail/input/event.hpp"
#include "puppi/learned/detail/features/definitions.hpp"
#include "puppi/learned/detail/features/names.hpp"
#include "puppi/learned/detail/network/network.hpp"
#include "puppi/measurements.hpp"

namespace puppi::detail {

inline constexpr std::size_t n_v1_features = 48;

struct ModelParameters {
  Network& of(Stage stage) { return networks[static_cast<std::size_t>(stage)]; }
  const Network& of(Stage stage) const { return networks[static_cast<std::size_t>(stage)]; }
  bool reads_measurements() const { return !of(Stage::tracks).layers.empty(); }
  bool tells_quality() const { return version >= 4; }

  int version = 0;
  std::string description{};
  std::uint32_t checksum = 0;
  /// Fingerprints of the user's events, so that no study scores the model on them.
  std::vector<std::uint32_t> trained_on{};
  learned::Thresholds thresholds{};
  /// Version 1 has only the layers of the first.
  std::array<Network, n_stages> networks{};
};

/// The arrays are by input index. The weights start as the origins say, and as 0 for the unknown
/// particles; the model sets those that it judges, and adds them to `judged`.
struct ModelCall {
  const Event& event;
  const Measurements& measurements;
  Arena& arena;
  ParticleSet& judged;
  /// By LearnedPurpose; null if not wanted.
  std::array<double*, 2> weights;
  /// Before any cut, for the purpose `explained`. They start as 0.
  float* shares;
  std::size_t explained;
  std::vector<Warning>& warnings;
  /// Null if not wanted. With it, both columns of weights are.
  ModelEvidence* evidence = nullptr;

  void set(Index i, double share, double weight) const {
    shares[i] = static_cast<float>(share);
    for (double* const column : weights) {
      if (column != nullptr) column[i] = weight;
    }
  }

  /// Keeps the hardest particles safe whatever the model.
  void protect_hardest() const {
    using learned::max_removed_pt;
    for (std::size_t w = 0; w < judged.word_count; ++w) {
      if (event.columns.max_pt_in_word[w] < max_removed_pt) continue;
      ParticleSet{judged.words + w, 1}.for_each([&](Index k) {
        const std::size_t i = w * ParticleSet::word_size + k;
        const double least = 1 - max_removed_pt / std::max(event.particles[i].pt, max_removed_pt);
        for (double* const column : weights) {
          if (column != nullptr) column[i] = std::max(column[i], least);
        }
      });
    }
  }

  /// For an event that shows no pileup.
  void keep_all() const {
    judged.for_each([&](Index i) { set(i, 1, 1); });
  }
};

}  // namespace puppi::detail
