// The particle as PUPPI sees it, in the two usual coordinate systems.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "puppi/detail/base/named.hpp"

namespace puppi {

/// What the tracker knows about a particle's collision. It always wins over the PDG id.
enum class Origin : int {
  unknown = 0,    ///< Neutral, calorimeter cell or beyond the tracker: its weight is computed.
  leading = 1,    ///< Track from the leading vertex: weight 1.
  pileup = 2,     ///< Track from a pileup vertex: weight 0.
  spectator = 3,  ///< Kept whole and left out of every sum, such as an isolated lepton.
};

struct Particle {
  double pt = 0;    ///< GeV. A particle with pT = 0 gets weight 0 and takes no part.
  double eta = 0;   ///< Pseudorapidity.
  double phi = 0;   ///< Radians, in any range.
  double mass = 0;  ///< GeV. Negative for a spacelike four-vector; the weights ignore the sign.
  Origin origin = Origin::unknown;
  int pdg_id = 0;  ///< 0 if not known.
};

/// The same particle as a four-vector in GeV.
struct CartesianParticle {
  double px = 0;
  double py = 0;
  double pz = 0;
  double e = 0;
  Origin origin = Origin::unknown;
  int pdg_id = 0;
};

/// Stands for a measurement that a particle does not have, such as the dz of a neutral.
inline constexpr double not_measured = std::numeric_limits<double>::quiet_NaN();

/// A Particle or a CartesianParticle with its own entries of the Measurements, which the learned
/// weights read. A column in CallOptions::measurements takes the place of the same field here.
template <class Base>
struct WithMeasurements : Base {
  double dz = not_measured;  ///< cm from the leading vertex.
  double dz_error = not_measured;
  double dt = not_measured;  ///< ns from its time, with the time of flight taken off.
  double dt_error = not_measured;
};

inline const char* to_string(Origin origin) {
  return detail::name_in(detail::Names<4>{"unknown", "leading", "pileup", "spectator"}, origin);
}

/// A momentum along the beam gets eta = 0, and a spacelike one a negative mass.
inline Particle to_particle(const CartesianParticle& p) {
  const double pt = std::hypot(p.px, p.py);
  const double momentum = std::hypot(pt, p.pz);
  const double excess = std::abs(p.e) - momentum;
  const double mass = std::sqrt(std::abs(excess) * (std::abs(p.e) + momentum));
  return {pt,
          pt > 0 ? std::asinh(p.pz / pt) : 0.0,
          std::atan2(p.py, p.px),
          excess < 0 ? -mass : mass,
          p.origin,
          p.pdg_id};
}

/// The inverse of to_particle(): a negative mass means E^2 = p^2 - m^2, as in FastJet and ROOT. No
/// four-vector has a mass below -|p|, so the sign of such a mass is ignored.
inline CartesianParticle to_cartesian(const Particle& p) {
  if (p.pt == 0) return {0, 0, 0, std::abs(p.mass), p.origin, p.pdg_id};
  const double momentum = p.pt * std::cosh(p.eta);
  const double ratio = p.mass / momentum;
  const bool spacelike = ratio < 0 && ratio >= -1;
  return {
      p.pt * std::cos(p.phi),
      p.pt * std::sin(p.phi),
      p.pt * std::sinh(p.eta),
      spacelike ? momentum * std::sqrt((1 - ratio) * (1 + ratio)) : std::hypot(momentum, p.mass),
      p.origin,
      p.pdg_id};
}

/// The rapidity y, which is eta exactly for a massless particle.
inline double rapidity(const Particle& p) {
  if (p.mass == 0) return p.eta;
  if (p.pt == 0) return 0;
  const double transverse_mass = std::hypot(p.pt, p.mass);
  if (transverse_mass == p.pt) return p.eta;  // asinh(sinh(eta)) can be a bit off.
  constexpr double sinh_overflows = 700;
  if (std::abs(p.eta) < sinh_overflows) {
    return std::asinh(p.pt / transverse_mass * std::sinh(p.eta));
  }
  // Out here y = asinh(exp(x) / 2), which is x once x is large.
  const double x = std::abs(p.eta) + std::log(p.pt) - std::log(transverse_mass);
  return std::copysign(x > 30 ? x : std::asinh(std::exp(std::min(x, 30.0)) / 2), p.eta);
}

}  // namespace puppi
