// Vector code of inference.hpp, for vectors of any width: one layer on one batch.

inline constexpr std::size_t dense_lanes = sizeof(Floats) / sizeof(float);

/// One neuron's sums for three vectors of a batch.
struct NeuronSums {
  PUPPI_DETAIL_INLINE void start(float bias) { a = b = c = splat(bias); }

  PUPPI_DETAIL_INLINE void add(float weight, Floats input_a, Floats input_b, Floats input_c) {
    const Floats factor = splat(weight);
    a = mul_add(factor, input_a, a);
    b = mul_add(factor, input_b, b);
    c = mul_add(factor, input_c, c);
  }

  /// As integers, the negative numbers are those below 0. Returns whether any result is above it.
  PUPPI_DETAIL_INLINE bool write(float* to, std::int32_t least_bits) {
    store(to, a = as_floats(max(as_ints(a), splat(least_bits))));
    store(to + dense_lanes, b = as_floats(max(as_ints(b), splat(least_bits))));
    store(to + 2 * dense_lanes, c = as_floats(max(as_ints(c), splat(least_bits))));
    return any_below(as_ints(a + b + c) - splat(1), INT32_MAX);
  }

  Floats a, b, c;
};

/// Several neurons at a time, so that each input is loaded once for them all.
PUPPI_DETAIL_OUT_OF_LINE inline void apply_layer(Path /*path*/, const LayerStep& step) {
  constexpr std::size_t group = 4;
  static_assert(max_network_width % group == 0);
  const DenseLayer& layer = step.layer;
  for (std::size_t first = 0; first < layer.outputs; first += group) {
    const float* weights[group];
    NeuronSums sums[group];
    PUPPI_DETAIL_UNROLL
    for (std::size_t n = 0; n < group; ++n) {
      const std::size_t neuron = std::min(first + n, layer.outputs - 1);  // Spares repeat the last.
      weights[n] = &layer.parameters[neuron * (1 + layer.inputs) + 1];
      sums[n].start(step.biases[neuron * step.bias_stride]);
    }
    PUPPI_DETAIL_UNROLL_IN_CLING
    for (const std::size_t column : step.columns) {
      const Floats a = load(step.inputs.rows[column]);
      const Floats b = load(step.inputs.rows[column] + dense_lanes);
      const Floats c = load(step.inputs.rows[column] + 2 * dense_lanes);
      PUPPI_DETAIL_UNROLL
      for (std::size_t n = 0; n < group; ++n) sums[n].add(weights[n][column], a, b, c);
    }
    PUPPI_DETAIL_UNROLL
    for (std::size_t n = 0; n < group; ++n) {
      step.outputs.is_used[first + n] =
          sums[n].write(step.outputs.rows[first + n], step.is_rectified ? 0 : INT32_MIN);
    }
  }
}
