// Several events passed as one. A few of them look like one with more pileup, but for the order of
// the rows: that of the program which wrote them, over and over. Many have too many jets.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "puppi/detail/input/event.hpp"
#include "puppi/detail/input/mistakes/census.hpp"
#include "puppi/detail/input/select.hpp"

namespace puppi::detail::mistakes {

/// Some rows in succession, which may be an event.
struct Rows {
  Census census;
  std::uint64_t places = 0;   ///< Of the pileup tracks, a bit for each cell of 0.8.
  std::uint64_t species = 0;  ///< A bit for each of their PDG ids.

  PUPPI_DETAIL_COLD Rows(const Event& event, std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < std::min(end, event.particles.size()); ++i) {
      if (event.of(Origin::unknown).contains(i)) ++census.unknown;
      if (event.of(Origin::leading).contains(i)) ++census.leading;
      if (!event.of(Origin::pileup).contains(i)) continue;
      ++census.pileup;
      const int row = std::clamp(cell_of(event.columns.eta[i]) + 8, 0, 15) / 2;
      places |= std::uint64_t{1} << (row * 8 + cell_of(event.columns.phi[i]) / 2);
      species |= std::uint64_t{1} << (static_cast<unsigned>(event.particles[i].pdg_id) % 61);
    }
  }

  bool is_whole() const {
    return census.leading >= 3 && census.pileup >= 20 && census.unknown >= 20;
  }
};

/// Whether the rows before and after `middle` are two events. The parts of one event, if it is
/// listed by origin, by region or by species, are not alike.
PUPPI_DETAIL_COLD inline bool are_alike(const Event& event, std::size_t begin, std::size_t middle,
                                        std::size_t end) {
  const Rows a(event, begin, middle);
  const Rows b(event, middle, end);
  return a.is_whole() && b.is_whole() &&
         2 * count_bits(a.places & b.places) > count_bits(a.places | b.places) &&
         3 * count_bits(a.species & b.species) > count_bits(a.species | b.species);
}

/// Delphes and CMS list an event's tracks, and then its neutrals. So a block of tracks, after a
/// word of rows with none, may start another event.
inline bool tracks_start_again(const Event& event) {
  constexpr std::size_t size = ParticleSet::word_size;
  const std::size_t words = event.outliers.word_count;
  const auto tracks = [&](std::size_t w) {
    return w < words ? event.of(Origin::leading).words[w] | event.of(Origin::pileup).words[w] : 0;
  };
  // A generator's own order has gaps too, but no three rows of four in between are tracks.
  const auto starts_block = [&](std::size_t w) {
    return tracks(w) != 0 && (w == 0 || tracks(w - 1) == 0) &&
           std::max(count_bits(tracks(w)), count_bits(tracks(w + 1))) >= size * 3 / 4;
  };
  std::size_t last = words;
  std::size_t before_last = words;
  for (std::size_t w = 0; w <= words; ++w) {
    if (w < words && !starts_block(w)) continue;
    if (before_last < words && are_alike(event, before_last * size, last * size, w * size)) {
      return true;
    }
    before_last = std::exchange(last, w);
  }
  return false;
}

/// Inputs for machine learning list an event's particles by falling pT.
inline bool pt_starts_again(const Event& event) {
  const auto end_of_fall = [&](std::size_t i) {
    const Span<Particle> all = event.particles;
    for (++i; i < all.size() && magnitude_bits(all[i].pt) <= magnitude_bits(all[i - 1].pt);) ++i;
    return i;
  };
  const std::size_t second = end_of_fall(0);
  return second >= 50 && second < event.particles.size() &&
         are_alike(event, 0, second, end_of_fall(second));
}

/// A jet has its tracks above 10 GeV in one to four cells, so 64 cells take dozens of jets.
PUPPI_DETAIL_COLD inline bool has_too_many_jets(const Event& event, Arena& arena) {
  ParticleSet cells = ParticleSet::among(std::size_t{64} * 16, arena);
  choose(event, event.of(Origin::leading), 10, {}, arena).for_each([&](Index i) {
    const int cell = (cell_of(event.columns.eta[i]) + 32) * 16 + cell_of(event.columns.phi[i]);
    cells.add(static_cast<std::size_t>(cell));
  });
  return cells.size() >= 64;
}

inline bool looks_like_several(const Event& event, const Census& census, Arena& arena) {
  if (census.leading >= 500 && has_too_many_jets(event, arena)) return true;
  return census.pileup >= 40 && (tracks_start_again(event) || pt_starts_again(event));
}

}  // namespace puppi::detail::mistakes
