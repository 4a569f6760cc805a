// From an event as it was read to a weighter's input: origins, the detector, the pileup count.
#pragma once

#include <algorithm>
#include <cmath>
#include <iterator>
#include <optional>

#include "cli/events.hpp"
#include "cli/method.hpp"
#include "cli/options.hpp"
#include "io/collisions.hpp"
#include "io/error.hpp"
#include "puppi/errors.hpp"
#include "puppi/pileup_estimate.hpp"
#include "puppi/sim/detector.hpp"

namespace puppi::cli {

[[noreturn]] inline void fail(const InputEvent& input, const std::string& cause) {
  throw io::FileError(input.file->name, input.event.line, cause);
}

/// Throws the library's error as a FileError, for the line that the particle is on. `rows` is as
/// in PreparedEvent, or null if the library was given the input's own particles first.
[[noreturn]] inline void locate_error(const InputError& error, const InputEvent& input,
                                      const std::vector<std::ptrdiff_t>* rows) {
  if (!error.index()) fail(input, error.what());
  const std::string cause = error.field() + ' ' + error.problem();
  const std::size_t i = *error.index();
  const std::size_t row = rows != nullptr ? static_cast<std::size_t>((*rows)[i]) : i;
  if (row >= input.event.sources.size()) fail(input, "in an overlaid particle or a cell, " + cause);
  throw io::FileError(input.file->name, input.event.sources[row].line, cause);
}

inline bool has_pileup_track(const std::vector<Particle>& particles) {
  return std::any_of(particles.begin(), particles.end(),
                     [](const Particle& particle) { return particle.origin == Origin::pileup; });
}

// Appends what became of truth[i]. The input event's particles come first in `truth`.
inline void append(PreparedEvent& prepared, const Particle& particle, const InputEvent& input,
                   const sim::Collision& truth, std::size_t i) {
  const io::Layout& layout = input.file->layout;
  const bool from_input = i < input.event.particles.size();
  const bool vertex_known = !from_input || layout.has_vertices || !layout.has_origins;
  prepared.particles.push_back(particle);
  prepared.rows.push_back(from_input ? static_cast<std::ptrdiff_t>(i) : PreparedEvent::no_row);
  prepared.vertices.push_back(vertex_known && i < truth.size() ? truth[i].vertex : io::no_vertex);
  for (const std::size_t m : layout.measurements) {
    prepared.measured[m].push_back(from_input ? input.event.measured[m][i] : std::nan(""));
  }
}

class Preparation {
 public:
  Preparation(const Options& options, const Method& method)
      : options_(options),
        needs_count_(method.config.has_value()),
        tracker_reach_(options.simulation.tracker_eta.value_or(method.tracker_reach)) {
    const SimulationOptions& simulation = options.simulation;
    if (simulation.detector.empty()) return;
    sim::DetectorConfig config = sim::detectors::by_name(simulation.detector);
    // The long tracker of an upgraded detector is not cut short to suit the method.
    const bool is_long = config.tracker_max_abs_eta > sim::DetectorConfig{}.tracker_max_abs_eta;
    if (is_long && !simulation.tracker_eta && tracker_reach_ > 0) {
      tracker_reach_ = std::max(tracker_reach_, config.tracker_max_abs_eta);
    }
    config.tracker_max_abs_eta = tracker_reach_;
    config.cell_size = simulation.cell_size.value_or(config.cell_size);
    config.seed = simulation.seed;
    detector_.emplace(config);
  }

  /// Throws FileError if the event lacks what it takes. Safe to share between threads.
  PreparedEvent operator()(const InputEvent& input) const {
    const io::Layout& layout = input.file->layout;
    const sim::Collision own =
        input.overlaid ? sim::Collision() : io::to_collision(input.event, layout);
    const sim::Collision& truth = input.overlaid ? input.overlaid->particles : own;
    PreparedEvent prepared;
    prepared.particles.reserve(truth.size());
    prepared.rows.reserve(truth.size());
    prepared.vertices.reserve(truth.size());
    if (detector_) {
      detect(input, truth, prepared);
    } else {
      assign_origins(input, truth, prepared);
    }
    count_pileup(input, prepared);
    return prepared;
  }

  double tracker_reach() const { return tracker_reach_; }

 private:
  void assign_origins(const InputEvent& input, const sim::Collision& truth,
                      PreparedEvent& prepared) const {
    const io::Layout& layout = input.file->layout;
    for (std::size_t i = 0; i < truth.size(); ++i) {
      if (const auto particle = io::observed(input.event, layout, truth, i, tracker_reach_)) {
        append(prepared, *particle, input, truth, i);
        continue;
      }
      ++prepared.invisible;
      // Its row stays, and with no pT it gets weight 0 and takes no part.
      if (passes_rows_on(layout, options_.simulation.changes_particles()))
        append(prepared, {}, input, truth, i);
    }
  }

  void detect(const InputEvent& input, const sim::Collision& truth, PreparedEvent& prepared) const {
    sim::DetectedEvent detected;
    try {
      detected = (*detector_)(truth, input.index);
    } catch (const InputError& error) {
      locate_error(error, input, nullptr);
    }
    const std::vector<Particle>& own = input.event.particles;
    for (std::size_t k = 0; k < detected.particles.size(); ++k) {
      const std::size_t i =
          detected.source[k] < 0 ? truth.size() : static_cast<std::size_t>(detected.source[k]);
      Particle& particle = detected.particles[k];
      if (i < own.size() && own[i].origin == Origin::spectator) particle.origin = Origin::spectator;
      append(prepared, particle, input, truth, i);
    }
    for (const sim::TrueParticle& p : truth)
      prepared.invisible += sim::is_invisible(p.pdg_id) ? 1U : 0U;
  }

  void count_pileup(const InputEvent& input, PreparedEvent& prepared) const {
    const auto use = [&](double count, const char* source) {
      prepared.n_pileup = count;
      prepared.n_pileup_source = source;
    };
    const PileupCountOptions& asked = options_.count;
    if (asked.given) return use(*asked.given, "--npu");
    if (asked.estimate) {
      TrackCounting counting;
      counting.tracks_per_collision =
          asked.tracks_per_collision.value_or(counting.tracks_per_collision);
      // Bad particles are the weighter's to report or to drop.
      std::vector<Particle> usable;
      std::copy_if(prepared.particles.begin(), prepared.particles.end(), std::back_inserter(usable),
                   [](const Particle& p) {
                     return p.pt > 0 && std::isfinite(p.pt + p.eta + p.phi + p.mass);
                   });
      return use(estimate_pileup(usable, counting), "the pileup tracks");
    }

    const io::Event& event = input.event;
    const std::optional<double> own = event.n_pileup();
    const double added = input.overlaid ? static_cast<double>(input.overlaid->n_pileup) : 0;
    if (event.stated_n_pileup) {
      use(*own + added, input.overlaid ? "the npu column and the overlay" : "the npu column");
    } else if (own > 0.0 || (own && !input.overlaid)) {
      use(*own + added,
          input.overlaid ? "the file's collisions and the overlay" : "the file's collisions");
    } else if (input.overlaid && !has_pileup_track(event.particles)) {
      use(added, "the overlay");
    } else if (needs_count_ && !prepared.particles.empty()) {
      fail(input,
           "the pileup count is not known: give --npu N, add an npu column, or ask for "
           "--estimate-npu");
    }
  }

  const Options& options_;
  bool needs_count_;
  double tracker_reach_;
  std::optional<sim::Detector> detector_;
};

}  // namespace puppi::cli
