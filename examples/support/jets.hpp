// Comparing jets with those of the same event without pileup.
#pragma once

#include <cmath>
#include <vector>

#include <fastjet/ClusterSequence.hh>
#include <puppi/fastjet/adapter.hpp>
#include <puppi/particle.hpp>

namespace example {

/// Anti-kt, the hardest first.
template <class Weights>
std::vector<fastjet::PseudoJet> cluster(const std::vector<puppi::Particle>& particles,
                                        const Weights& weights, double radius) {
  const fastjet::JetDefinition anti_kt(fastjet::antikt_algorithm, radius);
  return anti_kt(puppi::to_pseudojets(particles, weights));
}

inline std::vector<fastjet::PseudoJet> cluster(const std::vector<puppi::Particle>& particles,
                                               double radius) {
  return cluster(particles, std::vector<double>(particles.size(), 1), radius);
}

/// The two hardest jets, if they are within the tracker and above 20 GeV.
inline std::vector<fastjet::PseudoJet> central_dijets(const std::vector<fastjet::PseudoJet>& jets) {
  using namespace fastjet;
  return (SelectorNHardest(2) && SelectorAbsRapMax(2.5) && SelectorPtMin(20))(jets);
}

/// The hardest jet within 0.3 of the true one, or a zero vector, so that a lost jet is not ignored.
inline fastjet::PseudoJet match(const fastjet::PseudoJet& truth,
                                const std::vector<fastjet::PseudoJet>& jets) {
  for (const fastjet::PseudoJet& jet : jets) {
    if (jet.delta_R(truth) < 0.3) return jet;
  }
  return {0, 0, 0, 0};
}

class Residuals {
 public:
  void add(double residual) {
    ++count_;
    sum_ += residual;
    squares_ += residual * residual;
  }
  int count() const { return count_; }
  double mean() const { return sum_ / count_; }
  /// About the mean.
  double rms() const { return std::sqrt(squares_ / count_ - mean() * mean()); }

 private:
  int count_ = 0;
  double sum_ = 0;
  double squares_ = 0;
};

/// Adds each true jet's error in pT.
inline void compare_pt(const std::vector<fastjet::PseudoJet>& truth,
                       const std::vector<fastjet::PseudoJet>& jets, Residuals& residuals) {
  for (const fastjet::PseudoJet& jet : truth) residuals.add(match(jet, jets).pt() - jet.pt());
}

}  // namespace example
