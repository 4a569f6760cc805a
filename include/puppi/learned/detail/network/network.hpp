// A small dense network, and what it computes, in plain code.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace puppi::detail {

/// These limits let inference work on the stack, and keep every activation far from overflow.
inline constexpr std::size_t max_network_width = 128;
inline constexpr std::size_t max_network_layers = 6;
inline constexpr int max_network_parameter = 256;
inline constexpr float max_logit = 30;

/// Linear up to about `scale`, and logarithmic beyond, on either side of 0. Scale 0 leaves it be.
inline double compressed(double value, double scale) {
  return scale == 0 ? value : std::copysign(std::log1p(std::abs(value) / scale), value);
}

inline double sigmoid(double logit) { return 1 / (1 + std::exp(-logit)); }

/// A feature as a network takes it: compressed, and then held within what the training saw, since
/// a network is not to be trusted beyond that.
struct NetworkInput {
  std::size_t feature = 0;
  float scale = 0;
  float low = -max_network_parameter;
  float high = max_network_parameter;

  float operator()(double value) const {
    auto x = static_cast<float>(value);
    if (scale > 0) x = std::copysign(std::log(1 + std::abs(x) / scale), x);
    return std::clamp(x, low, high);
  }
};

struct DenseLayer {
  std::size_t inputs = 0;
  std::size_t outputs = 0;
  /// For each output, its bias and then its weight for each input.
  std::vector<float> parameters{};
};

/// A rectifier follows each layer but the last.
struct Network {
  std::vector<NetworkInput> inputs{};
  std::vector<DenseLayer> layers{};
};

/// The logits, for inputs that are compressed already.
template <class Real>
std::vector<Real> evaluate(const std::vector<DenseLayer>& layers, std::vector<Real> values) {
  for (const DenseLayer& layer : layers) {
    const Real floor = &layer == &layers.back() ? -max_logit : 0;
    std::vector<Real> outputs(layer.outputs);
    const float* parameter = layer.parameters.data();
    for (Real& output : outputs) {
      // Four sums, which compilers keep in one vector.
      Real sums[4]{};
      Real sum = *parameter++;
      const Real* value = values.data();
      for (std::size_t left = layer.inputs / 4; left > 0; --left, parameter += 4, value += 4) {
        for (std::size_t j = 0; j < 4; ++j) sums[j] += parameter[j] * value[j];
      }
      for (std::size_t left = layer.inputs % 4; left > 0; --left) sum += *parameter++ * *value++;
      output = std::max(sum + (sums[0] + sums[2]) + (sums[1] + sums[3]), floor);
    }
    values.swap(outputs);
  }
  for (Real& logit : values) logit = std::min<Real>(logit, max_logit);
  return values;
}

}  // namespace puppi::detail
