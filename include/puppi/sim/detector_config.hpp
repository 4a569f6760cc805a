// The simulated detector's settings, and the named ones.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "puppi/config.hpp"
#include "puppi/errors.hpp"

namespace puppi::sim {

/// The towers of one calorimeter, from the end of the band before up to this |eta|.
struct CalorimeterBand {
  double max_abs_eta = 5;
  /// A tower's size, as nearly as divides the band and the circle.
  double eta_size = 0.1;
  double phi_size = 0.1;
  /// sigma(E)^2 = noise^2 + stochastic^2 E + (constant E)^2, with energies in GeV.
  double noise = 0;
  double stochastic = 0;
  double constant = 0;
  /// A tower, and its excess over its tracks, must pass this energy and this many sigma.
  double min_energy = 0;
  double min_significance = 0;
};

/// The defaults are the paper's detector: a perfect tracker, and perfect 0.1 x 0.1 cells.
struct DetectorConfig {
  /// Particles at or beyond this |eta| are lost. It may be `unbounded` if there are no cells.
  double max_abs_eta = 5;
  /// Charged particles below this |eta| make tracks. 0 for no tracker.
  double tracker_max_abs_eta = 2.5;
  /// The cells' width in eta and, as nearly as divides the circle, in phi; every output is then
  /// massless. With 0 there are no cells: particles stay apart and keep their masses.
  double cell_size = 0.1;

  /// GeV. A softer charged particle makes no track, and is measured as a neutral one is.
  double track_min_pt = 0;
  /// The chance that a track is found. A missed one is measured as a neutral particle is.
  double track_efficiency = 1;
  /// The chance that a track of the leading vertex is given to a pileup vertex.
  double leading_as_pileup = 0;
  /// The chance that a pileup track is given to the leading vertex.
  double pileup_as_leading = 0;
  /// A track's sigma(pT) / pT.
  double track_resolution = 0;

  /// The calorimeter has sigma(E) / E = stochastic / sqrt(E / GeV) and calorimeter_constant in
  /// quadrature. The first stochastic term is for photons and electrons, the second for the rest.
  double em_stochastic = 0;
  double hadron_stochastic = 0;
  double calorimeter_constant = 0;

  std::uint64_t seed = 1;

  /// What track_efficiency loses for each unit of |eta|.
  double track_efficiency_slope = 0;
  /// The share of the efficiency that is lost at pT = 0. The loss falls to none at 1 GeV.
  double soft_track_loss = 0;
  /// Times eta^2, it is added to track_resolution.
  double track_resolution_growth = 0;
  /// The chance that a track is given to no vertex, and so is `unknown`.
  double unassigned_tracks = 0;
  /// Metres: the Gaussian width of the collisions' places along the beam.
  double beam_length = 0;
  /// Metres. A pileup track this near to the leading vertex is given to it. The window is for
  /// eta = 0, and grows as exp(vertex_window_growth * |eta|).
  double vertex_window = 0;
  double vertex_window_growth = 0;

