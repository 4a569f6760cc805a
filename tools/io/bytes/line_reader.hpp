// A file as numbered lines of text, whatever its line endings.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "io/bytes/byte_source.hpp"
#include "io/error.hpp"
#include "io/limits.hpp"
#include "io/text.hpp"

namespace puppi::io {

// The first LF or CR from `start` on. Short windows keep both searches fast when one is absent.
inline std::size_t find_line_end(std::string_view text, std::size_t start) {
  constexpr std::size_t window_size = 256;
  for (; start < text.size(); start += window_size) {
    const std::string_view window = text.substr(start, window_size);
    const std::size_t feed = window.find('\n');
    const std::size_t end = std::min(feed, window.substr(0, feed).find('\r'));
    if (end != std::string_view::npos) return start + end;
  }
  return text.size();
}

class LineReader {
 public:
  /// `text` is from as_utf8, and `name` is what messages call the file.
  LineReader(std::unique_ptr<ByteSource> text, std::string name)
      : text_(std::move(text)), name_(std::move(name)) {}

  /// The next line, without its ending or a byte-order mark. It is valid until the next call.
  std::optional<std::string_view> next() {
    if (std::exchange(repeat_, false)) return line_;
    try {
      const auto line = read_line();
      if (!line) return std::nullopt;
      line_ = *line;
    } catch (const DataError& error) {
      throw FileError(name_, line_number_ + 1, error.what());
    }
    ++line_number_;
    // On any line, as joined files each bring their own.
    constexpr std::string_view byte_order_mark = "\ufeff";
    while (starts_with(line_, byte_order_mark)) line_.remove_prefix(byte_order_mark.size());
    return line_;
  }

  /// Makes next() give the same line once more.
  void put_back() { repeat_ = true; }
  /// The text after that line: a megabyte, or all that is left. Throws DataError.
  std::string_view look_ahead() {
    line_ = saved_line_ = std::string(line_);  // Peeking moves the text that it points into.
    return text_->peek(max_line_bytes);
  }

  /// For a format that has no lines.
  ByteSource& bytes() { return *text_; }

  /// Of the line given last, from 1.
  std::size_t line_number() const { return line_number_; }
  /// The number of the file's last line if that was read and had no ending, and otherwise 0.
  std::size_t unfinished_line() const { return unfinished_line_; }
  const std::string& name() const { return name_; }
  std::optional<double> fraction_read() const { return text_->fraction_read(); }
  /// Throws a FileError for the line given last.
  [[noreturn]] void fail(const std::string& cause) const {
    throw FileError(name_, line_number_, cause);
  }

 private:
  std::optional<std::string_view> read_line() {
    if (after_carriage_return_ && starts_with(text_->peek(), "\n")) text_->consume(1);
    for (std::size_t searched = 0;;) {
      const std::string_view text = text_->peek(searched + 1);
      if (text.empty()) return std::nullopt;
      const std::size_t end = find_line_end(text, searched);
      if (end > max_line_bytes) {
        throw DataError("the line is longer than the limit of " + std::to_string(max_line_bytes) +
                        " bytes");
      }
      const bool terminated = end < text.size();
      if (terminated || text.size() == searched) {
        if (!terminated) unfinished_line_ = line_number_ + 1;
        after_carriage_return_ = terminated && text[end] == '\r';
        text_->consume(terminated ? end + 1 : end);
        return text.substr(0, end);
      }
      searched = text.size();
    }
  }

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
