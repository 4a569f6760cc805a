// Some of an event's particles, as one bit for each input.
#pragma once

#include <cstddef>
#include <cstdint>

#include "puppi/detail/base/arena.hpp"
#include "puppi/detail/base/indices.hpp"

namespace puppi::detail {

/// Its bits lie in an arena, so a copy is another name for the same set.
struct ParticleSet {
  static constexpr std::size_t word_size = 64;

  std::uint64_t* words = nullptr;
  std::size_t word_count = 0;

  /// With no members.
  PUPPI_DETAIL_OUT_OF_LINE static ParticleSet among(std::size_t particles, Arena& arena) {
    const std::size_t count = (particles + word_size - 1) / word_size;
    return {arena.take_zeroed<std::uint64_t>(count), count};
  }

  bool contains(std::size_t i) const { return (words[i / word_size] & bit(i)) != 0; }
  void add(std::size_t i) { words[i / word_size] |= bit(i); }
  void remove(std::size_t i) { words[i / word_size] &= ~bit(i); }

  PUPPI_DETAIL_OUT_OF_LINE void add(const ParticleSet& other) {
    for (std::size_t w = 0; w < word_count; ++w) words[w] |= other.words[w];
  }

  std::size_t size() const {
    std::size_t count = 0;
    for (std::size_t w = 0; w < word_count; ++w) count += count_bits(words[w]);
    return count;
  }

  PUPPI_DETAIL_OUT_OF_LINE bool empty() const {
    for (std::size_t w = 0; w < word_count; ++w) {
      if (words[w] != 0) return false;
    }
    return true;
  }

  /// Calls visit(index) for each member, in input order. It may remove the one that it is given.
  template <class Visit>
  PUPPI_DETAIL_INLINE void for_each(Visit visit) const {
    for (std::size_t w = 0; w < word_count; ++w) {
      for (std::uint64_t left = words[w]; left != 0; left &= left - 1) {
        visit(static_cast<Index>(w * word_size + trailing_zeros(left)));
      }
    }
  }

  /// With no branch on the answers, which a processor could not predict.
  template <class Keep>
  PUPPI_DETAIL_INLINE void keep_if(Keep keep) {
    for (std::size_t w = 0; w < word_count; ++w) {
      std::uint64_t kept = 0;
      for (std::uint64_t left = words[w]; left != 0; left &= left - 1) {
        const std::size_t place = trailing_zeros(left);
        kept |= std::uint64_t{keep(static_cast<Index>(w * word_size + place))} << place;
      }
      words[w] = kept;
    }
  }

 private:
  static std::uint64_t bit(std::size_t i) { return std::uint64_t{1} << (i % word_size); }
};

}  // namespace puppi::detail
