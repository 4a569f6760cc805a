// The ways of removing pileup that the study compares.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "puppi/config.hpp"
#include "puppi/particle.hpp"
#include "puppi/sim/detector_config.hpp"
#include "words.hpp"

namespace puppi::study {

struct Method {
  /// Empty for the reference, which is the hard collision measured with no pileup.
  std::function<std::vector<double>(const std::vector<Particle>&, double n_pileup)> weights{};
  /// If jets are then area-subtracted, the size of the patches that estimate rho.
  std::optional<double> area_patch_size{};
  /// Never subtract a jet below its leading-vertex tracks.
  bool protect_leading_tracks = false;
};

/// Reads one of:
///   no_pileup
///   all PATCH | chs PATCH
///   softkiller CENTRAL_PATCH FORWARD_PATCH | softkiller_zeroing CENTRAL_PATCH FORWARD_PATCH
///   puppi PRESET_OR_FILE N_PILEUP_FACTOR
///   learned [MODEL_FILE]
Method read_method(Words& words, const sim::DetectorConfig& detector);

/// A preset by its name, or else a configuration file.
Config load_config(const std::string& preset_or_path);

}  // namespace puppi::study
