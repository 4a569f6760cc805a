// Vector code of select.hpp.

inline Passing test_word(Path /*path*/, const Columns& columns, std::size_t first,
                         const RoughLimits& limits) {
  // A value and a limit that are equal may have been rounded one step apart, so a margin from -1 to
  // 1 leaves it open. Counted from -1, that is 0 to 2.
  const Ints min_pt = splat(limits.min_pt_bits - 1);
  const Ints from = splat(limits.from - 1);
  const Ints to = splat(limits.to + 1);
  std::uint64_t failing = 0;
  Ints closest = splat(-1);
  PUPPI_DETAIL_UNROLL_IN_CLING
  for (std::size_t k = first + ParticleSet::word_size; k != first;) {
    k -= lanes;
    const Ints eta = load(columns.eta + k);
    const Ints abs_eta = max(eta, splat(0) - eta);
    const Ints margin = min(load_bits(columns.pt + k) - min_pt, min(abs_eta - from, to - abs_eta));
    failing = failing << lanes | sign_bits(margin);
    closest = min_unsigned(closest, margin);
  }
  return {~failing, any_below(closest, 3)};
}

/// Here the compiler may count a word's bits in one instruction.
inline std::size_t count_members(Path /*path*/, const ParticleSet& set) {
  std::size_t count = 0;
  for (std::size_t w = 0; w < set.word_count; ++w) count += count_bits(set.words[w]);
  return count;
}

inline Indices list_members(Path path, const ParticleSet& set, Arena& arena) {
  const std::size_t count = count_members(path, set);
  auto* const list = arena.take<Index>(count + lanes);
  Index* end = list;
  for (std::size_t w = 0; w < set.word_count; ++w) {
    Ints indices = counting_from(w * ParticleSet::word_size);
    for (std::uint64_t left = set.words[w]; left != 0; left >>= lanes) {
      end += store_chosen(end, indices, static_cast<std::uint8_t>(left));
      indices = indices + splat(static_cast<std::int32_t>(lanes));
    }
  }
  return {list, count};
}

inline void pack_members(Path /*path*/, ParticleSet set, const void* column, void* values) {
  auto* end = static_cast<char*>(values);
  for (std::size_t w = 0; w < set.word_count; ++w) {
    const char* from = static_cast<const char*>(column) + 4 * w * ParticleSet::word_size;
    for (std::uint64_t left = set.words[w]; left != 0; left >>= lanes, from += 4 * lanes) {
      end += 4 * store_chosen(end, load_bits(from), static_cast<std::uint8_t>(left));
    }
  }
}
