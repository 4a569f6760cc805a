// Runs a network on the particles whose features it is given, many at a time.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <numeric>
#include <utility>

#include "puppi/detail/base/indices.hpp"
#include "puppi/detail/simd/avx512.hpp"
#include "puppi/detail/simd/paths.hpp"
#include "puppi/learned/detail/features/names.hpp"
#include "puppi/learned/detail/network/network.hpp"
#include "puppi/simd.hpp"

namespace puppi::detail {

/// Where features go: into a network, or to the trainer.
class FeatureSink {
 public:
  /// Only the features from `first` up to `end` differ between the particles to come. The others
  /// are those in the first lane of `shared`.
  virtual void begin(const FeatureBlock& shared, std::size_t first, std::size_t end) = 0;
  /// Up to `lanes` particles.
  virtual void add(Indices targets, const FeatureBlock& features) = 0;
  virtual void finish() = 0;

 protected:
  ~FeatureSink() = default;
};

/// Three of the widest vectors, which share each load of a parameter.
inline constexpr std::size_t batch_lanes = 48;
/// A row of a batch has room for a block that runs over its end, and starts a cache line.
inline constexpr std::size_t batch_stride = 64;

/// A layer's work on one batch. Row r of `inputs` is its input columns[r], and `biases` hold what
/// the others add.
struct LayerStep {
  const DenseLayer& layer;
  Span<std::uint8_t> columns;
  const float* biases;
  std::size_t bias_stride;
  const float* inputs;
  float* outputs;
  bool is_rectified;
};

}  // namespace puppi::detail

#define PUPPI_DETAIL_VECTOR_CODE "puppi/learned/detail/network/inputs.inc"
#include "puppi/detail/simd/each_path.inc"
#define PUPPI_DETAIL_VECTOR_CODE "puppi/learned/detail/network/dense_layer.inc"
#include "puppi/detail/simd/each_path.inc"

#if defined(PUPPI_DETAIL_HAS_AVX2)
PUPPI_DETAIL_BEGIN_AVX512
// NOLINTBEGIN(portability-simd-intrinsics)
namespace puppi::detail::avx512 {
struct Path {};
inline Floats load(const float* from) { return {_mm512_loadu_ps(from)}; }
inline void store(float* to, Floats a) { _mm512_storeu_ps(to, a.raw); }
#include "puppi/learned/detail/network/dense_layer.inc"
}  // namespace puppi::detail::avx512
// NOLINTEND(portability-simd-intrinsics)
PUPPI_DETAIL_END_AVX512
#endif

namespace puppi::detail {

/// Packs blocks of targets into batches with no empty lane, and runs the network on each.
class NetworkRunner final : public FeatureSink {
 public:
  /// Particle i's outputs go to `outputs` from i * their number on.
  NetworkRunner(Simd simd, const Network& network, float* outputs)
      : simd_(simd), network_(network), outputs_(outputs) {
    std::iota(all_columns_.begin(), all_columns_.end(), std::uint8_t{0});
  }

  /// What all particles share goes into the first layer's biases, and so costs nothing for each.
  void begin(const FeatureBlock& shared, std::size_t first, std::size_t end) override {
    const DenseLayer& layer = network_.layers.front();
    const float* const parameters = layer.parameters.data();
    const std::size_t stride = 1 + layer.inputs;
    for (std::size_t n = 0; n < layer.outputs; ++n) biases_[n] = parameters[n * stride];
    for (std::size_t k = 0; k < layer.inputs; ++k) {
      const NetworkInput& input = network_.inputs[k];
      if (input.feature >= first && input.feature < end) {
        std::fill_n(rows_[n_rows_], batch_stride, 0.0F);
        columns_[n_rows_++] = static_cast<std::uint8_t>(k);
        continue;
      }
      const float value = input(shared.values[input.feature][0]);
      for (std::size_t n = 0; n < layer.outputs; ++n) {
        biases_[n] += value * parameters[n * stride + 1 + k];
      }
    }
  }

  void add(Indices targets, const FeatureBlock& features) override {
    for (std::size_t r = 0; r < n_rows_; ++r) {
      const std::size_t feature = network_.inputs[columns_[r]].feature;
      std::memcpy(rows_[r] + used_, features.values[feature], lanes * sizeof(float));
    }
    std::copy(targets.begin(), targets.end(), &targets_[used_]);
    used_ += targets.size();
    if (used_ < batch_lanes) return;
    run(batch_lanes);
    for (std::size_t r = 0; r < n_rows_; ++r) {
      std::memcpy(rows_[r], rows_[r] + batch_lanes, lanes * sizeof(float));
    }
    std::copy_n(&targets_[batch_lanes], lanes, targets_.begin());
    used_ -= batch_lanes;
  }

  void finish() override {
    if (used_ > 0) run(std::exchange(used_, 0));
  }

 private:
  void apply(const LayerStep& step) const {
#if defined(PUPPI_DETAIL_HAS_AVX2)
    if (simd_ == Simd::avx512) return apply_layer(avx512::Path{}, step);
#endif
    with_path(simd_, [&](auto path) { apply_layer(path, step); });
  }

  PUPPI_DETAIL_OUT_OF_LINE void run(std::size_t count) {
    for (std::size_t r = 0; r < n_rows_; ++r) {
      const NetworkInput& input = network_.inputs[columns_[r]];
      with_path(simd_, [&](auto path) { prepare_input(path, input, rows_[r]); });
    }
    alignas(64) float buffers[2][max_network_width * batch_stride];
    const std::vector<DenseLayer>& layers = network_.layers;
    apply({layers[0],
           {columns_.data(), n_rows_},
           biases_.data(),
           1,
           &rows_[0][0],
           buffers[0],
           layers.size() > 1});
    for (std::size_t k = 1; k < layers.size(); ++k) {
      const DenseLayer& layer = layers[k];
      apply({layer,
             {all_columns_.data(), layer.inputs},
             layer.parameters.data(),
             1 + layer.inputs,
             buffers[(k - 1) % 2],
             buffers[k % 2],
             k + 1 < layers.size()});
    }
    const float* values = buffers[(layers.size() - 1) % 2];
    const std::size_t n_outputs = layers.back().outputs;
    for (std::size_t output = 0; output < n_outputs; ++output, values += batch_stride) {
      for (std::size_t k = 0; k < count; ++k) {
        outputs_[targets_[k] * n_outputs + output] = std::clamp(values[k], -max_logit, max_logit);
      }
    }
  }

  alignas(64) float rows_[max_network_width][batch_stride];
  std::array<std::uint8_t, max_network_width> columns_{};
  std::array<std::uint8_t, max_network_width> all_columns_{};
  std::array<float, max_network_width> biases_{};
  std::array<Index, batch_stride> targets_{};
  std::size_t n_rows_ = 0;
  std::size_t used_ = 0;
  Simd simd_;
  const Network& network_;
  float* outputs_;
};

}  // namespace puppi::detail
