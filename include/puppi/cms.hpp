// Origins from the columns of CMS's MiniAOD and PFNano files, as PuppiProducer assigns them.
#pragma once

#include <cmath>
#include <cstddef>
#include <iterator>
#include <limits>
#include <string>
#include <type_traits>
#include <vector>

#include "puppi/detail/input/adapt.hpp"
#include "puppi/errors.hpp"
#include "puppi/measurements.hpp"
#include "puppi/origins.hpp"
#include "puppi/particle.hpp"
#include "puppi/span.hpp"

namespace puppi {

/// What a file holds of one pat::PackedCandidate. A track needs pv_assoc_quality or from_pv.
struct CmsCandidate {
  /// For a column that the file lacks. PFNano also writes it as the dz of its softest tracks.
  static constexpr int not_stored = -1;

  double pt = 0;  ///< GeV.
  double eta = 0;
  int charge = 0;
  int pdg_id = 0;
  double dz = not_stored;             ///< cm from the leading vertex. NaN also means not stored.
  int pv_assoc_quality = not_stored;  ///< pvAssociationQuality(), 0 to 7.
  int from_pv = not_stored;           ///< fromPV(), 0 to 3. Without it the origin is an estimate.
  int vertex = not_stored;            ///< vertexRef().key(). Only the split-vertex rule needs it.
};

namespace detail {

inline bool is_electron_or_muon(int pdg_id) {
  return pdg_id == 11 || pdg_id == -11 || pdg_id == 13 || pdg_id == -13;
}

/// The values of PackedCandidate::fromPV().
enum class FromPv { other_fit, loose, tight, leading_fit };

/// The values of pvAssociationQuality() for a track in its vertex's fit.
inline constexpr int used_in_fit_loose = 6;
inline constexpr int used_in_fit_tight = 7;

/// Whether the track's own vertex is the leading one, from the best column that is stored.
inline bool is_at_leading_vertex(const CmsCandidate& candidate) {
  // cm. CMS's maxDzForPrimaryAssignment.
  constexpr double same_vertex_dz = 0.1;
  if (candidate.vertex >= 0) return candidate.vertex == 0;
  const auto from_pv = static_cast<FromPv>(candidate.from_pv);
  // A lepton is tight at any vertex.
  const bool says_nothing = from_pv == FromPv::tight && is_electron_or_muon(candidate.pdg_id);
  if (candidate.from_pv >= 0 && !says_nothing) return from_pv >= FromPv::tight;
  return is_measured_dz(candidate.dz) && std::abs(candidate.dz) < same_vertex_dz;
}

/// PackedCandidate::fromPV(), but for its exceptions for b jets and for poorly fitted vertices.
inline FromPv estimate_from_pv(const CmsCandidate& candidate) {
  const bool at_leading_vertex = is_at_leading_vertex(candidate);
  if (at_leading_vertex && candidate.pv_assoc_quality == used_in_fit_tight) {
    return FromPv::leading_fit;
  }
  if (at_leading_vertex || is_electron_or_muon(candidate.pdg_id)) return FromPv::tight;
  return candidate.pv_assoc_quality < used_in_fit_loose ? FromPv::loose : FromPv::other_fit;
}

template <class... Index>
FromPv from_pv_of(const CmsCandidate& candidate, Index... index) {
  const auto is_stored = [&](int value, int largest, const char* field) {
    if (value >= CmsCandidate::not_stored && value <= largest) return value >= 0;
    throw InputError(
        index..., field,
        "must be 0 to " + std::to_string(largest) + ", but is " + std::to_string(value));
  };
  const bool has_quality = is_stored(candidate.pv_assoc_quality, 7, "pv_assoc_quality");
  if (is_stored(candidate.from_pv, 3, "from_pv")) return static_cast<FromPv>(candidate.from_pv);
  if (has_quality) return estimate_from_pv(candidate);
  throw InputError(index..., "pv_assoc_quality", "or from_pv is needed for a charged particle");
}

/// `index` is the candidate's position, for errors, or nothing.
template <class... Index>
Origin cms_origin_of(const CmsCandidate& candidate, const OriginRules& rules, Index... index) {
  if (candidate.charge == 0) return Origin::unknown;
  // A track without a dz fails every cut on it, unless its vertex says otherwise.
  const bool has_dz = is_measured_dz(candidate.dz);
  Track track{candidate.pt, candidate.eta, no_vertex,
              has_dz ? candidate.dz : CmsCandidate::not_stored};
  FromPv from_pv = from_pv_of(candidate, index...);
  if (rules.from_aod && candidate.pv_assoc_quality >= used_in_fit_loose) {
    from_pv = is_at_leading_vertex(candidate) ? FromPv::leading_fit : FromPv::other_fit;
  }
  if (from_pv == FromPv::leading_fit) track.vertex = 0;
  if (from_pv == FromPv::other_fit) {
    // A vertex of unknown rank is not taken for a split of the leading one.
    track.vertex = candidate.vertex > 0 ? candidate.vertex : std::numeric_limits<int>::max();
  }
  if (from_pv == FromPv::tight) {
    track.nearest_vertex = 0;
    // A hadron is tight only at the leading vertex, while a lepton always is.
    const bool at_leading_vertex = candidate.vertex == 0 || !is_electron_or_muon(candidate.pdg_id);
    if (!has_dz && at_leading_vertex) track.dz = 0;
  }
  return origin_of(track, rules, LeadingVertex{}, index...);
}

}  // namespace detail

/// `rules` is one of origin_rules. Throws ConfigError for bad rules, and InputError for a bad
/// track.
inline Origin cms_origin(const CmsCandidate& candidate, const OriginRules& rules) {
  detail::check_origin_settings(rules, {});
  return detail::cms_origin_of(candidate, rules);
}

/// One origin per candidate, in order.
inline std::vector<Origin> cms_origins(Span<CmsCandidate> candidates, const OriginRules& rules) {
  detail::check_origin_settings(rules, {});
  std::vector<Origin> origins(candidates.size());
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    origins[i] = detail::cms_origin_of(candidates[i], rules, i);
  }
  return origins;
}

/// The origin for CMS's puppiWeightNoLep: every electron and muon becomes a spectator.
inline Origin no_lepton_origin(Origin origin, int pdg_id) {
  return detail::is_electron_or_muon(pdg_id) ? Origin::spectator : origin;
}

/// A copy of any range of particles, whose weights are CMS's puppiWeightNoLep. It is a vector of
/// Particle, or of WithMeasurements<Particle> if the range has those.
template <class Range>
auto with_spectator_leptons(Range&& particles) {
  using std::begin;
  constexpr bool is_measured =
      detail::has_measurements<decltype(detail::adapt(*begin(particles), 0))>;
  std::vector<std::conditional_t<is_measured, WithMeasurements<Particle>, Particle>> copy;
  detail::for_each_particle(particles, [&](std::size_t /*index*/, const auto& p) {
    Particle particle = detail::as_particle(p);
    particle.origin = no_lepton_origin(particle.origin, particle.pdg_id);
    if constexpr (is_measured) {
      copy.push_back({particle, p.dz, p.dz_error, p.dt, p.dt_error});
    } else {
      copy.push_back(particle);
    }
  });
  return copy;
}

}  // namespace puppi