  /// With bands in both calorimeters, the output is that of particle flow: tracks, and what each
  /// tower holds beyond its tracks. cell_size and the three calorimeter terms above are then not
  /// used, and the fields below are used only then.
  std::vector<CalorimeterBand> ecal{};
  std::vector<CalorimeterBand> hcal{};
  /// Tesla, along the beam, in a cylinder of this size in metres. The towers are on its surface.
  double magnetic_field = 0;
  double radius = 1.3;
  double half_length = 3;
  /// The chance that a particle which curls up short of the barrel stops before the endcap.
  double looper_loss = 0;
  /// Of a hadron with no track: the mean share of its energy that is in the ECAL, at most 0.5, and
  /// the share that is seen at all.
  double hadron_ecal_share = 0;
  double hadron_response = 1;
  /// Tracks whose tower has no excess move towards its energy, as the two resolutions say but at
  /// least by this share of the way.
  double min_calorimeter_weight = 0;
};

namespace detectors {

/// The detector of arXiv:1407.6013.
inline DetectorConfig paper() { return {}; }

/// The paper's without cells: every particle is seen, with its mass.
inline DetectorConfig particles() {
  DetectorConfig config;
  config.cell_size = 0;
  return config;
}

/// The paper's with flaws of about the size that an LHC detector has.
inline DetectorConfig imperfect() {
  DetectorConfig config;
  config.track_min_pt = 0.3;
  config.track_efficiency = 0.9;
  config.leading_as_pileup = 0.02;
  config.pileup_as_leading = 0.01;
  config.track_resolution = 0.02;
  config.em_stochastic = 0.1;
  config.hadron_stochastic = 0.7;
  config.calorimeter_constant = 0.03;
  return config;
}

/// Particle flow in a solenoid, with about the sizes and resolutions of CMS.
inline DetectorConfig particle_flow() {
  DetectorConfig config;
  config.track_min_pt = 0.2;
  config.track_efficiency = 0.97;
  config.track_efficiency_slope = 0.05;
  config.soft_track_loss = 0.45;
  config.track_resolution = 0.01;
  config.track_resolution_growth = 0.005;
  config.beam_length = 0.05;
  config.vertex_window = 1e-4;
  config.vertex_window_growth = 0.5;
  config.magnetic_field = 3.8;
  config.ecal = {{1.5, 0.02, 0.02, 0.2, 0.05, 0.01, 0.3, 2},
                 {3, 0.03, 0.03, 0.4, 0.1, 0.01, 0.5, 2},
                 {5, 0.175, 0.175, 0, 2, 0.1, 1, 1}};
  config.hcal = {{1.5, 0.087, 0.087, 0, 1.1, 0.05, 1, 1},
                 {3, 0.15, 0.175, 0, 1.1, 0.05, 1, 1},
                 {5, 0.175, 0.175, 0, 2.7, 0.12, 1, 1}};
  return config;
}

/// After Delphes's delphes_card_CMS_PileUp.tcl.
inline DetectorConfig cms_card() {
  DetectorConfig config = particle_flow();
  config.track_min_pt = 0.3;
  config.track_efficiency = 0.96;
  config.soft_track_loss = 1;
  config.track_resolution = 0.06;
  config.track_resolution_growth = 0.045;
  config.vertex_window_growth = 0;
  config.ecal = {{0.75, 0.0174, 0.0174, 0.45, 0.125, 0.009, 0.5, 2},
                 {1.5, 0.0174, 0.0174, 0.73, 0.2, 0.015, 0.5, 2},
                 {2.5, 0.0174, 0.0174, 1.05, 0.29, 0.02, 0.5, 2},
                 {2.96, 0.0174, 0.0174, 0, 2.1, 0.11, 0.5, 2},
                 {5, 0.175, 0.175, 0, 2.1, 0.11, 0.5, 2}};
  config.hcal = {{1.65, 0.087, 0.087, 0, 1.5, 0.05, 1, 2},
                 {2.17, 0.1, 0.175, 0, 1.5, 0.05, 1, 2},
                 {2.96, 0.16, 0.175, 0, 1.5, 0.05, 1, 2},
                 {4.5, 0.175, 0.175, 0, 2.7, 0.13, 1, 2},
                 {5, 0.25, 0.35, 0, 2.7, 0.13, 1, 2}};
  return config;
}

/// After Delphes's delphes_card_ATLAS_PileUp.tcl.
inline DetectorConfig atlas_card() {
  DetectorConfig config = cms_card();
  config.magnetic_field = 2;
  config.radius = 1.15;
  config.half_length = 3.5;
  config.track_min_pt = 0.5;
  config.track_efficiency = 0.9;
  config.track_efficiency_slope = 0.06;
  config.soft_track_loss = 0;
  config.track_resolution = 0.05;
  config.track_resolution_growth = 0.02;
  config.min_calorimeter_weight = 1;
  config.ecal = {{1.7, 0.1, 0.175, 0, 0.1, 0.002, 0.5, 1},
                 {2.6, 0.1, 0.175, 0, 0.1, 0.002, 0.5, 1},
                 {3.2, 0.2, 0.35, 0, 0.1, 0.002, 0.5, 1},
                 {4.9, 0.2, 0.35, 0, 0.29, 0.035, 0.5, 1}};
  config.hcal = {{1.7, 0.1, 0.175, 1.6, 0.52, 0.03, 1, 1},
                 {2.6, 0.1, 0.175, 0, 0.7, 0.05, 1, 1},
                 {3.2, 0.2, 0.35, 0, 0.7, 0.05, 1, 1},
                 {4.9, 0.2, 0.35, 0, 1, 0.094, 1, 1}};
  return config;
}

/// After Delphes's CMS_PhaseII_200PU_v04.tcl.
inline DetectorConfig phase2_card() {
  DetectorConfig config = cms_card();
  config.tracker_max_abs_eta = 4;
  config.track_min_pt = 0.2;
  config.track_efficiency = 0.98;
  config.track_resolution = 0.005;
  config.track_resolution_growth = 0.005;
  config.vertex_window = 3.5e-5;
  config.vertex_window_growth = 1.15;
  config.ecal = {{1.5, 0.0174, 0.0174, 0.45, 0.12, 0.009, 0.5, 1},
                 {2.96, 0.0174, 0.0174, 0, 0.22, 0.007, 0.5, 1},
                 {5, 0.175, 0.175, 0, 2, 0.08, 0.5, 1}};
  config.hcal = {{1.5, 0.087, 0.087, 0, 1, 0.05, 1, 1},
                 {2.96, 0.07, 0.07, 0, 1, 0.05, 1, 1},
                 {5, 0.175, 0.175, 0, 2.8, 0.11, 1, 1}};
  return config;
}

inline constexpr std::array<std::string_view, 7> names = {
    "paper", "particles", "imperfect", "particle_flow", "cms_card", "atlas_card", "phase2_card"};

/// The setting whose function has this name. Throws ConfigError if there is none.
inline DetectorConfig by_name(std::string_view name) {
  constexpr std::array makers = {paper,    particles,  imperfect,  particle_flow,
                                 cms_card, atlas_card, phase2_card};
  for (std::size_t k = 0; k < names.size(); ++k) {
    if (names[k] == name) return makers[k]();
  }
  std::string problem = "'" + std::string(name) + "' is not one of:";
  for (const std::string_view known : names) problem.append(" ").append(known);
  throw ConfigError("detector", problem);
}

}  // namespace detectors
}  // namespace puppi::sim
