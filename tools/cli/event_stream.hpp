// The events of all input files in turn, with pileup overlaid if that is asked for.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "cli/events.hpp"
#include "cli/options.hpp"
#include "cli/pileup_source.hpp"
#include "cli/preparation.hpp"
#include "cli/summary.hpp"
#include "io/collisions.hpp"
#include "io/formats/event_reader.hpp"

namespace puppi::cli {

inline void add_notes(std::vector<std::string>& warnings, const io::EventReader& reader) {
  for (const std::string& note : reader.notes()) warnings.push_back(reader.name() + ": " + note);
}

class EventStream {
 public:
  EventStream(const Options& options, io::ReadOptions read_options)
      : options_(options), read_options_(std::move(read_options)) {
    if (!options.simulation.pileup_file.empty()) pileup_.emplace(options.simulation);
  }

  std::optional<InputEvent> next() {
    if (events_ == options_.max_events) return std::nullopt;
    std::optional<io::Event> event = reader_ ? reader_->next() : std::nullopt;
    if (!event) {
      if (files_opened_ == options_.inputs.size()) return std::nullopt;
      if (reader_) add_notes(warnings_, *reader_);
      read_options_.first_event_number = events_;
      reader_.emplace(io::open_events(options_.inputs[files_opened_++], read_options_));
      event = reader_->next();  // There is one, or the reader throws.
      file_ = std::make_shared<InputFile>(InputFile{reader_->name(), reader_->layout()});
    }
    InputEvent input{file_, events_++, std::move(*event), std::nullopt};
    if (pileup_) overlay(input);
    return input;
  }

  /// None if the size of the input is not known.
  std::optional<double> fraction_read() const {
    std::optional<double> fraction = reader_ ? reader_->fraction_read() : std::nullopt;
    if (fraction) {
      fraction = (static_cast<double>(files_opened_ - 1) + *fraction) /
                 static_cast<double>(options_.inputs.size());
    }
    if (!options_.max_events) return fraction;
    return std::max(fraction.value_or(0),
                    static_cast<double>(events_) / static_cast<double>(*options_.max_events));
  }

  /// What the user should know about the files, once they are read.
  std::vector<std::string> warnings() const {
    std::vector<std::string> warnings = warnings_;
    if (reader_) add_notes(warnings, *reader_);
    if (pileup_) add_notes(warnings, pileup_->reader());
    if (first_reuse_) {
      warnings.push_back(pileup_->reader().name() + ": the pileup ran out in event " +
                         std::to_string(*first_reuse_) + ", so a pool of " +
                         counted(pileup_->pool_size(), "collision") +
                         " was reused, each turned by a random angle");
    }
    return warnings;
  }

 private:
  void overlay(InputEvent& input) {
    try {
      input.overlaid = pileup_->add_to(io::to_collision(input.event, file_->layout));
    } catch (const InputError& error) {
      locate_error(error, input, nullptr);
    }
    if (input.overlaid->particles.size() > io::max_particles_per_event) {
      throw io::FileError(file_->name, input.event.line,
                          "with its pileup the event has more than the limit of " +
                              counted(io::max_particles_per_event, "particle"));
    }
    if (input.overlaid->pool_reused && !first_reuse_) first_reuse_ = input.index;
  }

  const Options& options_;
  io::ReadOptions read_options_;
  std::optional<PileupSource> pileup_;
  std::optional<io::EventReader> reader_;
  std::shared_ptr<const InputFile> file_;
  std::size_t files_opened_ = 0;
  std::uint64_t events_ = 0;
  std::optional<std::uint64_t> first_reuse_;
  std::vector<std::string> warnings_;
};

}  // namespace puppi::cli
