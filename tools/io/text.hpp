// Words and numbers in text, whatever the locale.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "puppi/detail/base/words.hpp"

namespace puppi::io {

using detail::join;
using detail::quote;
using detail::to_lower;

inline constexpr std::size_t npos = std::string_view::npos;

inline bool starts_with(std::string_view text, std::string_view prefix) {
  return text.size() >= prefix.size() && std::string_view(text.data(), prefix.size()) == prefix;
}

inline bool ends_with(std::string_view text, std::string_view suffix) {
  return text.size() >= suffix.size() && text.substr(text.size() - suffix.size()) == suffix;
}

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// Without the spaces at either end, the no-break and zero-width ones of pasted text included.
std::string_view trim(std::string_view text);

void split_words(std::string_view line, std::vector<std::string_view>& words);

/// The quick way for what most files hold, such as -12.345. Up to 15 digits and the power of ten
/// are exact in a double, so their quotient is rounded correctly. False for any other text.
inline bool read_short_decimal(std::string_view text, double& value) {
  const bool negative = !text.empty() && text[0] == '-';
  text.remove_prefix(negative ? 1 : 0);
  if (text.empty() || text.size() > 15 || !is_digit(text.back())) return false;
  std::int64_t digits = 0;
  std::int64_t power = 0;
  for (const char c : text) {
    if (is_digit(c)) {
      digits = 10 * digits + (c - '0');
      power *= 10;
    } else if (c != '.' || std::exchange(power, 1) != 0) {
      return false;
    }
  }
  value = static_cast<double>(digits) / static_cast<double>(power == 0 ? 1 : power);
  if (negative) value = -value;
  return true;
}

/// The whole of `text` as a number, as C or Fortran prints one. It may be a NaN or an infinity.
std::optional<double> to_number(std::string_view text);

/// `value` if it is whole and fits.
std::optional<int> to_integer(double value);

/// These throw a DataError that calls the word `name`.
double finite_number(std::string_view word, std::string_view name);
int whole_number(std::string_view word, std::string_view name);

/// The fewest digits that read back as the same double.
void append_number(std::string& text, double value);

/// Ten digits, which hides the rounding that a change of coordinates leaves.
void append_rounded(std::string& text, double value);

}  // namespace puppi::io
