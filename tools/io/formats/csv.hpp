// Cells of delimited text, in and out.
#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "io/text.hpp"

namespace puppi::io {

inline constexpr std::array<bool, 256> plain_characters = [] {
  std::array<bool, 256> plain{};
  for (std::size_t c = 0; c < plain.size(); ++c) {
    plain[c] = (c >= '0' && c <= '9') || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') ||
               c == '.' || c == '_' || c == '-';
  }
  return plain;
}();

inline bool looks_like_formula(std::string_view cell) {
  cell = trim(cell);
  while (!cell.empty() && static_cast<unsigned char>(cell[0]) <= ' ') cell.remove_prefix(1);
  if (cell.empty()) return false;
  const bool has_sign = cell[0] == '+' || cell[0] == '-';
  return cell[0] == '=' || cell[0] == '@' || (has_sign && !to_number(cell));
}

/// Splits rows into trimmed, unquoted cells. The delimiter ' ' stands for any run of blanks.
class CellSplitter {
 public:
  explicit CellSplitter(char delimiter) : delimiter_(delimiter) {}

  /// False if the text ends inside a quoted cell, which then goes on in the next line.
  bool split(std::string_view row) {
    cells_.clear();
    plain_row_ = delimiter_ != ' ' && split_plain(row) ? row : std::string_view();
    if (!plain_row_.empty()) return true;
    cells_.clear();
    if (row.find('"') != npos) return split_quoted(row);
    if (delimiter_ == ' ') {
      split_words(row, cells_);
      return true;
    }
    for (std::size_t start = 0;;) {
      const std::size_t end = row.find(delimiter_, start);
      cells_.push_back(trim(row.substr(start, end - start)));
      if (end == npos) return true;
      start = end + 1;
    }
  }

  /// Valid until the next split, while the row's text is.
  const std::vector<std::string_view>& cells() const { return cells_; }
  /// The row, if it holds nothing but letters, digits, "._-" and delimiters. Otherwise empty.
  std::string_view plain_row() const { return plain_row_; }

 private:
  // Nearly every row that a program wrote, in one pass.
  bool split_plain(std::string_view row) {
    const char* const end = row.data() + row.size();
    for (const char* start = row.data();;) {
      const char* at = start;
      while (at != end && plain_characters[static_cast<unsigned char>(*at)]) ++at;
      cells_.emplace_back(start, static_cast<std::size_t>(at - start));
      if (at == end || *at != delimiter_) return at == end;
      start = at + 1;
    }
  }

  bool split_quoted(std::string_view row) {
    const std::string_view delimiters =
        delimiter_ == ' ' ? " \t" : std::string_view(&delimiter_, 1);
    const std::string_view padding = delimiter_ == '\t' ? " " : " \t";
    if (delimiter_ == ' ') row = trim(row);
    unquoted_.clear();
    unquoted_.reserve(row.size());  // The cells point into it, so it must not move.
    for (std::size_t at = 0;; ++at) {
      const std::size_t start = unquoted_.size();
      at = std::min(row.find_first_not_of(padding, at), row.size());
      // A quotation mark is special only at the start of a cell, and doubled within it.
      for (bool doubled = false; at < row.size() && row[at] == '"'; doubled = true) {
        const std::size_t closing = row.find('"', at + 1);
        if (closing == npos) return false;
        if (doubled) unquoted_ += '"';
        unquoted_.append(row.substr(at + 1, closing - at - 1));
        at = closing + 1;
      }
      const std::size_t end = std::min(row.find_first_of(delimiters, at), row.size());
      unquoted_.append(row.substr(at, end - at));
      cells_.push_back(trim(std::string_view(unquoted_).substr(start)));
      if (end == row.size()) return true;
      at = end;
    }
  }

  char delimiter_;
  std::vector<std::string_view> cells_;
  std::string_view plain_row_;
  std::string unquoted_;
};

/// Whether it is empty, or what pandas, R, a database or a spreadsheet writes for no value.
inline bool is_missing(std::string_view cell) {
  constexpr std::array<std::string_view, 8> marks = {"nan",  "-nan", "na",   "n/a",
                                                     "#n/a", "<na>", "null", "none"};
  if (cell.empty() || is_digit(cell.back())) return cell.empty();
  return std::find(marks.begin(), marks.end(), to_lower(cell)) != marks.end();
}

/// The cell's value: without the apostrophe that append_cell put before it, here or in the run that
/// wrote the file.
inline std::string_view without_guard(std::string_view cell) {
  return starts_with(cell, "'") && looks_like_formula(cell.substr(1)) ? cell.substr(1) : cell;
}

/// Appends `cell` and a comma, with quotes if it needs them. Text that a spreadsheet would run as
/// a formula gets an apostrophe in front.
inline void append_cell(std::string& row, std::string_view cell) {
  // Some spreadsheets split at semicolons and tabs too, and what follows could be a formula.
  const bool quoted = std::any_of(cell.begin(), cell.end(), [](char c) {
    return c == ',' || c == '"' || c == '\n' || c == ';' || c == '\t';
  });
  if (quoted) row += '"';
  if (looks_like_formula(cell)) row += '\'';
  if (quoted) {
    for (const char c : cell) row.append(c == '"' ? 2 : 1, c);
    row += '"';
  } else {
    row += cell;
  }
  row += ',';
}

}  // namespace puppi::io
