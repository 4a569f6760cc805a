// Numbers as spreadsheets save them, with a decimal point or comma and perhaps grouped digits.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "io/error.hpp"
#include "io/text.hpp"

namespace puppi::io {

// "1 234 567" without its separators, or the text as it is if it is not grouped in threes.
inline std::string without_grouping(std::string_view whole) {
  constexpr std::array<std::string_view, 8> separators = {",",      ".",      " ",      "'",
                                                          "\u00a0", "\u2009", "\u202f", "\u2019"};
  const std::size_t first_digit = whole.find_first_of("0123456789");
  const std::size_t first_end = whole.find_first_not_of("0123456789", first_digit);
  if (first_end == npos || first_end - first_digit > 3 || whole[first_digit] == '0') {
    return std::string(whole);
  }
  for (const std::string_view separator : separators) {
    std::string digits(whole.substr(0, first_end));
    std::string_view rest = whole.substr(first_end);
    while (starts_with(rest, separator) && rest.size() >= separator.size() + 3) {
      const std::string_view group = rest.substr(separator.size(), 3);
      if (!std::all_of(group.begin(), group.end(), is_digit)) break;
      digits += group;
      rest.remove_prefix(separator.size() + 3);
    }
    if (rest.empty()) return digits;
  }
  return std::string(whole);
}

/// A table must keep to one decimal mark: were both allowed, 1,234 could be either of two numbers.
class TableNumbers {
 public:
  /// None if the cell is no number. Throws DataError if its decimal mark is not the table's.
  std::optional<double> real(std::string_view cell, std::size_t line) {
    if (const auto value = to_number(cell)) {
      if (mark_ != '.' && cell.find('.') != npos) note_mark('.', cell, line);
      return value;
    }
    std::size_t mark = cell.find_last_of(".,");
    if (mark != npos && cell.find(cell[mark]) != mark) mark = npos;  // Repeated, it groups digits.
    std::string plain = without_grouping(cell.substr(0, mark));
    if (mark != npos) plain.append(".").append(cell.substr(mark + 1));
    const auto value = to_number(plain);
    if (value && mark != npos) note_mark(cell[mark], cell, line);
    return value;
  }

  /// In an integer, a mark before groups of three digits can only separate thousands.
  std::optional<double> integer(std::string_view cell, std::size_t line) {
    // 211.000 is a pion printed with three decimals.
    const bool grouped =
        (cell.find('.') != npos || cell.find(',') != npos) && !ends_with(cell, "000");
    const auto value = grouped ? to_number(without_grouping(cell)) : std::nullopt;
    return value ? value : real(cell, line);
  }

  /// The cell with a decimal point, if it is a number with the table's decimal comma.
  std::optional<std::string> with_decimal_point(std::string_view cell) const {
    const std::size_t comma = mark_ == ',' ? cell.find(',') : npos;
    if (comma == npos) return std::nullopt;
    std::string plain = without_grouping(cell.substr(0, comma));
    plain.append(".").append(cell.substr(comma + 1));
    if (!to_number(plain)) return std::nullopt;
    return plain;
  }

 private:
  void note_mark(char mark, std::string_view cell, std::size_t line) {
    if (mark_ == mark) return;
    if (mark_ != '\0') {
      throw DataError(quote(cell) + " is ambiguous: " + first_use_ + " has a decimal " +
                      (mark_ == ',' ? "comma" : "point") +
                      ", so one of the two marks may separate " +
                      "thousands; save the table with one decimal mark and no digit grouping");
    }
    mark_ = mark;
    first_use_ = quote(cell) + " on line " + std::to_string(line);
  }

  char mark_ = '\0';
  std::string first_use_;
};

}  // namespace puppi::io
