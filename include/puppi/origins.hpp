// Giving tracks their Origin from a vertex index and dz.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <string_view>
#include <vector>

#include "puppi/config.hpp"
#include "puppi/detail/base/named.hpp"
#include "puppi/detail/base/require.hpp"
#include "puppi/errors.hpp"
#include "puppi/particle.hpp"
#include "puppi/span.hpp"

namespace puppi {

/// Any negative vertex index means the same.
inline constexpr int no_vertex = -1;

/// What vertexing knows about one particle. Vertices are numbered from 0, the hardest first.
struct Track {
  double pt = 0;  ///< GeV.
  double eta = 0;
  /// The vertex whose fit used the track.
  int vertex = no_vertex;
  /// cm along the beam, from vertex 0 or any other fixed point: see LeadingVertex::dz.
  double dz = 0;
  /// False for a neutral particle, which stays unknown whatever its other fields hold.
  bool charged = true;
  /// For a track in no fit, the vertex closest in z, if known. See OriginRules::nearest_min_pt.
  int nearest_vertex = no_vertex;
};

/// The vertex to take as the leading one.
struct LeadingVertex {
  int index = 0;
  /// cm. Its position, measured from the same point as Track::dz: z[index] - z[0] if the tracks'
  /// dz is from vertex 0, and 0 if it is from this vertex.
  double dz = 0;
};

/// A track in the leading vertex's fit is leading, and one in another fit is pileup, but for a
/// split vertex. A track in no fit meets the other rules in order, and is unknown if none applies.
struct OriginRules {
  /// A collision can be reconstructed as two vertices. So tracks of this many of the hardest other
  /// vertices are leading if |dz| < split_max_dz (cm).
  int split_vertices = 0;
  double split_max_dz = 0.2;
  /// GeV. Leading above this pT, as pileup is soft.
  double hard_min_pt = unbounded;
  /// GeV. Leading above this pT if Track::nearest_vertex is the leading one.
  double nearest_min_pt = unbounded;
  /// From this |eta| outwards, leading if |dz| < max_dz (cm), and else pileup.
  double dz_min_abs_eta = 0;
  double max_dz = 0.3;
  /// CMS's UseDeltaZCutForPileup. If false, a track that fails that cut stays unknown.
  bool dz_marks_pileup = true;
  /// Only for cms_origins. CMS's PuppiProducer sees the vertex fits themselves when it makes the
  /// weights that MiniAOD stores, so a track is in a fit whenever its pvAssocQuality is 6 or 7. If
  /// false it goes by fromPV alone, as when the weights are recomputed from MiniAOD.
  bool from_aod = false;
};

namespace origin_rules {

/// The settings of CMSSW's PuppiProducer that go with the preset of the same name.
inline OriginRules cms_run2_v11() { return {}; }

inline OriginRules cms_run2_v15() {
  OriginRules rules;
  rules.split_vertices = 2;
  rules.hard_min_pt = 20;
  rules.dz_min_abs_eta = 2.4;
  return rules;
}

/// CMSSW 12 and 13, which made the files of 2022 and 2023.
inline OriginRules cms_run3_2022() {
  OriginRules rules = cms_run2_v15();
  rules.dz_marks_pileup = false;
  return rules;
}

/// From CMSSW 14 (2024) on, which recovers the tracks of soft taus.
inline OriginRules cms_run3() {
  OriginRules rules = cms_run3_2022();
  rules.nearest_min_pt = 4;
  return rules;
}

inline OriginRules cms_phase2() {
  OriginRules rules = cms_run3();
  rules.dz_min_abs_eta = 4.0;
  rules.max_dz = 0.1;
  return rules;
}

inline constexpr std::array<std::string_view, 5> names = {"cms_run3", "cms_phase2", "cms_run2_v11",
                                                          "cms_run2_v15", "cms_run3_2022"};

/// The rules whose function has this name. Throws ConfigError if there are none.
inline OriginRules by_name(std::string_view name) {
  constexpr std::array rules = {cms_run3, cms_phase2, cms_run2_v11, cms_run2_v15, cms_run3_2022};
  return detail::make_named("origin rules", name, names, rules);
}

}  // namespace origin_rules

namespace detail {

inline void check_origin_settings(const OriginRules& rules, const LeadingVertex& leading) {
  require_not_negative<ConfigError>(rules.split_vertices, "split_vertices");
  require_limit<ConfigError>(rules.split_max_dz, "split_max_dz");
  require_limit<ConfigError>(rules.hard_min_pt, "hard_min_pt");
  require_limit<ConfigError>(rules.nearest_min_pt, "nearest_min_pt");
  require_limit<ConfigError>(rules.dz_min_abs_eta, "dz_min_abs_eta");
  require_limit<ConfigError>(rules.max_dz, "max_dz");
  require_not_negative<InputError>(leading.index, "leading.index");
  require_finite<InputError>(leading.dz, "leading.dz");
}

/// `index` is the track's position, for errors, or nothing.
template <class... Index>
Origin origin_of(const Track& track, const OriginRules& rules, const LeadingVertex& leading,
                 Index... index) {
  if (!track.charged) return Origin::unknown;
  require_not_negative<InputError>(track.pt, index..., "pt");
  if (track.pt > 0) {
    require_finite<InputError>(track.eta, index..., "eta");
    require_finite<InputError>(track.dz, index..., "dz");
  }

  const double distance = std::abs(track.dz - leading.dz);
  if (track.vertex == leading.index) return Origin::leading;
  if (track.vertex >= 0) {
    const int rank_among_others = track.vertex - (track.vertex > leading.index ? 1 : 0);
    const bool split = rank_among_others < rules.split_vertices && distance < rules.split_max_dz;
    return split ? Origin::leading : Origin::pileup;
  }
  if (track.pt > rules.hard_min_pt) return Origin::leading;
  if (track.nearest_vertex == leading.index && track.pt > rules.nearest_min_pt) {
    return Origin::leading;
  }
  if (track.pt == 0 || std::abs(track.eta) < rules.dz_min_abs_eta) return Origin::unknown;
  if (distance < rules.max_dz) return Origin::leading;
  return rules.dz_marks_pileup ? Origin::pileup : Origin::unknown;
}

}  // namespace detail

/// Throws ConfigError for bad rules, and InputError for a bad track or vertex.
inline Origin assign_origin(const Track& track, const OriginRules& rules = {},
                            const LeadingVertex& leading = {}) {
  detail::check_origin_settings(rules, leading);
  return detail::origin_of(track, rules, leading);
}

/// One origin per track, in order.
inline std::vector<Origin> assign_origins(Span<Track> tracks, const OriginRules& rules = {},
                                          const LeadingVertex& leading = {}) {
  detail::check_origin_settings(rules, leading);
  std::vector<Origin> origins(tracks.size());
  for (std::size_t i = 0; i < tracks.size(); ++i) {
    origins[i] = detail::origin_of(tracks[i], rules, leading, i);
  }
  return origins;
}

}  // namespace puppi
