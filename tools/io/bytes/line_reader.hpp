// A file as numbered lines of text, whatever its line endings.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "io/bytes/byte_source.hpp"

namespace puppi::io {

class LineReader {
 public:
  /// `text` is from as_utf8, and `name` is what messages call the file.
  LineReader(std::unique_ptr<ByteSource> text, std::string name)
      : text_(std::move(text)), name_(std::move(name)) {}

  /// The next line, without its ending or a byte-order mark. It is valid until the next call.
  std::optional<std::string_view> next();
  /// Makes next() give the same line once more.
  void put_back() { repeat_ = true; }
  /// The text after that line: a megabyte, or all that is left. Throws DataError.
  std::string_view look_ahead();

  /// For a format that has no lines.
  ByteSource& bytes() { return *text_; }

  /// Of the line given last, from 1.
  std::size_t line_number() const { return line_number_; }
  /// The number of the file's last line if that was read and had no ending, and otherwise 0.
  std::size_t unfinished_line() const { return unfinished_line_; }
  const std::string& name() const { return name_; }
  std::optional<double> fraction_read() const { return text_->fraction_read(); }
  /// Throws a FileError for the line given last.
  [[noreturn]] void fail(const std::string& cause) const;

 private:
  std::optional<std::string_view> read_line();

  std::unique_ptr<ByteSource> text_;
  std::string name_;
  std::string_view line_;
  std::string saved_line_;
  std::size_t line_number_ = 0;
  std::size_t unfinished_line_ = 0;
  bool repeat_ = false;
  bool after_carriage_return_ = false;
};

}  // namespace puppi::io
