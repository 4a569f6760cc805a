// Words and numbers in text, whatever the locale.
#pragma once

#include <cmath>
#include <cstddef>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "puppi/detail/base/numbers.hpp"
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

/// The whole of `text` as a number, as C or Fortran prints one. It may be a NaN or an infinity.
std::optional<double> to_number(std::string_view text);

/// `value` if it is whole and fits.
inline std::optional<int> to_integer(double value) {
  const bool fits = detail::is_finite(value) && std::abs(value) <= std::numeric_limits<int>::max();
  if (!fits || value != static_cast<int>(value)) return std::nullopt;
  return static_cast<int>(value);
}

/// These throw a DataError that calls the word `name`.
double finite_number(std::string_view word, std::string_view name);
int whole_number(std::string_view word, std::string_view name);

/// The fewest digits that read back as the same double.
void append_number(std::string& text, double value);

/// Ten digits, which hides the rounding that a change of coordinates leaves.
void append_rounded(std::string& text, double value);

}  // namespace puppi::io
