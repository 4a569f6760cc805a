// How far a jet and the missing energy can be trusted, from the Result of the learned weights.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <type_traits>
#include <vector>

#include "puppi/errors.hpp"
#include "puppi/learned/detail/jets.hpp"
#include "puppi/learned/detail/models/parameters.hpp"
#include "puppi/missing_energy.hpp"
#include "puppi/result.hpp"

namespace puppi {

struct JetQuality {
  /// The chance that the hard collision has no jet above 10 GeV here.
  double pileup_probability = 0;
  /// GeV. The error that pileup leaves in the pT of a real jet, without the detector's own.
  double pt_error = 0;
  /// Cuts on the probability that keep 95, 90 and 80% of the real jets, at each pT and eta.
  /// A jet above 50 GeV passes them all.
  bool passes_loose = true;
  bool passes_medium = true;
  bool passes_tight = true;
};

struct MissingEnergyQuality {
  /// GeV^2. The covariance that pileup leaves in px and py, without the detector's own.
  double cov_xx = 0;
  double cov_xy = 0;
  double cov_yy = 0;
  /// The missing energy's chi2 under that covariance, with 2 degrees of freedom, as in CMS.
  double significance = 0;
};

/// False for a preset, and for the models before the fourth.
inline bool has_quality(const Result& result) { return result.evidence.model != nullptr; }

namespace detail {

/// GeV. The error of an event without pileup, which keeps a pull or a significance finite.
inline constexpr double least_error = 0.1;
/// GeV. Pileup makes too few harder jets for a cut to be worth its loss.
inline constexpr double hardest_cut_jet = 50;

inline const ModelEvidence& evidence_of(const Result& result) {
  if (has_quality(result)) return result.evidence;
  throw InputError("result",
                   "tells no quality of jets or of missing energy: a preset has none, and nor have "
                   "the learned models before learned_v4");
}

/// Those of the inputs with these indices that have a weight.
template <class Range>
Constituents constituents_of(const Range& indices, const ModelEvidence& evidence) {
  Constituents jet;
  for (const auto index : indices) {
    static_assert(std::is_integral_v<decltype(index)>, "give the constituents by their indices");
    if (static_cast<std::size_t>(index) >= evidence.places.size()) {
      throw InputError("constituents",
                       printed("have the index %lld, but the event has %zu particles",
                               static_cast<long long>(index), evidence.places.size()));
    }
    const Survivor* const survivor = evidence.find(static_cast<std::size_t>(index));
    if (survivor != nullptr) jet.push_back(survivor);
  }
  return jet;
}

inline JetQuality quality_of(const Constituents& jet, const ModelEvidence& evidence) {
  if (!evidence.is_for_jets) {
    throw InputError("result",
                     "has the weights for missing energy, and so tells no quality of jets: "
                     "use the name without _met, which gives both sets");
  }
  if (!evidence.shows_pileup) return {0, least_error};
  if (jet.empty()) return {1, least_error, false, false, false};
  const ModelParameters& model = *evidence.model;
  const FeatureBlock features = features_of_jet(jet, evidence);
  const double logit = evaluate(model.of(Stage::fakes), features)[0];
  const double error = std::exp(evaluate(model.of(Stage::pt_error), features)[0]);
  JetQuality quality{sigmoid(logit), std::max(error, least_error)};
  constexpr std::size_t total_pt = feature_named("total_pt");
  if (features.values[total_pt][0] > hardest_cut_jet) return quality;
  const std::vector<float> cuts = evaluate(model.of(Stage::working_points), features);
  quality.passes_loose = logit <= cuts[0];
  quality.passes_medium = quality.passes_loose && logit <= cuts[1];
  quality.passes_tight = quality.passes_medium && logit <= cuts[2];
  return quality;
}

}  // namespace detail

/// For a jet of any algorithm and radius. Its `constituents` are indices into the weighter's input.
/// Throws InputError if one is out of range, or if the result does not have a quality.
template <class Range>
JetQuality jet_quality(const Range& constituents, const Result& result) {
  const detail::ModelEvidence& evidence = detail::evidence_of(result);
  return detail::quality_of(detail::constituents_of(constituents, evidence), evidence);
}

/// That of missing_energy(particles, result). Throws InputError if the result has no quality.
inline MissingEnergyQuality missing_energy_quality(const Result& result) {
  const detail::ModelEvidence& evidence = detail::evidence_of(result);
  constexpr double least = detail::least_error * detail::least_error;
  MissingEnergyQuality quality{least, 0, least};
  auto& [xx, xy, yy, significance] = quality;
  if (evidence.shows_pileup) {
    detail::Doubts doubts;
    const std::vector<float> logarithms =
        detail::evaluate(evidence.model->of(detail::Stage::missing_energy),
                         detail::features_of_missing_energy(evidence, doubts));
    for (std::size_t k = 0; k < doubts.size(); ++k) {
      xx += std::exp(logarithms[k]) * doubts[k][0];
      xy += std::exp(logarithms[k]) * doubts[k][1];
      yy += std::exp(logarithms[k]) * doubts[k][2];
    }
  }
  MissingEnergy missing;
  for (const detail::Survivor& p : evidence.survivors) {
    detail::add_visible(missing, Particle{p.pt, p.eta, p.phi}, p.met_weight);
  }
  const auto [x, y, sum_et] = missing;
  significance = (yy * x * x - 2 * xy * x * y + xx * y * y) / (xx * yy - xy * xy);
  return quality;
}

}  // namespace puppi
