// The counts that are reported at the end.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "cli/events.hpp"
#include "cli/options.hpp"
#include "io/bytes/input_file.hpp"
#include "io/bytes/output_file.hpp"
#include "io/formats/event_reader.hpp"
#include "io/text.hpp"
#include "puppi/learned.hpp"
#include "puppi/result.hpp"
#include "puppi/version.hpp"

namespace puppi::cli {

inline std::string to_text(double value) {
  std::string text;
  io::append_rounded(text, value);
  return text;
}

// The library's advice is in its own terms.
inline const char* flags_for(Warning warning) {
  switch (warning) {
    case Warning::momenta_in_mev:
    case Warning::dz_in_mm:
    case Warning::dt_in_ps:
    case Warning::phi_in_degrees:
      return " A table may give the unit in its header instead, as in 'pt [MeV]' or 'dz [mm]'.";
    case Warning::several_events:
      return " See --column event=NAME.";
    case Warning::no_pileup_tracks:
      return " See --pileup and --no-vertices.";
    case Warning::hard_deposit_removed:
      return " See `puppi config` and --preset.";
    default:
      return "";
  }
}

/// "1 event", "2 events".
inline std::string counted(std::uint64_t count, const std::string& noun) {
  return std::to_string(count) + ' ' + noun + (count == 1 ? "" : "s");
}

class Summary {
 public:
  void add(const InputEvent& input, const PreparedEvent& prepared, const Result& result,
           std::uint64_t things_written) {
    ++counts_[events_read];
    if (input.event.particles.empty()) ++counts_[empty_events];
    if (input.overlaid || !input.file->layout.has_origins) ++counts_[generator_events];
    counts_[particles_read] += input.event.particles.size();
    if (input.overlaid) counts_[overlaid] += input.overlaid->n_pileup;
    counts_[invisible] += prepared.invisible;
    counts_[weighted] += result.weights.size();
    for (const double weight : result.weights) counts_[kept] += weight > 0 ? 1U : 0U;
    counts_[bad] += result.bad_particles;
    counts_[written] += things_written;
    for (const Warning warning : result.warnings) ++warnings_[warning];
    formats_.insert(to_string(input.file->layout.format));
    for (const std::size_t i : input.file->layout.measurements) {
      measurements_.insert(measurement_columns[i].name);
    }
    if (!prepared.n_pileup) return;
    ++counts_[events_with_n_pileup];
    n_pileup_ += *prepared.n_pileup;
    n_pileup_sources_.insert(prepared.n_pileup_source);
  }

  void add(const Summary& other) {
    for (std::size_t i = 0; i < counts_.size(); ++i) counts_[i] += other.counts_[i];
    for (const auto& [warning, events] : other.warnings_) warnings_[warning] += events;
    n_pileup_ += other.n_pileup_;
    formats_.insert(other.formats_.begin(), other.formats_.end());
    measurements_.insert(other.measurements_.begin(), other.measurements_.end());
    n_pileup_sources_.insert(other.n_pileup_sources_.begin(), other.n_pileup_sources_.end());
  }

  std::uint64_t events() const { return counts_[events_read]; }
  std::string text(const Options& options, const std::string& method, double tracker_reach) const {
    const SimulationOptions& simulation = options.simulation;
    std::string text = "Read " + counted(counts_[events_read], "event") + " with " +
                       counted(counts_[particles_read], "particle") + " from " +
                       (options.inputs.size() == 1 ? io::input_name(options.inputs[0])
                                                   : counted(options.inputs.size(), "file")) +
                       " (" + io::join(formats_) + ").\n";
    if (counts_[empty_events] > 0)
      text += counted(counts_[empty_events], "event") + " had no particle.\n";
    if (!simulation.pileup_file.empty()) {
      text += "Overlaid " + counted(counts_[overlaid], "collision") + " from " +
              io::input_name(simulation.pileup_file) + ", with seed " +
              std::to_string(simulation.seed) + ".\n";
    }
    if (counts_[generator_events] > 0 || !simulation.detector.empty()) {
      if (!simulation.detector.empty()) text += "Detector: " + simulation.detector + ". ";
      text += "Tracks reach |eta| = " + to_text(tracker_reach) + ". Dropped " +
              counted(counts_[invisible], "invisible particle") + ".\n";
    }
    if (counts_[events_with_n_pileup] > 0) {
      const double mean = n_pileup_ / static_cast<double>(counts_[events_with_n_pileup]);
      text += "Mean pileup count " + to_text(std::round(10 * mean) / 10) + ", from " +
              io::join(n_pileup_sources_) + ".\n";
    }
    text += "Weights (" + method + "): " + std::to_string(counts_[kept]) + " of " +
            std::to_string(counts_[weighted]) + " above zero, by puppi " + version + ".\n";
    if (!measurements_.empty()) text += "Read the columns " + io::join(measurements_) + ".\n";
    const std::string& preset = options.method.preset;
    if (options.command == Command::jets && !options.method.with_met_weights &&
        is_learned_name(preset) && !io::ends_with(preset, "_met")) {
      text += "Missing energy is from the weights for jets; --with-met-weights gives it its own.\n";
    }
    if ((options.command == Command::jets || options.method.with_met_weights) &&
        preset.rfind("cms_", 0) == 0) {
      text +=
          "Missing energy is from the weights for jets. For CMS's own, give electrons and muons "
          "the origin spectator, or call puppi.missing_energy(events, preset=...) in Python.\n";
    }
    const char* const noun = options.command == Command::jets ? "jet"
                             : options.format == "pu14"       ? "particle"
                                                              : "row";
    return text + "Wrote " + counted(counts_[written], noun) + " to " +
           io::output_name(options.output) + ".\n";
  }

  std::vector<std::string> warnings() const {
    std::vector<std::string> warnings;
    if (counts_[bad] > 0) {
      warnings.push_back(counted(counts_[bad], "particle") +
                         " with a NaN, an infinity or a negative pT " + "got weight 0");
    }
    if (counts_[overlaid] > 0 && !measurements_.empty()) {
      warnings.push_back(
          "overlaid particles have no " + io::join(measurements_) +
          ", so their tracks keep their true origins: that is better than a tracker does");
    }
    for (const auto& [warning, count] : warnings_) {
      warnings.push_back("in " + std::to_string(count) + " of " + counted(events(), "event") +
                         ", " + describe(warning) + flags_for(warning));
    }
    return warnings;
  }

 private:
  enum Count {
    events_read,
    empty_events,
    generator_events,
    events_with_n_pileup,
    particles_read,
    overlaid,
    invisible,
    weighted,
    kept,
    bad,
    written,
    count_kinds
  };

  std::array<std::uint64_t, count_kinds> counts_{};
  /// The events that gave each.
  std::map<Warning, std::uint64_t> warnings_;
  double n_pileup_ = 0;
  std::set<std::string_view> formats_;
  std::set<std::string_view> measurements_;
  std::set<std::string_view> n_pileup_sources_;
};

}  // namespace puppi::cli
