// Anti-kt jets, with or without area subtraction, and their pairing with the true ones.
#pragma once

#include <fastjet/ClusterSequence.hh>
#include <fastjet/ClusterSequenceArea.hh>
#include <fastjet/tools/Filter.hh>
#include <fastjet/tools/Subtractor.hh>

#include <algorithm>
#include <vector>

namespace puppi::study {

/// GeV. Softer jets are never formed, and a pair is kept if either side reaches min_paired_pt.
inline constexpr double min_jet_pt = 5;
inline constexpr double min_paired_pt = 20;
/// GeV. Softer jets are not trimmed, to save time; the study reports trimmed masses from 100 GeV.
inline constexpr double min_trimmed_pt = 40;
inline constexpr double matching_distance = 0.3;

/// A missing partner has pT = 0.
struct Jet {
  fastjet::PseudoJet momentum{0, 0, 0, 0};
  double trimmed_mass = 0;
};

struct JetPair {
  Jet truth;
  Jet found;
};

struct JetSettings {
  double radius = 0.7;
  bool trim = false;
};

inline std::vector<Jet> jets_of(const fastjet::ClusterSequence& sequence, bool trim,
                                const fastjet::Subtractor* subtractor) {
  // The paper's r_sub = 0.2 and f_cut = 0.05. Subjets are subtracted before they are judged.
  fastjet::Filter trimmer{fastjet::JetDefinition{fastjet::kt_algorithm, 0.2},
                          fastjet::SelectorPtFractionMin(0.05)};
  trimmer.set_subtractor(subtractor);
  std::vector<Jet> jets;
  for (const fastjet::PseudoJet& raw : sequence.inclusive_jets(min_jet_pt)) {
    const fastjet::PseudoJet jet = subtractor != nullptr ? (*subtractor)(raw) : raw;
    if (jet.pt() < min_jet_pt) continue;
    const double trimmed_mass = trim && jet.pt() >= min_trimmed_pt ? trimmer(jet).m() : 0.0;
    jets.push_back({{jet.px(), jet.py(), jet.pz(), jet.e()}, trimmed_mass});
  }
  std::sort(jets.begin(), jets.end(),
            [](const Jet& a, const Jet& b) { return a.momentum.pt2() > b.momentum.pt2(); });
  return jets;
}

/// In falling pT.
inline std::vector<Jet> find_jets(const std::vector<fastjet::PseudoJet>& inputs,
                                  JetSettings settings) {
  const fastjet::ClusterSequence sequence{inputs, {fastjet::antikt_algorithm, settings.radius}};
  return jets_of(sequence, settings.trim, nullptr);
}

/// In falling pT after subtraction. `seed` places the ghosts.
inline std::vector<Jet> find_subtracted_jets(const std::vector<fastjet::PseudoJet>& inputs,
                                             JetSettings settings,
                                             const fastjet::Subtractor& subtractor,
                                             double max_abs_rapidity, int seed) {
  fastjet::GhostedAreaSpec ghosts{max_abs_rapidity};
  ghosts.set_random_status({seed, 67890});
  const fastjet::ClusterSequenceArea sequence{inputs,
                                              {fastjet::antikt_algorithm, settings.radius},
                                              {fastjet::active_area_explicit_ghosts, ghosts}};
  return jets_of(sequence, settings.trim, &subtractor);
}

/// Both lists are in falling pT. Each true jet takes the hardest free jet near it.
inline std::vector<JetPair> pair_jets(const std::vector<Jet>& truth, std::vector<Jet> found) {
  std::vector<JetPair> pairs;
  const auto keep = [&pairs](const Jet& true_jet, const Jet& jet) {
    if (std::max(true_jet.momentum.pt(), jet.momentum.pt()) >= min_paired_pt) {
      pairs.push_back({true_jet, jet});
    }
  };
  for (const Jet& true_jet : truth) {
    const auto partner = std::find_if(found.begin(), found.end(), [&](const Jet& jet) {
      return jet.momentum.delta_R(true_jet.momentum) < matching_distance;
    });
    keep(true_jet, partner == found.end() ? Jet{} : *partner);
    if (partner != found.end()) found.erase(partner);
  }
  for (const Jet& jet : found) keep({}, jet);
  return pairs;
}

}  // namespace puppi::study
