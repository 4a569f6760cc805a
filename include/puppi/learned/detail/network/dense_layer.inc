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

  /// As integers, the negative numbers are those below 0.
  PUPPI_DETAIL_INLINE void write(float* to, std::int32_t least_bits) const {
    store(to, as_floats(max(as_ints(a), splat(least_bits))));
    store(to + dense_lanes, as_floats(max(as_ints(b), splat(least_bits))));
    store(to + 2 * dense_lanes, as_floats(max(as_ints(c), splat(least_bits))));
  }

  Floats a, b, c;
};

/// Several neurons from `first` on, so that each input is loaded once for them all.
template <std::size_t... Neuron>
PUPPI_DETAIL_INLINE void fire(const LayerStep& step, std::size_t first, std::size_t lane,
                              std::index_sequence<Neuron...> /*all*/) {
  const std::size_t stride = 1 + step.layer.inputs;
  const float* const weights = &step.layer.parameters[first * stride + 1];
  const float* inputs = step.inputs + lane;
  NeuronSums sums[sizeof...(Neuron)];
  (sums[Neuron].start(step.biases[(first + Neuron) * step.bias_stride]), ...);
  PUPPI_DETAIL_UNROLL_IN_CLING
  for (std::size_t r = 0; r < step.columns.size(); ++r, inputs += batch_stride) {
    const Floats a = load(inputs);
    const Floats b = load(inputs + dense_lanes);
    const Floats c = load(inputs + 2 * dense_lanes);
    (sums[Neuron].add(weights[Neuron * stride + step.columns[r]], a, b, c), ...);
  }
  const std::int32_t least_bits = step.is_rectified ? 0 : INT32_MIN;
  float* const outputs = step.outputs + first * batch_stride + lane;
  (sums[Neuron].write(outputs + Neuron * batch_stride, least_bits), ...);
}

inline void apply_layer(Path /*path*/, const LayerStep& step) {
  using Group = std::index_sequence<0, 1, 2, 3>;  // Spelled out, as nvcc garbles a generated one.
  static_assert(batch_lanes % (3 * dense_lanes) == 0);
  for (std::size_t lane = 0; lane < batch_lanes; lane += 3 * dense_lanes) {
    std::size_t first = 0;
    for (; first + Group::size() <= step.layer.outputs; first += Group::size()) {
      fire(step, first, lane, Group{});
    }
    for (; first < step.layer.outputs; ++first) fire(step, first, lane, std::index_sequence<0>{});
  }
}
