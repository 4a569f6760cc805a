// The pieces of messages about files.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace puppi::detail {

inline std::string to_lower(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

/// With commas between.
template <class Names>
std::string join(const Names& names) {
  std::string text;
  for (const std::string_view name : names) text.append(text.empty() ? "" : ", ").append(name);
  return text;
}

/// In quotes, cut short, and with nothing that a terminal would act on.
inline std::string quote(std::string_view text) {
  constexpr std::size_t longest = 60;
  std::string quoted = "'";
  for (const char c : text.substr(0, longest)) {
    quoted += static_cast<unsigned char>(c) < ' ' || c == '\x7f' ? '?' : c;
  }
  return quoted + (text.size() > longest ? "...'" : "'");
}

/// "FILE:LINE: cause", without a line of 0 or a file that has no name.
inline std::string placed(const std::string& file, std::size_t line, const std::string& cause) {
  const std::string place = line == 0 ? file : file + ":" + std::to_string(line);
  return place.empty() ? cause : place + ": " + cause;
}

}  // namespace puppi::detail
