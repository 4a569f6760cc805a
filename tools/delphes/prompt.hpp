// Weighing with prompt leptons and photons as spectators.
#pragma once

#include <cmath>
#include <cstddef>
#include <vector>

#include "puppi/cms.hpp"
#include "puppi/isolation.hpp"
#include "puppi/result.hpp"

namespace puppi::delphes {

/// GeV. Softer isolated photons are nearly all pileup's.
inline constexpr double least_prompt_pt = 10;

/// CMS keeps any central photon above 20 GeV, whatever its weight.
inline bool may_be_prompt(const Particle& p, double weight) {
  if (p.origin != Origin::unknown) return detail::is_electron_or_muon(p.pdg_id) && weight > 0.5;
  return p.pdg_id == 22 && p.pt > least_prompt_pt &&
         (weight > 0.5 || (p.pt > 20 && std::abs(p.eta) < 2.5));
}

/// A hard particle raises the weights of the pileup around it, and so hides that it is isolated.
/// Each is therefore tried as a spectator, and stays one if its cone is then quiet. The cut is
/// looser than any card's, and leaves the leptons and photons of jets to support their neighbours.
template <class Weigh>
Result weigh_around_prompt(std::vector<Particle> particles, const Weigh& weigh) {
  Result plain = weigh(particles);
  std::vector<std::size_t> tried;
  for (std::size_t i = 0; i < particles.size(); ++i) {
    if (may_be_prompt(particles[i], plain.weights[i])) tried.push_back(i);
  }
  if (tried.empty()) return plain;

  std::vector<Particle> all_tried = particles;
  for (const std::size_t i : tried) all_tried[i].origin = Origin::spectator;
  const Result trial = weigh(all_tried);
  for (const std::size_t i : tried) {
    const bool is_isolated = isolation(all_tried[i], all_tried, trial, {0.3, 0.01}).relative < 0.3;
    if (is_isolated) particles[i].origin = Origin::spectator;
  }
  return weigh(particles);
}

}  // namespace puppi::delphes
