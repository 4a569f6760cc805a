#include "io/formats/event_reader.hpp"

#include <array>
#include <utility>

namespace puppi::io {

EventReader::EventReader(std::unique_ptr<ByteSource> bytes, std::string name, ReadOptions options)
    : options_(std::move(options)),
      lines_(std::make_unique<LineReader>(std::move(bytes), std::move(name))) {
  try {
    parser_ = recognise_format(*lines_, options_);
  } catch (const DataError& error) {
    lines_->fail(error.what());
  }
}

std::optional<Event> EventReader::next() {
  if (ended_) return std::nullopt;
  Event event;
  event.event_cells = std::to_string(options_.first_event_number + events_read_) + ',';
  try {
    ended_ = !parser_->read(event);
  } catch (const DataError& error) {
    lines_->fail(error.what());
  }
  if (ended_ && events_read_ == 0) lines_->fail("the file ends before its first event");
  if (ended_) return std::nullopt;
  ++events_read_;
  if (event.particles.empty()) return event;

  if (options_.needs_tracks && !layout().has_origins && !layout().has_charges) {
    throw FileError(name(), event.line,
                    "nothing tells tracks from neutral particles: add an origin column, or charges "
                    "or PDG ids, or use --no-vertices");
  }
  if (event.sources.back().line == lines_->unfinished_line()) {
    parser_->note("the last particle's line has no ending, so it may have been cut short");
  }
  return event;
}

const char* to_string(Format format) {
  constexpr std::array names = {"table",  "PU14", "FastJet contrib text", "HepMC2", "HepMC3",
                                "HEPEVT", "LHE"};
  return names.at(static_cast<std::size_t>(format));
}

}  // namespace puppi::io
