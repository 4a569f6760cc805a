// A configuration file's bytes as text, and the error for anything wrong with the file.
#pragma once

#include <algorithm>
#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

#include "puppi/detail/base/words.hpp"
#include "puppi/errors.hpp"

namespace puppi::detail {

inline constexpr std::size_t max_config_bytes = std::size_t{1} << 20;

/// what() is "FILE:LINE: cause".
class ConfigFileError : public ConfigError {
 public:
  ConfigFileError(const std::string& file, std::size_t line, const std::string& cause,
                  std::string field = "")
      : ConfigError(std::move(field), cause), message_(placed(file, line, cause)) {}

  const char* what() const noexcept override { return message_.what(); }

 private:
  std::runtime_error message_;
};

/// As ASCII with plain line endings. Only a comment has a use for other letters, so its code page
/// does not matter. UTF-16 and UTF-32 show in the zeros that pad each ASCII character.
inline std::string config_text(std::string_view bytes, const std::string& file) {
  // TOML libraries recurse once for each dot of a key, with no limit of their own.
  if (bytes.size() > max_config_bytes || std::count(bytes.begin(), bytes.end(), '.') > 10'000) {
    throw ConfigFileError(file, 0, "there are too many keys and numbers for a configuration file");
  }
  const std::string_view second_four = bytes.substr(std::min<std::size_t>(4, bytes.size()), 4);
  const auto zeros = std::count(second_four.begin(), second_four.end(), '\0');
  const std::size_t width = zeros == 0 || second_four.size() < 4 ? 1 : zeros < 3 ? 2 : 4;
  const std::size_t low_byte = width > 1 && bytes[4] == '\0' ? width - 1 : 0;

  std::string text;
  char previous = '\0';
  for (std::size_t at = 0; at + width <= bytes.size(); at += width) {
    const std::string_view unit = bytes.substr(at, width);
    const char c = unit[low_byte];
    const auto padding = static_cast<std::size_t>(std::count(unit.begin(), unit.end(), '\0'));
    if (static_cast<unsigned char>(c) >= 0x80 || padding != width - 1) {
      if (!text.empty()) text += '?';  // At the start it is a byte-order mark.
    } else if (c != '\n' || previous != '\r') {
      text += c == '\r' ? '\n' : c;
    }
    previous = c;
  }
  return text;
}

}  // namespace puppi::detail
