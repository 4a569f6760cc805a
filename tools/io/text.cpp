#include "io/text.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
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

// As from_chars wants it: with no plus sign, typeset minus or Fortran's exponent.
std::string respelled(std::string_view text) {
  constexpr std::string_view typeset_minus = "\u2212";
  std::string plain(text);
  if (starts_with(text, typeset_minus)) plain.replace(0, typeset_minus.size(), 1, '-');
  if (starts_with(text, "+") && text.find_first_of("+-\xe2", 1) != 1) plain.erase(0, 1);
  std::replace_if(
      plain.begin(), plain.end(), [](char c) { return c == 'd' || c == 'D' || c == 'E'; }, 'e');
  return plain;
}

template <class Number, class... Format>
void append_digits(std::string& text, Number value, Format... format) {
  std::array<char, 32> buffer{};
  const auto written =
      std::to_chars(buffer.data(), buffer.data() + buffer.size(), value, format...);
  text.append(buffer.data(), written.ptr);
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
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (stop == end && error == std::errc{}) return value;
  if (const std::string plain = respelled(text); plain != text) return to_number(plain);
  if (stop != end || error != std::errc::result_out_of_range) return std::nullopt;
  const double size = text.find("e-") == npos ? std::numeric_limits<double>::infinity() : 0;
  return text[0] == '-' ? -size : size;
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
  if (const auto whole = to_integer(value)) return append_digits(text, *whole);
  append_digits(text, value);
}

void append_rounded(std::string& text, double value) {
  append_digits(text, value, std::chars_format::general, 10);
}

}  // namespace puppi::io
