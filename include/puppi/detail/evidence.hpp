// What a learned model knows of an event beyond its weights, kept in the Result for
// learned/quality.hpp.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

namespace puppi::detail {

struct ModelParameters;

/// A particle that has a weight in either set, or had a chance of one.
struct Survivor {
  double pt, eta, phi;
  double weight, met_weight;
  bool is_weighed;  ///< By the model, and not by its origin.
  bool is_track;
  bool is_photon;
  std::array<float, 16> surroundings;
};

struct ModelEvidence {
  static constexpr std::uint32_t dropped = UINT32_MAX;

  void start(std::shared_ptr<const ModelParameters> its_model, std::size_t inputs, bool for_jets) {
    model = std::move(its_model);
    shows_pileup = false;
    is_for_jets = for_jets;
    survivors.clear();
    survivors.reserve(inputs < 4000 ? inputs / 4 : 1000);  // Usually enough.
    places.assign(inputs, dropped);
  }

  Survivor& add(std::uint32_t input) {
    places[input] = static_cast<std::uint32_t>(survivors.size());
    return survivors.emplace_back();
  }

  /// Null unless there is such an input, and it has a weight for jets.
  const Survivor* find(std::size_t input) const {
    if (input >= places.size() || places[input] == dropped) return nullptr;
    return survivors[places[input]].weight > 0 ? &survivors[places[input]] : nullptr;
  }

  /// Null unless the weighter's model tells the quality of jets.
  std::shared_ptr<const ModelParameters> model{};
  bool shows_pileup = false;
  bool is_for_jets = false;
  std::array<float, 19> event_features{};
  std::vector<Survivor> survivors{};
  /// For each input: its place among those, or `dropped`.
  std::vector<std::uint32_t> places{};
};

}  // namespace puppi::detail
