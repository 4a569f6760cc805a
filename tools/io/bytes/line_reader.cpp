#include "io/bytes/line_reader.hpp"

#include <algorithm>
#include <utility>

#include "io/error.hpp"
#include "io/limits.hpp"
#include "io/text.hpp"

namespace puppi::io {
namespace {

// The first LF or CR from `start` on. Short windows keep both searches fast when one is absent.
std::size_t find_line_end(std::string_view text, std::size_t start) {
  constexpr std::size_t window_size = 256;
  for (; start < text.size(); start += window_size) {
    const std::string_view window = text.substr(start, window_size);
    const std::size_t feed = window.find('\n');
    const std::size_t end = std::min(feed, window.substr(0, feed).find('\r'));
    if (end != std::string_view::npos) return start + end;
  }
  return text.size();
}

}  // namespace

std::optional<std::string_view> LineReader::next() {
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

std::optional<std::string_view> LineReader::read_line() {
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

std::string_view LineReader::look_ahead() {
  line_ = saved_line_ = std::string(line_);  // Peeking moves the text that it points into.
  return text_->peek(max_line_bytes);
}

void LineReader::fail(const std::string& cause) const {
  throw FileError(name_, line_number_, cause);
}

}  // namespace puppi::io
