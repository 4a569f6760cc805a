// Reads events one at a time from any supported file, which it recognises by its content.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "io/byte_source.hpp"
#include "io/error.hpp"
#include "io/event.hpp"
#include "io/line_reader.hpp"
#include "io/parser.hpp"
#include "io/read_options.hpp"

namespace puppi::io {

/// Every fault of the file throws a FileError, and so does a file with no event.
class EventReader {
 public:
  /// "-" is standard input.
  explicit EventReader(const std::string& path, const ReadOptions& options = {});
  EventReader(std::unique_ptr<ByteSource> bytes, std::string name, const ReadOptions& options = {});

  /// None after the last event.
  std::optional<Event> next();

  const Layout& layout() const { return parser_->layout; }
  const std::string& name() const { return lines_->name(); }
  /// None if the size is not known.
  std::optional<double> fraction_read() const;
  /// What the user should know about how the file was understood, so far.
  const std::vector<std::string>& notes() const { return parser_->notes; }

 private:
  void open(std::unique_ptr<ByteSource> bytes, std::string name);

  ReadOptions options_;
  const FileSource* file_ = nullptr;
  std::unique_ptr<LineReader> lines_;
  std::unique_ptr<Parser> parser_;
  std::size_t events_read_ = 0;
};

const char* to_string(Format format);

}  // namespace puppi::io
