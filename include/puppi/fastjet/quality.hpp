// How far a PseudoJet can be trusted.
#pragma once

#include <cmath>
#include <cstddef>

#include <fastjet/PseudoJet.hh>

#include "puppi/errors.hpp"
#include "puppi/fastjet/adapter.hpp"
#include "puppi/learned/quality.hpp"
#include "puppi/result.hpp"

namespace puppi {
namespace detail {

/// A constituent keeps its input's direction, whatever user_index it has. That is tried first.
inline const Survivor* survivor_of(const fastjet::PseudoJet& constituent,
                                   const ModelEvidence& evidence) {
  constexpr double rounding = 1e-4;
  const double pt = constituent.pt();
  const Particle p{pt, std::asinh(constituent.pz() / pt), constituent.phi_std()};
  const auto is_here = [&](const Survivor* s) {
    return s != nullptr && s->weight > 0 && std::abs(s->eta - p.eta) < rounding &&
           phi_distance(reduced_phi(s->phi), p.phi) < rounding;
  };
  const auto mismatch = [&](const Survivor* s) { return std::abs(s->weight * s->pt - p.pt); };
  const Survivor* best = evidence.find(static_cast<std::size_t>(constituent.user_index()));
  if (!is_here(best)) best = nullptr;
  if (best != nullptr && mismatch(best) < rounding * p.pt) return best;
  for (const Survivor& s : evidence.survivors) {
    if (is_here(&s) && (best == nullptr || mismatch(&s) < mismatch(best))) best = &s;
  }
  if (best != nullptr) return best;
  throw InputError("jet", printed("has a constituent at eta %g and phi %g, where this result keeps "
                                  "no particle: pass the result whose weights made the jet",
                                  p.eta, p.phi));
}

}  // namespace detail

/// For a jet, groomed or not, of the particles that to_pseudojets() made with this result. They may
/// have any user_index. Throws InputError if they are of another event, or if it has no quality.
inline JetQuality jet_quality(const fastjet::PseudoJet& jet, const Result& result) {
  const detail::ModelEvidence& evidence = detail::evidence_of(result);
  if (!jet.has_constituents() ||
      (jet.has_associated_cluster_sequence() && !jet.has_valid_cluster_sequence())) {
    throw InputError("jet", "has no constituents: keep its ClusterSequence alive");
  }
  detail::Constituents members;
  for (const fastjet::PseudoJet& constituent : jet.constituents()) {
    const bool is_ghost = constituent.pt() < detail::learned::min_feature_pt;
    if (!is_ghost) members.push_back(detail::survivor_of(constituent, evidence));
  }
  return detail::quality_of(members, evidence);
}

}  // namespace puppi
