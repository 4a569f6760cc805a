// A table as typed, named columns, whatever held it. The sources know no physics.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "io/event.hpp"
#include "io/tables/columns.hpp"

namespace puppi::io {

struct TableHeader {
  std::vector<std::string> names{};
  Columns columns{};
  std::size_t line = 0;
};

/// A label is always a word, as 007 is not 7. A number's cell may hold a word too.
enum class CellType { unused, real, integer, label };

struct TypedColumn {
  /// NaN for an empty cell, and for a word.
  std::vector<double> numbers;
  /// Each row's place among the words, or -1. The last rows may be left out if they have none.
  std::vector<int> codes;
  std::vector<std::string> words;

  int code(std::size_t row) const { return row < codes.size() ? codes[row] : -1; }
  std::string_view word(std::size_t row) const {
    return code(row) < 0 ? std::string_view() : words.at(static_cast<std::size_t>(code(row)));
  }
};

struct TypedRows {
  /// In the order of the header. The unused ones stay empty.
  std::vector<TypedColumn> columns;
  /// What messages call each row. It is added once the row is whole.
  std::vector<std::size_t> lines;
  /// For passing rows on, if they were text: as Event::row_text, and where each row ends in it.
  std::string text;
  std::vector<std::size_t> text_ends;
  /// How many files were joined above these rows, if that shows.
  std::size_t part = 0;

  std::size_t text_start(std::size_t row) const {
    return row == 0 || text_ends.empty() ? 0 : text_ends[row - 1];
  }
};

class RowSource {
 public:
  virtual ~RowSource() = default;
  /// Fills empty `rows` with the next ones, and keeps the text at the positions `kept`. False at
  /// the end. A FileError leaves the rows before the fault.
  virtual bool read(const std::vector<CellType>& types, const std::vector<std::size_t>& kept,
                    TypedRows& rows) = 0;
};

/// The one way from a table to its events. `name` is what messages call it.
std::unique_ptr<EventSource> table_events(std::unique_ptr<RowSource> source, TableHeader header,
                                          const std::string& name, const ReadOptions& options);

/// Throws a FileError for the first column that cannot be used.
void check_columns(const TableHeader& header, const std::string& name, const ReadOptions& options);

}  // namespace puppi::io
