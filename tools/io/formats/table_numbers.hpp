// Numbers as spreadsheets save them, with a decimal point or comma and perhaps grouped digits.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "io/text.hpp"

namespace puppi::io {

/// A table must keep to one decimal mark: were both allowed, 1,234 could be either of two numbers.
class TableNumbers {
 public:
  /// None if the cell is no number. Throws DataError if its decimal mark is not the table's.
  std::optional<double> real(std::string_view cell, std::size_t line);
  /// The same for a number like -12.345 in a table that is known to use the point. Else false.
  bool read_quickly(std::string_view cell, double& value) const {
    return mark_ == '.' && read_short_decimal(cell, value);
  }
  /// In an integer, a mark before groups of three digits can only separate thousands.
  std::optional<int> integer(std::string_view cell, std::size_t line);

  /// The cell with a decimal point, if it is a number with the table's decimal comma.
  std::optional<std::string> with_decimal_point(std::string_view cell) const;

 private:
  void note_mark(char mark, std::string_view cell, std::size_t line);

  char mark_ = '\0';
  std::string first_use_;
};

}  // namespace puppi::io
