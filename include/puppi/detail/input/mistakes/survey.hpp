// What is true of the particles of all real events: they are soft, they lie all around the beam,
// and no two are the same.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>

#include "puppi/detail/input/event.hpp"
#include "puppi/detail/input/mistakes/census.hpp"
#include "puppi/detail/input/species.hpp"

namespace puppi::detail::mistakes {

/// In any hadron collision most particles have a pT between 100 MeV and 100 GeV.
inline bool looks_like_mev(const Event& event, const Census& census) {
  constexpr float hard = 100;
  if (event.max_pt < hard) return false;
  std::size_t above = 0;
  for (std::size_t w = 0; w < event.outliers.word_count; ++w) {
    if (event.columns.max_pt_in_word[w] < hard) continue;
    const float* const pt = event.columns.pt + w * ParticleSet::word_size;
    for (std::size_t k = 0; k < ParticleSet::word_size; ++k) above += pt[k] >= hard ? 1 : 0;
  }
  if (2 * above <= census.all() + size_of(event, event.of(Origin::spectator))) return false;
  // A few particles may truly be that hard, but not harder than the LHC's beams.
  return above >= 10 || (above >= 2 && event.max_pt > 7000);
}

struct Range {
  double low = unbounded;
  double high = -unbounded;

  void add(double value) {
    low = std::min(low, value);
    high = std::max(high, value);
  }
  bool spans(double least, double most) const { return high > low + least && high < low + most; }
};

/// Of every `stride`-th particle.
struct Survey {
  PUPPI_DETAIL_OUT_OF_LINE Survey(const Event& event, std::size_t stride) {
    const Span<Particle> all = event.particles;
    const std::size_t half = all.size() / 2;
    for (std::size_t i = stride / 2; i < all.size(); i += stride) {
      const Particle& p = all[i];
      const float pt = event.columns.pt[i];
      if (!takes_part(p) || pt <= min_real_pt) continue;
      ++count;
      ++sectors[cell_of(event.columns.phi[i])];
      eta.add(p.eta);
      phi.add(p.phi);
      faint += pt < 0.03F;
      hard += pt > 10;
      // A join repeats a row at once, and a merger the whole list.
      for (const std::size_t j : {i == 0 ? 1 : i - 1, i < half ? i + half : i - half}) {
        if (event.columns.pt[j] == pt) repeated += all[j].phi == p.phi && all[j].eta == p.eta;
      }
      const bool is_track = p.origin != Origin::unknown;
      const double abs_eta = std::abs(p.eta);
      outermost[is_track] += abs_eta > 4.2;
      photons[is_track] += is_photon(p);
      // As arithmetic, since no processor could predict these.
      const int zone = (p.origin == Origin::pileup) * (1 + (abs_eta > 0.9) + (abs_eta > 1.6));
      ++in_zone[zone];
      pt_in_zone[zone] += std::min(pt, 8.0F);
      heavy_tracks += all_hold(zone > 0, std::abs(p.mass) > 1.5);
    }
  }

  /// More than a dead patch takes.
  bool has_empty_sectors() const {
    const auto is_empty = [&](int found) { return 128 * found < count; };
    return std::count_if(std::begin(sectors), std::end(sectors), is_empty) >= 5;
  }

  Range eta, phi;
  int count = 0, faint = 0, hard = 0, repeated = 0, heavy_tracks = 0;
  int sectors[16]{};
  /// The unknown particles and the others, among the photons and beyond most trackers.
  int photons[2]{};
  int outermost[2]{};
  /// 1 to 3 hold the pileup tracks, from the middle outwards.
  int in_zone[4]{};
  double pt_in_zone[4]{};
};

/// A sample raises the suspicion, and only the whole event (`is_whole`) can prove it.
PUPPI_DETAIL_OUT_OF_LINE inline std::optional<Warning> oddity(const Survey& seen, bool is_whole) {
  const auto are_many = [&](int found, int least) { return found >= (is_whole ? least : 2); };
  const Range& eta = seen.eta;
  const Range& phi = seen.phi;
  // Any range of phi is allowed, but no other has this size and place.
  if (phi.spans(is_whole ? 300 : 20, 361) && phi.low > -181 && phi.high < 361) {
    return Warning::phi_in_degrees;
  }
  if (10 * seen.faint > 9 * seen.count) return Warning::momenta_too_small;
  if (are_many(seen.repeated, 100) && 6 * seen.repeated > seen.count) {
    return Warning::repeated_particles;
  }
  // An origin wins over an id, so either sign alone must hold for all.
  const auto all_are_tracks = [&](const int(&found)[2]) {
    return are_many(found[1], 25) && found[0] == 0;
  };
  if (all_are_tracks(seen.photons) || all_are_tracks(seen.outermost) ||
      (are_many(seen.photons[1], 25) && are_many(2 * seen.outermost[1], 20))) {
    return Warning::neutrals_as_tracks;
  }
  const auto [others, central, between, forward] = seen.in_zone;
  const int tracks = central + between + forward;
  if (is_whole && tracks < 40) return std::nullopt;
  // No detector ends at eta = 0, theta is as far from 0 as from pi, and only phi spans one turn.
  const double margin = is_whole ? 0.1 : 1;
  const bool is_folded =
      eta.low >= 0 && std::min(eta.low, std::abs(eta.low + eta.high - pi)) < margin;
  const bool is_swapped = eta.spans(6.25 - margin, 6.29) && !phi.spans(5.3, 6.29);
  if (is_folded || (is_swapped && phi.spans(0, 12.1)) || phi.spans(-1, 2.5)) {
    return Warning::uneven_directions;
  }
  // In truth the forward tracks are the softer, but for chance.
  const double ratio = seen.pt_in_zone[3] * central / (seen.pt_in_zone[1] * forward + 1e-3);
  const bool grows =
      is_whole ? std::min(central, forward) >= 12 && ratio > 1.4 + 80.0 / tracks : ratio > 2;
  const bool is_hard = seen.pt_in_zone[1] + seen.pt_in_zone[3] > 3.5 * (central + forward);
  // If few tracks are called pileup, they may be the hard collision's.
  if (((grows || is_hard) && 8 * tracks > seen.count) ||
      seen.hard * (is_whole ? 3 : 8) > seen.count) {
    return Warning::pileup_too_hard;
  }
  if (5 * seen.heavy_tracks > tracks) return Warning::masses_too_large;
  return std::nullopt;
}

/// The leading collision has fewer tracks than several others together, or else harder ones.
inline bool looks_swapped(const Event& event, const Census& census, double n_pileup) {
  // One soft collision can have 300 tracks, and one of pileup can be the harder.
  const std::size_t least = n_pileup >= sure_pileup_count ? 100 : 400;
  if (census.leading < std::max(least, 2 * census.pileup) || census.pileup < 3) return false;
  const auto mean_pt = [&](Origin origin, std::size_t count) {
    return summed_pt(event, origin, 20) / static_cast<float>(count);
  };
  const float leading = mean_pt(Origin::leading, census.leading);
  const bool is_too_busy = census.leading >= std::max<std::size_t>(300, 4 * census.pileup);
  return leading < 1.5F && (is_too_busy || mean_pt(Origin::pileup, census.pileup) > 1.7F * leading);
}

}  // namespace puppi::detail::mistakes
