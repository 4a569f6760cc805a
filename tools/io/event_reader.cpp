#include "io/event_reader.hpp"

#include <utility>

namespace puppi::io {
namespace {

template <class Action>
auto naming_the_line(const LineReader& lines, Action action) {
  try {
    return action();
  } catch (const DataError& error) {
    lines.fail(error.what());
  }
}

}  // namespace

EventReader::EventReader(const std::string& path, const ReadOptions& options) : options_(options) {
  auto file = std::make_unique<FileSource>(path);
  file_ = file.get();
  open(std::move(file), input_name(path));
}

EventReader::EventReader(std::unique_ptr<ByteSource> bytes, std::string name,
                         const ReadOptions& options)
    : options_(options) {
  open(std::move(bytes), std::move(name));
}

void EventReader::open(std::unique_ptr<ByteSource> bytes, std::string name) {
  lines_ = std::make_unique<LineReader>(std::move(bytes), std::move(name));
  parser_ = naming_the_line(*lines_, [&] { return recognise_format(*lines_, options_); });
}

std::optional<Event> EventReader::next() {
  Event event;
  event.event_cells = std::to_string(options_.first_event_number + events_read_) + ',';
  if (!naming_the_line(*lines_, [&] { return parser_->read(event); })) {
    if (events_read_ == 0) lines_->fail("the file ends before its first event");
    return std::nullopt;
  }
  if (event.particles.empty() && !options_.allow_empty_events) {
    throw FileError(name(), event.line, "the event has no final-state particle");
  }
  ++events_read_;
  return event;
}

std::optional<double> EventReader::fraction_read() const {
  return file_ != nullptr ? file_->fraction_read() : std::nullopt;
}

const char* to_string(Format format) {
  switch (format) {
    case Format::table:
      return "table";
    case Format::pu14:
      return "PU14";
    case Format::contrib:
      return "FastJet contrib text";
    case Format::hepmc2:
      return "HepMC2";
    case Format::hepmc3:
      return "HepMC3";
  }
  return "invalid";
}

}  // namespace puppi::io
