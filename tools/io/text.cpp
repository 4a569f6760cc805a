#include "io/text.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <clocale>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <limits>

#include "io/error.hpp"
#include "puppi/detail/base/numbers.hpp"

namespace puppi::io {
namespace {

// 0x1a is the end-of-file mark of DOS.
bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r') || c == '\x1a'; }

bool is_plain(char c) { return c > ' ' && c < '\x7f'; }

constexpr std::array<std::string_view, 6> wide_spaces = {"\u00a0", "\u2009", "\u200b",
                                                         "\u202f", "\u3000", "\ufeff"};

// What from_chars does not take: a plus or a typeset minus, Fortran's exponent, and numbers past
// the range of a double. Apple's library and GCC's before 11 leave every number to this.
std::optional<double> parse_with_strtod(std::string plain) {
  constexpr std::string_view typeset_minus = "\u2212";
  if (starts_with(plain, typeset_minus)) plain.replace(0, typeset_minus.size(), 1, '-');
  if (plain.empty() || is_space(plain[0]) || plain.find_first_of(",xX") != npos) return {};
  for (char& c : plain) {
    if (c == 'd' || c == 'D') c = 'e';
    if (c == '.') c = *std::localeconv()->decimal_point;
  }
  char* end = nullptr;
  const double value = std::strtod(plain.c_str(), &end);
  return end == plain.data() + plain.size() ? std::optional(value) : std::nullopt;
}

// With 0 digits, the fewest that read back the same.
void append_digits(std::string& text, double value, int digits) {
  std::array<char, 32> buffer{};
  char* const begin = buffer.data();
#if defined(__cpp_lib_to_chars)
  char* const end = begin + buffer.size();
  const auto written = digits == 0
                           ? std::to_chars(begin, end, value)
                           : std::to_chars(begin, end, value, std::chars_format::general, digits);
  text.append(begin, static_cast<std::size_t>(written.ptr - begin));
#else
  for (int tried = digits == 0 ? 15 : digits; tried <= 17; ++tried) {
    std::snprintf(begin, buffer.size(), "%.*g", tried, value);
    if (digits != 0 || std::strtod(begin, nullptr) == value) break;
  }
  std::replace(buffer.begin(), buffer.end(), ',', '.');
  text += begin;
#endif
}

}  // namespace

std::string_view trim(std::string_view text) {
  while (!text.empty() && !(is_plain(text.front()) && is_plain(text.back()))) {
    const std::size_t size = text.size();
    while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
    while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
    for (const std::string_view space : wide_spaces) {
      if (starts_with(text, space)) text.remove_prefix(space.size());
      if (ends_with(text, space)) text.remove_suffix(space.size());
    }
    if (text.size() == size) break;
  }
  return text;
}

void split_words(std::string_view line, std::vector<std::string_view>& words) {
  words.clear();
  for (std::size_t i = 0; i < line.size(); ++i) {
    const std::size_t start = i;
    while (i < line.size() && !is_space(line[i])) ++i;
    std::string_view word = line.substr(start, i - start);
    if (!word.empty() && !(is_plain(word.front()) && is_plain(word.back()))) word = trim(word);
    if (!word.empty()) words.push_back(word);
  }
}

std::optional<double> to_number(std::string_view text) {
  double value = 0;
  if (read_short_decimal(text, value)) return value;
#if defined(__cpp_lib_to_chars)
  const char* const end = text.data() + text.size();
  const auto parsed = std::from_chars(text.data(), end, value);
  if (parsed.ptr == end && parsed.ec == std::errc{}) return value;
#endif
  return parse_with_strtod(std::string(text));
}

std::optional<int> to_integer(double value) {
  const bool fits = detail::is_finite(value) && std::abs(value) <= std::numeric_limits<int>::max();
  if (!fits || value != std::trunc(value)) return std::nullopt;
  return static_cast<int>(value);
}

double finite_number(std::string_view word, std::string_view name) {
  const auto value = to_number(word);
  if (value && detail::is_finite(*value)) return *value;
  throw DataError(std::string(name) + " is " + quote(word) + ", which is not a finite number");
}

int whole_number(std::string_view word, std::string_view name) {
  const auto value = to_number(word);
  if (const auto whole = value ? to_integer(*value) : std::nullopt) return *whole;
  throw DataError(std::string(name) + " is " + quote(word) + ", which is not a 32-bit integer");
}

void append_number(std::string& text, double value) {
  // Counts stay digits: the shortest spelling of 100000 is 1e+05.
  if (const auto whole = to_integer(value)) {
    text += std::to_string(*whole);
  } else {
    append_digits(text, value, 0);
  }
}

void append_rounded(std::string& text, double value) { append_digits(text, value, 10); }

}  // namespace puppi::io
