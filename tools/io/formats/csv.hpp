// Cells of delimited text, in and out.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace puppi::io {

/// Splits rows into trimmed, unquoted cells. The delimiter ' ' stands for any run of blanks.
class CellSplitter {
 public:
  explicit CellSplitter(char delimiter) : delimiter_(delimiter) {}

  /// False if the text ends inside a quoted cell, which then goes on in the next line.
  bool split(std::string_view row);
  /// Valid until the next split, while the row's text is.
  const std::vector<std::string_view>& cells() const { return cells_; }
  /// The row, if it holds nothing but letters, digits, "._-" and delimiters. Otherwise empty.
  std::string_view plain_row() const { return plain_row_; }

 private:
  bool split_plain(std::string_view row);
  bool split_quoted(std::string_view row);

  char delimiter_;
  std::vector<std::string_view> cells_;
  std::string_view plain_row_;
  std::string unquoted_;
};

/// Whether it is empty, or what pandas, R, a database or a spreadsheet writes for no value.
bool is_missing(std::string_view cell);

/// The cell's value: without the apostrophe that append_cell put before it, here or in the run that
/// wrote the file.
std::string_view without_guard(std::string_view cell);

/// Appends `cell` and a comma, with quotes if it needs them. Text that a spreadsheet would run as
/// a formula gets an apostrophe in front.
void append_cell(std::string& row, std::string_view cell);

}  // namespace puppi::io
