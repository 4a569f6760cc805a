#include "methods.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "io/config_file.hpp"
#include "puppi/learned.hpp"
#include "puppi/presets.hpp"
#include "puppi/weighter.hpp"
#include "soft_killer.hpp"

namespace puppi::study {
namespace {

using Particles = std::vector<Particle>;

Method area_subtraction(bool chs, double patch_size) {
  const auto weights = [chs](const Particles& particles, double) {
    return chs ? chs_weights(particles) : std::vector<double>(particles.size(), 1.0);
  };
  return {weights, patch_size, chs};
}

// Beyond the tracker the unknown particles hold the charged pileup too, so they get their own cut.
Method soft_killer(Words& words, const sim::DetectorConfig& detector, bool zeroing) {
  const double edge = std::min(detector.tracker_max_abs_eta, detector.max_abs_eta);
  const EtaBand central{0, edge};
  const EtaBand forward{edge, detector.max_abs_eta};
  const auto central_patch = words.next<double>();
  const auto forward_patch = words.next<double>();
  return {[=](const Particles& particles, double) {
    std::vector<double> weights = chs_weights(particles);
    apply_soft_killer(particles, central, central_patch, weights);
    apply_soft_killer(particles, forward, forward_patch, weights);
    if (zeroing) apply_zeroing(particles, central, weights);
    return weights;
  }};
}

template <class Weighter>
Method weighting(Weighter weighter, double n_pileup_factor) {
  return {[weighter = std::move(weighter), n_pileup_factor](const Particles& particles,
                                                            double n_pileup) {
    return weighter(particles, n_pileup_factor * n_pileup).weights;
  }};
}

}  // namespace

Config load_config(const std::string& preset_or_path) {
  const auto& names = presets::names;
  const bool preset = std::find(names.begin(), names.end(), preset_or_path) != names.end();
  return preset ? presets::by_name(preset_or_path) : io::read_config(preset_or_path);
}

Method read_method(Words& words, const sim::DetectorConfig& detector) {
  const std::string kind = words.next();
  if (kind == "no_pileup") return {};
  if (kind == "all" || kind == "chs") return area_subtraction(kind == "chs", words.next<double>());
  if (kind == "softkiller") return soft_killer(words, detector, false);
  if (kind == "softkiller_zeroing") return soft_killer(words, detector, true);
  if (kind == "puppi") {
    PuppiWeighter weighter{load_config(words.next())};
    return weighting(std::move(weighter), words.next<double>());
  }
  if (kind == "learned") {
    if (words.empty()) return weighting(LearnedWeighter{}, 1);
    return weighting(LearnedWeighter{LearnedModel::load(words.next())}, 1);
  }
  throw std::runtime_error("unknown method '" + kind + "'");
}

}  // namespace puppi::study
