// Telling the origin of a PseudoJet with Selectors.
#pragma once

#include <functional>
#include <map>
#include <string>

#include <fastjet/PseudoJet.hh>
#include <fastjet/Selector.hh>

namespace puppi {

/// They are asked in the order ghost, spectator, leading, pileup, each about the particles that
/// none before it took. What is left is unknown. A Selector that is not set takes nothing.
struct OriginSelectors {
  /// Tracks from the leading vertex.
  fastjet::Selector leading{};
  /// Tracks from pileup vertices.
  fastjet::Selector pileup{};
  fastjet::Selector spectator{};
  /// Pass through untouched and take no part. The default fits FastJet's own ghosts, of 1e-100 GeV;
  /// replace it if you add harder ones, as for flavour tagging.
  fastjet::Selector ghost = fastjet::SelectorPtMax(1e-80);
  /// Optional. The learned weights are better with it, and CMS's presets need it to protect
  /// photons.
  std::function<int(const fastjet::PseudoJet&)> pdg_id{};
  /// Optional, for the learned weights: a function for any of the names in `measurement_columns`,
  /// such as "dz". It is asked about every particle but ghosts, and gives NaN if there is no value.
  std::map<std::string, std::function<double(const fastjet::PseudoJet&)>> measurements{};
};

}  // namespace puppi
