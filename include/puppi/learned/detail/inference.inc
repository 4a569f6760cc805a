// Vector code of inference.hpp.

/// Several neurons at once, so that their chains of multiply-adds overlap.
template <std::size_t... Neuron>
PUPPI_DETAIL_INLINE void fire(const float* parameters, std::size_t n_inputs, const float* inputs,
                              float floor, float* outputs, std::index_sequence<Neuron...> /*all*/) {
  const std::size_t stride = 1 + n_inputs;
  Floats sums[] = {splat(parameters[Neuron * stride])...};
  for (std::size_t i = 0; i < n_inputs; ++i) {
    const Floats x = load(inputs + i * lanes);
    ((sums[Neuron] = mul_add(x, splat(parameters[Neuron * stride + 1 + i]), sums[Neuron])), ...);
  }
  (store(outputs + Neuron * lanes, max(sums[Neuron], splat(floor))), ...);
}

inline void apply_layer(const DenseLayer& layer, const float* inputs, float floor, float* outputs) {
  constexpr std::size_t group = 8;
  for (std::size_t first = 0; first < layer.outputs;) {
    const float* parameters = &layer.parameters[first * (1 + layer.inputs)];
    float* const to = outputs + first * lanes;
    if (layer.outputs - first >= group) {
      fire(parameters, layer.inputs, inputs, floor, to, std::make_index_sequence<group>{});
      first += group;
    } else {
      fire(parameters, layer.inputs, inputs, floor, to, std::make_index_sequence<1>{});
      ++first;
    }
  }
}

inline Floats sigmoid(Floats x) { return splat(1.0F) / (splat(1.0F) + exp(splat(0.0F) - x)); }

/// Sets estimates[i] for each i of the block's targets.
inline void estimate_block(Path /*path*/, const Network& network, Indices targets,
                           const FeatureBlock& features, Estimate* estimates) {
  float buffers[2][max_network_width * lanes];
  const float* values = features.data();
  for (std::size_t k = 0; k < network.layers.size(); ++k) {
    const float floor = k + 1 < network.layers.size() ? 0 : -max_logit;
    apply_layer(network.layers[k], values, floor, buffers[k % 2]);
    values = buffers[k % 2];
  }

  float odds[lanes];
  float pliability[lanes];
  store(odds, exp(min(load(values), splat(max_logit))));
  store(pliability, sigmoid(min(load(values + lanes), splat(max_logit))));
  for (std::size_t k = 0; k < targets.size(); ++k) estimates[targets[k]] = {odds[k], pliability[k]};
}
