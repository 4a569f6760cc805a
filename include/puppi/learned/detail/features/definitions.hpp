// The constants and the smallest steps that learned/features.hpp shares with the vector code.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <type_traits>

#include "puppi/detail/base/numbers.hpp"
#include "puppi/detail/input/species.hpp"
#include "puppi/particle.hpp"

namespace puppi::detail::learned {

/// Held from 0 to 1. As integers, since for floats compilers make branches that cannot be foreseen.
template <class Float>
Float ramp(Float x) {
  using Bits = std::conditional_t<sizeof(Float) == 4, std::int32_t, std::int64_t>;
  return bit_cast<Float>(std::clamp(bit_cast<Bits>(x), Bits{0}, bit_cast<Bits>(Float{1})));
}

// ---- Which particles take part, and as what

/// GeV. A softer particle is nobody's neighbour, so ghosts change nothing.
inline constexpr double min_feature_pt = 1e-3;
/// GeV. A harder particle counts as this hard.
inline constexpr double max_feature_pt = 1e4;
/// GeV. Counts fade out below this, where the number of particles depends on thresholds.
inline constexpr float full_count_pt = 0.1F;

inline double pt_of(const Particle& p) { return std::min(p.pt, max_feature_pt); }
inline double soft_count(double pt) { return std::min(pt / full_count_pt, 1.0); }

/// The others are nobody's neighbour, and are taken for pileup.
inline constexpr double max_abs_eta = 10;
inline bool takes_part(const Particle& p) {
  return p.pt >= min_feature_pt && std::abs(p.eta) <= max_abs_eta;
}

/// 0 for a photon, 0.14 for a pion, 0.5 for a kaon and 1 from a nucleon up.
inline double heaviness(const Particle& p) { return ramp(std::abs(p.mass)); }

// ---- From shares to weights

/// GeV. A particle matters by its share of pT + this: by its momentum, and a little by being there.
inline constexpr double worth_of_presence = 0.5;
/// GeV. No particle loses more, whatever the model.
inline constexpr double max_removed_pt = 50;

/// GeV. What a particle must matter to have an estimate, and a weight. These are version 2's.
struct Thresholds {
  double estimated = 0.03;
  double weighted = 0.07;
  /// From version 4 on, no network runs on what is all but sure to be dropped: see `prospect` and
  /// `candidacy`.
  bool sieves = false;
};

/// 0 up to the threshold, and 1 from twice that.
inline double fade_in(double share, double pt, double threshold) {
  return ramp(share * (pt + worth_of_presence) / threshold - 1);
}

/// Above 0 for a candidate. It rises from 1.75 to 2 thresholds, below which few keep a weight.
inline double candidacy(double first_share, double pt, const Thresholds& least) {
  if (!least.sieves) return fade_in(first_share, pt, least.estimated);
  return ramp(4 * first_share * (pt + worth_of_presence) / least.estimated - 7);
}

inline double weight_of_share(double share, double first_share, double pt,
                              const Thresholds& least) {
  return share * candidacy(first_share, pt, least) * fade_in(share, pt, least.weighted);
}

// ---- How busy the event is. It is measured, as n_pileup means different things to users.

/// GeV. Keeps jets from counting as background.
inline constexpr double max_background_pt = 10;
/// Densities are linear between nodes in eta, of which one is at 0.
inline constexpr double node_spacing = 0.3;
inline constexpr int last_node = 18;
/// "Central" is the mean over the nodes up to this one, on both sides.
inline constexpr int last_central_node = 5;
/// "Far" is where only some trackers reach, and "forward" is in every forward calorimeter.
inline constexpr int first_far_node = 10, last_far_node = 12;
inline constexpr int first_forward_node = 11, last_forward_node = 14;

// ---- Cones. They fade to 0 at the edge: a sharp one would jump as a ring of towers crossed it.

/// The radii. A pair of cones has this one and a third of it.
inline constexpr double track_pair_radius = 0.75;
inline constexpr double prominent_pair_radius = 0.45;
inline constexpr double pileup_pair_radius = 0.3;
inline constexpr double unknown_pair_radius = 0.39;
inline constexpr double touching_radius = 0.05;
inline constexpr double close_radius = 0.12;
inline constexpr double core_radius = 0.25;
inline constexpr double jet_radius = 0.45;
inline constexpr double wide_radius = 0.8;
/// Collinear radiation goes as 1 / dR^2, which is levelled off at this distance.
inline constexpr double collinear_radius = 0.03;
/// GeV. A softer neighbour in a jet counts as part of one.
inline constexpr double full_constituent_pt = 0.3;

/// By how many standard deviations a cone's pT exceeds what the densities predict.
inline double excess(double pt, double radius, double pt_density, double pt2_density) {
  const double area = pi * radius * radius;
  return (pt - pt_density * area / 3) / std::sqrt(pt2_density * area / 5 + 0.25);
}

// ---- The balance of momentum

/// Transverse: a vector sum, and the scalar one.
struct Momentum {
  double x = 0;
  double y = 0;
  double scalar = 0;
};

inline Momentum operator+(const Momentum& a, const Momentum& b) {
  return {a.x + b.x, a.y + b.y, a.scalar + b.scalar};
}

/// Pileup has almost no net transverse momentum. So if what the first shares remove points along a
/// particle, too much was removed there. This is the factor that makes that momentum a feature.
inline double imbalance_scale(const Momentum& removed) {
  const double variance = 0.5 * removed.scalar + 10;
  // An imbalance far beyond chance has another cause, such as a part of an event or a dead region.
  const double surprise = (removed.x * removed.x + removed.y * removed.y) / (30 * variance);
  return 1 / (std::sqrt(variance) * (1 + surprise * surprise));
}

}  // namespace puppi::detail::learned
