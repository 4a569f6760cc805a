// Reads events one at a time from any supported file, which it recognises by its content.
#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "io/formats/parser.hpp"

namespace puppi::io {

/// Every fault of the file throws a FileError, and so does a file with no event.
class EventReader {
 public:
  /// `name` is what messages call the file.
  EventReader(std::unique_ptr<ByteSource> bytes, const std::string& name, ReadOptions options = {})
      : name_(name), options_(std::move(options)) {
    try {
      const bool binary = is_delphes_pileup(*bytes);
      if (!binary) bytes = as_utf8(std::move(bytes));
      lines_ = std::make_unique<LineReader>(std::move(bytes), name);
      parser_ = binary ? delphes_pileup_parser(*lines_) : recognise_format(*lines_, options_);
    } catch (const DataError& error) {
      fail(error.what());
    }
  }

  /// For a table that is not text.
  EventReader(std::unique_ptr<RowSource> rows, const std::vector<std::string>& names,
              std::string name, ReadOptions options)
      : name_(std::move(name)), options_(std::move(options)) {
    TableHeader header{names, match_columns(names, options_.column_names)};
    parser_ = table_events(std::move(rows), std::move(header), name_, options_);
  }

  /// None after the last event. An event may have no particle.
  std::optional<Event> next() {
    if (ended_) return std::nullopt;
    Event event;
    event.event_cells = std::to_string(options_.first_event_number + events_read_) + ',';
    try {
      ended_ = !parser_->read(event);
    } catch (const DataError& error) {
      fail(error.what());
    }
    if (ended_ && events_read_ == 0) fail("the file ends before its first event");
    if (ended_) return std::nullopt;
    ++events_read_;
    if (event.particles.empty()) return event;

    if (options_.needs_tracks && !layout().has_origins && !layout().has_charges) {
      const char* const option =
          options_.caller == Caller::program ? "--no-vertices" : "tracker_eta=0";
      throw FileError(name(), event.line,
                      "nothing tells tracks from neutral particles: add an origin column, or "
                      "charges or PDG ids, or use " +
                          std::string(option));
    }
    if (lines_ && event.sources.back().line == lines_->unfinished_line()) {
      parser_->note("the last particle's line has no ending, so it may have been cut short");
    }
    return event;
  }

  /// It is complete once the first event is read.
  const Layout& layout() const { return parser_->layout; }
  const std::string& name() const { return name_; }
  std::optional<double> fraction_read() const { return lines_->fraction_read(); }
  /// What the user should know about how the file was understood, so far.
  const std::vector<std::string>& notes() const { return parser_->notes; }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw FileError(name_, lines_ ? lines_->line_number() : 0, cause);
  }

  std::string name_;
  ReadOptions options_;
  std::unique_ptr<LineReader> lines_;
  std::unique_ptr<EventSource> parser_;
  std::size_t events_read_ = 0;
  bool ended_ = false;
};

inline const char* to_string(Format format) {
  constexpr std::array names = {"table",  "PU14", "FastJet contrib text", "HepMC2", "HepMC3",
                                "HEPEVT", "LHE",  "Delphes pileup"};
  return names.at(static_cast<std::size_t>(format));
}

}  // namespace puppi::io
