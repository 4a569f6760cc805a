// The parameters of a learned model: a small dense network.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace puppi::detail {

/// What features.inc computes. To change a feature is to change the model file's version.
inline constexpr std::size_t n_learned_features = 48;
/// The logit of the leading fraction, and how readily it yields to the momentum balance.
inline constexpr std::size_t n_network_outputs = 2;

/// These limits let inference work on the stack, and keep every activation far from overflow.
inline constexpr std::size_t max_network_width = 128;
inline constexpr std::size_t max_network_layers = 6;
inline constexpr int max_network_parameter = 256;

struct DenseLayer {
  std::size_t inputs = 0;
  std::size_t outputs = 0;
  /// For each output, its bias and then its weight for each input.
  std::vector<float> parameters{};
};

struct Network {
  std::string description{};
  /// A rectifier follows each but the last.
  std::vector<DenseLayer> layers{};
};

}  // namespace puppi::detail
