// Safe area subtraction with FastJet's tools, following pileup's shape in rapidity.
#pragma once

#include <fastjet/FunctionOfPseudoJet.hh>
#include <fastjet/PseudoJet.hh>
#include <fastjet/Selector.hh>
#include <fastjet/tools/GridMedianBackgroundEstimator.hh>
#include <fastjet/tools/Subtractor.hh>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "puppi/particle.hpp"

namespace puppi::study {

/// Pileup's pT density against |y|, up to a constant. After charged-hadron subtraction it has a
/// step at the tracker's edge, so a jet gets its average over the jet's own ghosts.
class RapidityProfile : public fastjet::FunctionOfPseudoJet<double> {
 public:
  /// Each bin must hold the same number of calorimeter rings.
  RapidityProfile(double max_abs_rapidity, double bin_width)
      : bin_width_(bin_width),
        // The seed value keeps the profile flat, and above zero, where no pileup is ever added.
        density_(static_cast<std::size_t>(std::max(1.0, std::round(max_abs_rapidity / bin_width))),
                 1.0) {}

  void add_pileup(const std::vector<fastjet::PseudoJet>& particles) {
    for (const fastjet::PseudoJet& particle : particles) density_[bin(particle)] += particle.pt();
  }

  double result(const fastjet::PseudoJet& jet) const override {
    if (!jet.has_area()) return density_[bin(jet)];
    const auto ghosts = fastjet::SelectorIsPureGhost()(jet.constituents());
    if (ghosts.empty()) return density_[bin(jet)];
    double sum = 0;
    for (const fastjet::PseudoJet& ghost : ghosts) sum += density_[bin(ghost)];
    return sum / static_cast<double>(ghosts.size());
  }

 private:
  std::size_t bin(const fastjet::PseudoJet& p) const {
    return std::min(static_cast<std::size_t>(std::abs(p.rap()) / bin_width_), density_.size() - 1);
  }

  double bin_width_;
  std::vector<double> density_;
};

/// One event's subtractor. The user_index of each input is its index in `particles`.
class AreaSubtraction {
 public:
  AreaSubtraction(const std::vector<Particle>& particles,
                  const std::vector<fastjet::PseudoJet>& inputs, const RapidityProfile& profile,
                  double max_abs_rapidity, double patch_size, bool protect_leading_tracks)
      : estimator_(max_abs_rapidity, patch_size), subtractor_(&estimator_) {
    estimator_.set_rescaling_class(&profile);
    estimator_.set_particles(inputs);
    subtractor_.set_use_rho_m(true);
    subtractor_.set_safe_mass(true);
    if (protect_leading_tracks) {
      const fastjet::Selector leading{new IsLeadingTrack(particles)};  // The Selector owns it.
      subtractor_.set_known_selectors(leading, leading);
    }
  }
  AreaSubtraction(const AreaSubtraction&) = delete;
  AreaSubtraction& operator=(const AreaSubtraction&) = delete;

  const fastjet::Subtractor& subtractor() const { return subtractor_; }

 private:
  class IsLeadingTrack : public fastjet::SelectorWorker {
   public:
    explicit IsLeadingTrack(const std::vector<Particle>& particles) : particles_(particles) {}
    bool pass(const fastjet::PseudoJet& p) const override {
      const bool ghost = p.user_index() < 0;
      return !ghost &&
             particles_[static_cast<std::size_t>(p.user_index())].origin == Origin::leading;
    }

   private:
    const std::vector<Particle>& particles_;
  };

  fastjet::GridMedianBackgroundEstimator estimator_;
  fastjet::Subtractor subtractor_;
};

}  // namespace puppi::study
