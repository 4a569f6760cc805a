// What the networks that tell quality are told, and what they give.
//
// - `fakes` gives the logit of a jet's being pileup, and `working_points` the three values of it
//   below which 95, 90 and 80% of the real jets lie that have this pT, eta, size, detector and
//   pileup.
// - `pt_error` gives the logarithm of that error in GeV, and for training the median shift in pT,
//   which is a jet energy correction's business.
// - `missing_energy` gives the logarithms of three factors, one for each of the `Doubts`.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <utility>
#include <vector>

#include "puppi/detail/evidence.hpp"
#include "puppi/learned/detail/features/definitions.hpp"
#include "puppi/learned/detail/features/names.hpp"
#include "puppi/learned/detail/network/network.hpp"

namespace puppi::detail {

using Constituents = std::vector<const Survivor*>;

/// Its first lane is the one that the functions here use.
inline FeatureBlock event_features(const ModelEvidence& evidence) {
  FeatureBlock block{};
  for (std::size_t f = 0; f < first_only_features; ++f) {
    block.values[f][0] = evidence.event_features[f];
  }
  return block;
}

inline std::vector<float> evaluate(const Network& network, const FeatureBlock& features) {
  std::vector<float> inputs;
  inputs.reserve(network.inputs.size());
  for (const NetworkInput& input : network.inputs) {
    inputs.push_back(input(features.values[input.feature][0]));
  }
  return evaluate(network.layers, std::move(inputs));
}

inline double capped_pt(const Survivor& p) { return std::min(p.pt, learned::max_feature_pt); }
inline double kept_pt(const Survivor& p) { return p.weight * capped_pt(p); }
inline double capped_eta(const Survivor& p) {
  return std::clamp(p.eta, -learned::max_abs_eta, learned::max_abs_eta);
}

/// The variance of a particle's pT from the hard collision, were it all or none of it.
inline double doubt(const Survivor& p, double weight) {
  return weight * (1 - weight) * capped_pt(p) * capped_pt(p);
}

/// Where the constituents lie about their pT-weighted centre.
inline void write_jet_spread(const Constituents& jet, double pt, FeatureLane out) {
  double px = 0, py = 0, eta = 0;
  for (const Survivor* p : jet) {
    px += kept_pt(*p) * std::cos(p->phi);
    py += kept_pt(*p) * std::sin(p->phi);
    eta += kept_pt(*p) * capped_eta(*p) / pt;
  }
  const double phi = std::atan2(py, px);
  double core = 0, girth = 0, spread = 0, extent2 = 0;
  for (const Survivor* p : jet) {
    const double d_eta = capped_eta(*p) - eta;
    const double d_phi = phi_distance(reduced_phi(p->phi), phi);
    const double distance2 = d_eta * d_eta + d_phi * d_phi;
    core += kept_pt(*p) * std::max(1 - distance2 / (0.2 * 0.2), 0.0);
    girth += kept_pt(*p) * std::sqrt(distance2);
    spread += kept_pt(*p) * distance2;
    extent2 = std::max(extent2, distance2);
  }
  put<feature_named("jet_abs_eta")>(out, std::abs(eta));
  put<feature_named("core_share")>(out, core / pt);
  put<feature_named("girth")>(out, girth / pt);
  put<feature_named("spread")>(out, spread / pt);
  put<feature_named("extent")>(out, std::sqrt(extent2));
}

/// What the second network saw about the constituents that it weighed.
inline void write_jet_means(const Constituents& jet, FeatureLane out) {
  double pt = 0.1;
  std::array<double, std::size(surroundings)> sums{};
  for (const Survivor* p : jet) {
    if (!p->is_weighed) continue;
    pt += kept_pt(*p);
    for (std::size_t s = 0; s < sums.size(); ++s) sums[s] += kept_pt(*p) * p->surroundings[s];
  }
  for (std::size_t s = 0; s < sums.size(); ++s) {
    out.block.values[surroundings[s]][out.k] = static_cast<float>(sums[s] / pt);
  }
}

inline FeatureBlock features_of_jet(const Constituents& jet, const ModelEvidence& evidence) {
  double pt = learned::min_feature_pt, count = 0, tracks = 0, track_pt = 0, photon_pt = 0;
  double hardest = 0, pt2 = 0, doubted = 0, removed = 0, jet_doubt = 0, share_doubt = 0;
  for (const Survivor* p : jet) {
    const double own = kept_pt(*p);
    pt += own;
    count += p->weight;
    tracks += p->is_track ? p->weight : 0;
    track_pt += p->is_track ? own : 0;
    photon_pt += p->is_photon ? own : 0;
    hardest = std::max(hardest, own);
    pt2 += own * own;
    doubted += own - p->met_weight * capped_pt(*p);
    removed += capped_pt(*p) - own;
    jet_doubt += doubt(*p, p->weight);
    share_doubt += doubt(*p, p->met_weight);
  }
  FeatureBlock features = event_features(evidence);
  const FeatureLane out{features};
  put<feature_named("total_pt")>(out, pt);
  put<feature_named("constituents")>(out, count);
  put<feature_named("leading_tracks")>(out, tracks);
  put<feature_named("track_share")>(out, track_pt / pt);
  put<feature_named("photon_share")>(out, photon_pt / pt);
  put<feature_named("hardest_share")>(out, hardest / pt);
  put<feature_named("pt_dispersion")>(out, std::sqrt(pt2) / pt);
  put<feature_named("doubted_share")>(out, doubted / pt);
  put<feature_named("removed_share")>(out, removed / pt);
  put<feature_named("jet_doubt")>(out, std::sqrt(jet_doubt));
  put<feature_named("share_doubt")>(out, std::sqrt(share_doubt));
  write_jet_spread(jet, pt, out);
  write_jet_means(jet, out);
  return features;
}

/// Three covariances, as xx, xy and yy in GeV^2: from each particle by itself, from clusters that
/// may be pileup as a whole, and a round one for what was dropped.
using Doubts = std::array<std::array<double, 3>, 3>;

inline FeatureBlock features_of_missing_energy(const ModelEvidence& evidence, Doubts& doubts) {
  constexpr std::size_t cluster_pt = std::size(surroundings) - 1;
  static_assert(surroundings[cluster_pt] == feature_named("jet_pt"));
  doubts = {{{}, {}, {1, 0, 1}}};
  double sum_et = 0, forward = 0;
  for (const Survivor& p : evidence.survivors) {
    sum_et += p.met_weight * capped_pt(p);
    forward += std::abs(p.eta) > 2.5 ? p.met_weight * capped_pt(p) : 0;
    if (!p.is_weighed) continue;
    // The weight for jets takes a cluster to be real, and the other counts the chance of that.
    const double real = std::min(p.met_weight / (p.weight + 1e-3), 1.0);
    const double x = std::cos(p.phi), y = std::sin(p.phi);
    const double variances[] = {doubt(p, p.met_weight),
                                real * (1 - real) * kept_pt(p) * p.surroundings[cluster_pt]};
    for (std::size_t k = 0; k < 2; ++k) {
      doubts[k][0] += variances[k] * x * x;
      doubts[k][1] += variances[k] * x * y;
      doubts[k][2] += variances[k] * y * y;
    }
  }
  FeatureBlock features = event_features(evidence);
  const FeatureLane out{features};
  put<feature_named("sum_et")>(out, sum_et);
  put<feature_named("forward_sum_et")>(out, forward);
  put<feature_named("particles_doubt")>(out, std::sqrt(doubts[0][0] + doubts[0][2]));
  put<feature_named("clusters_doubt")>(out, std::sqrt(doubts[1][0] + doubts[1][2]));
  return features;
}

}  // namespace puppi::detail
