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

  /// As integers, the negative numbers are those below 0. Returns whether any sum is not.
  PUPPI_DETAIL_INLINE bool write(float* to, std::int32_t least_bits) const {
    store(to, as_floats(max(as_ints(a), splat(least_bits))));
    store(to + dense_lanes, as_floats(max(as_ints(b), splat(least_bits))));
    store(to + 2 * dense_lanes, as_floats(max(as_ints(c), splat(least_bits))));
    return any_below(max(as_ints(a), max(as_ints(b), as_ints(c))), INT32_MAX);
  }

  Floats a, b, c;
};

/// Several neurons from `first` on, so that each input is loaded once for them all.
template <std::size_t... Neuron>
PUPPI_DETAIL_INLINE void fire(const LayerStep& step, std::size_t first,
                              std::index_sequence<Neuron...> /*all*/) {
  const std::size_t stride = 1 + step.layer.inputs;
  const float* const weights = &step.layer.parameters[first * stride + 1];
  NeuronSums sums[sizeof...(Neuron)];
  (sums[Neuron].start(step.biases[(first + Neuron) * step.bias_stride]), ...);
  PUPPI_DETAIL_UNROLL_IN_CLING
  for (const std::size_t column : step.columns) {
    const Floats a = load(step.inputs.rows[column]);
    const Floats b = load(step.inputs.rows[column] + dense_lanes);
    const Floats c = load(step.inputs.rows[column] + 2 * dense_lanes);
    (sums[Neuron].add((weights + Neuron * stride)[column], a, b, c), ...);
  }
  const std::int32_t least_bits = step.is_rectified ? 0 : INT32_MIN;
  Batch& out = step.outputs;
  ((out.is_used[first + Neuron] = sums[Neuron].write(out.rows[first + Neuron], least_bits)), ...);
}

inline void apply_layer(Path /*path*/, const LayerStep& step) {
  using Group = std::index_sequence<0, 1, 2, 3>;  // Spelled out, as nvcc garbles a generated one.
  std::size_t first = 0;
  for (; first + Group::size() <= step.layer.outputs; first += Group::size()) {
    fire(step, first, Group{});
  }
  for (; first < step.layer.outputs; ++first) fire(step, first, std::index_sequence<0>{});
}
