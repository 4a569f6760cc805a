// From Delphes's candidates to the library's particles and measurements, and back.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <type_traits>
#include <utility>
#include <vector>

#include <classes/DelphesClasses.h>

#include "puppi/measurements.hpp"
#include "puppi/particle.hpp"

namespace puppi::delphes {

using Candidates = std::vector<Candidate*>;

/// In single precision, as RunPUPPI reads it.
inline Particle to_particle(const Candidate& candidate) {
  const TLorentzVector& p = candidate.Momentum;
  const auto rounded = [](double value) { return static_cast<float>(value); };
  const Origin of_track = candidate.IsRecoPU != 0 ? Origin::pileup : Origin::leading;
  return {rounded(p.Pt()),
          p.Pt() > 0 ? rounded(p.Eta()) : 0,
          rounded(p.Phi()),
          rounded(p.M()),
          candidate.Charge == 0 ? Origin::unknown : of_track,
          candidate.PID};
}

/// Every track has a position and a time, but they are the generator's until a module smears them
/// and sets their error. If it spares the pileup tracks, having an error would itself betray the
/// truth, so then the columns stay empty.
template <class Value>
void fill_measured(const Candidates& candidates, Float_t Candidate::*error, double unit,
                   const Value& value, PerParticle<double>& values, PerParticle<double>& errors) {
  std::vector<double> measured(candidates.size(), not_measured);
  std::vector<double> measured_errors = measured;
  bool includes_pileup = false;
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    const Candidate& track = *candidates[i];
    if (track.Charge == 0 || !(track.*error > 0) || track.Momentum.P() == 0) continue;
    measured[i] = value(track) / unit;
    measured_errors[i] = track.*error / unit;
    includes_pileup = includes_pileup || track.IsRecoPU != 0;
  }
  if (!includes_pileup) return;
  values = std::move(measured);
  errors = std::move(measured_errors);
}

/// With a BeamSpotFilter, DZ starts at the hard vertex already, and else at 0. Some modules ignore
/// that filter, so this asks the leading tracks: it is below 0 if they gather at DZ = 0.
inline double gain_from_vertex(const Candidates& candidates, const TLorentzVector& vertex) {
  const auto distance = [](double dz) { return std::min(std::abs(dz), 1.0); };
  double gain = 0;
  for (const Candidate* track : candidates) {
    if (track->Charge == 0 || track->IsRecoPU != 0 || track->DZ == 0) continue;
    gain += track->Momentum.Pt() * (distance(track->DZ) - distance(track->DZ - vertex.Z()));
  }
  return gain;
}

/// Delphes keeps lengths in mm, and times in mm / c.
inline Measurements measure(const Candidates& candidates, const TLorentzVector& vertex,
                            bool dz_is_from_vertex) {
  constexpr double centimetre = 10;
  constexpr double nanosecond = 299.792458;
  const auto dz = [&](const Candidate& track) {
    return track.DZ - (dz_is_from_vertex ? 0 : vertex.Z());
  };
  const auto dt = [&](const Candidate& track) {
    return track.Position.T() - track.L / track.Momentum.Beta() - vertex.T();
  };
  Measurements found;
  fill_measured(candidates, &Candidate::ErrorDZ, centimetre, dz, found.dz, found.dz_error);
  fill_measured(candidates, &Candidate::ErrorT, nanosecond, dt, found.dt, found.dt_error);
  return found;
}

/// RunPUPPI's four-vector, which has the particle's eta as its rapidity.
inline TLorentzVector with_eta_as_rapidity(const Particle& p) {
  const double transverse_mass = std::hypot(p.pt, p.mass);
  return {p.pt * std::cos(p.phi), p.pt * std::sin(p.phi), transverse_mass * std::sinh(p.eta),
          transverse_mass * std::cosh(p.eta)};
}

/// Delphes 3.5.0 has no Etrk.
template <class T, class = void>
inline constexpr bool has_track_energy = false;
template <class T>
inline constexpr bool has_track_energy<T, std::void_t<decltype(T::Etrk)>> = true;

/// All that a Candidate holds in GeV, besides its four-vector.
template <class T>
void scale_energies(T& candidate, double weight) {
  for (Float_t* energy : {&candidate.Eem, &candidate.Ehad, &candidate.Mass, &candidate.P,
                          &candidate.ErrorP, &candidate.PT, &candidate.ErrorPT}) {
    *energy = static_cast<Float_t>(*energy * weight);
  }
  if constexpr (has_track_energy<T>) candidate.Etrk = static_cast<Float_t>(candidate.Etrk * weight);
}

}  // namespace puppi::delphes
