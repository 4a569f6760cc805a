// The toy detector's settings, and the named ones.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "puppi/config.hpp"
#include "puppi/errors.hpp"

namespace puppi::sim {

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

inline constexpr std::array<std::string_view, 3> names = {"paper", "particles", "imperfect"};

/// The setting whose function has this name. Throws ConfigError if there is none.
inline DetectorConfig by_name(std::string_view name) {
  if (name == "paper") return paper();
  if (name == "particles") return particles();
  if (name == "imperfect") return imperfect();
  std::string problem = "'" + std::string(name) + "' is not one of:";
  for (const std::string_view known : names) problem.append(" ").append(known);
  throw ConfigError("detector", problem);
}

}  // namespace detectors
}  // namespace puppi::sim
