// Reads events one at a time from any supported file, which it recognises by its content.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "io/formats/parser.hpp"

namespace puppi::io {

/// Every fault of the file throws a FileError, and so does a file with no event.
class EventReader {
 public:
  /// `name` is what messages call the file.
  EventReader(std::unique_ptr<ByteSource> bytes, const std::string& name, ReadOptions options = {});

  /// None after the last event. An event may have no particle.
  std::optional<Event> next();

  /// It is complete once the first event is read.
  const Layout& layout() const { return parser_->layout; }
  const std::string& name() const { return lines_->name(); }
  std::optional<double> fraction_read() const { return lines_->fraction_read(); }
  /// What the user should know about how the file was understood, so far.
  const std::vector<std::string>& notes() const { return parser_->notes; }

 private:
  ReadOptions options_;
  std::unique_ptr<LineReader> lines_;
  std::unique_ptr<Parser> parser_;
  std::size_t events_read_ = 0;
  bool ended_ = false;
};

const char* to_string(Format format);

}  // namespace puppi::io
