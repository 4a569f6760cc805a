// Vector code of inference.hpp: NetworkInput's operator(), in place on one row of a batch.

inline void prepare_input(Path /*path*/, const NetworkInput& input, float* row) {
  const Floats low = splat(input.low);
  const Floats high = splat(input.high);
  const bool is_compressed = input.scale > 0;
  const Floats per_scale = splat(is_compressed ? 1 / input.scale : 0.0F);
  for (std::size_t k = 0; k < batch_lanes; k += lanes) {
    Floats value = load(row + k);
    if (is_compressed) {
      const Floats size = abs(value);
      const Ints sign = as_ints(value) ^ as_ints(size);
      value = as_floats(as_ints(log(mul_add(size, per_scale, splat(1.0F)))) ^ sign);
    }
    store(row + k, min(max(value, low), high));
  }
}
