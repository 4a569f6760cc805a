// Runs a network on the particles whose features it is given, many at a time.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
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

/// A layer's inputs for three vectors of particles, which share each load of a parameter.
struct Batch {
  /// Each has room for a block that runs over the end of the widest vectors.
  alignas(64) float rows[max_network_width][64];
  /// False for a row of zeros. Neighbours look alike, so a quarter to a half of the rows are.
  bool is_used[max_network_width];
};

/// A NetworkInput that differs from particle to particle, and its place among the network's.
struct BatchInput {
  Index feature, column;
  float per_scale, low, high;
};

/// A layer's work on one batch. It reads the rows in `columns`, and `biases` hold what the others
/// add.
struct LayerStep {
  const DenseLayer& layer;
  Indices columns;
  const float* biases;
  std::size_t bias_stride;
  const Batch& inputs;
  Batch& outputs;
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
  /// The sigmoid of each output goes to its column of `shares`, in the order in which the particles
  /// come. The columns are padded to whole vectors.
  NetworkRunner(Simd simd, const Network& network, std::array<float*, 2> shares)
      : simd_(simd), width_(simd == Simd::avx512 ? 48 : 24), network_(network), shares_(shares) {}

  /// What all particles share goes into the first layer's biases, and so costs nothing for each.
  void begin(const FeatureBlock& shared, std::size_t first, std::size_t end) override {
    const DenseLayer& layer = network_.layers.front();
    const float* const parameters = layer.parameters.data();
    const std::size_t stride = 1 + layer.inputs;
    for (std::size_t n = 0; n < layer.outputs; ++n) biases_[n] = parameters[n * stride];
    for (std::size_t k = 0; k < layer.inputs; ++k) {
      const NetworkInput& input = network_.inputs[k];
      if (input.feature >= first && input.feature < end) {
        std::fill_n(features_.rows[n_rows_], width_ + lanes, 0.0F);
        inputs_[n_rows_++] = {static_cast<Index>(input.feature), static_cast<Index>(k),
                              input.scale > 0 ? 1 / input.scale : 0, input.low, input.high};
        continue;
      }
      const float value = input(shared.values[input.feature][0]);
      for (std::size_t n = 0; value != 0 && n < layer.outputs; ++n) {
        biases_[n] += value * parameters[n * stride + 1 + k];
      }
    }
  }

  void add(Indices targets, const FeatureBlock& features) override {
    with_path(simd_, [&](auto path) {
      copy_features(path, {inputs_, n_rows_}, features, features_, used_);
    });
    used_ += targets.size();
    if (used_ < width_) return;
    run(width_);
    used_ -= width_;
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
    Batch batches[2];
    std::fill_n(batches[0].is_used, max_network_width, false);
    with_path(simd_, [&](auto path) {
      prepare_inputs(path, {inputs_, n_rows_}, features_, width_, batches[0]);
    });
    const std::vector<DenseLayer>& layers = network_.layers;
    for (std::size_t k = 0; k < layers.size(); ++k) {
      const DenseLayer& layer = layers[k];
      const Batch& inputs = batches[k % 2];
      Index columns[max_network_width];
      std::size_t n_columns = 0;
      for (Index column = 0; column < layer.inputs; ++column) {
        columns[n_columns] = column;
        n_columns += inputs.is_used[column] ? 1 : 0;
      }
      const float* const biases = k == 0 ? biases_ : layer.parameters.data();
      const std::size_t bias_stride = k == 0 ? 1 : 1 + layer.inputs;
      apply({layer,
             {columns, n_columns},
             biases,
             bias_stride,
             inputs,
             batches[1 - k % 2],
             k + 1 < layers.size()});
    }
    for (std::size_t output = 0; output < layers.back().outputs; ++output) {
      const float* const logits = batches[layers.size() % 2].rows[output];
      with_path(simd_, [&](auto path) { write_shares(path, logits, count, shares_[output]); });
      shares_[output] += count;
    }
  }

  Batch features_;
  BatchInput inputs_[max_network_width];
  float biases_[max_network_width];
  std::size_t n_rows_ = 0;
  std::size_t used_ = 0;
  Simd simd_;
  std::size_t width_;
  const Network& network_;
  std::array<float*, 2> shares_;
};

}  // namespace puppi::detail
