// Bytes as text, for configuration files and for the readers of events. iconv does the decoding.
#pragma once

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstddef>
#include <string>
#include <string_view>
#include <system_error>

#include "puppi/detail/config_file/error.hpp"

namespace puppi::detail {

inline constexpr std::size_t max_config_bytes = std::size_t{1} << 20;

/// iconv's name for what Windows calls "Unicode", from the byte-order mark or else from the zeros
/// that pad ASCII. Empty for UTF-8 and the code pages, which all spell numbers and names alike.
inline std::string wide_encoding(std::string_view start) {
  std::array<std::size_t, 4> zeros{};
  for (std::size_t i = 0; i < start.size(); ++i) zeros[i % 4] += start[i] == '\0' ? 1U : 0U;
  const std::size_t even = zeros[0] + zeros[2];
  const std::size_t odd = zeros[1] + zeros[3];
  const bool is_padded = even + odd > start.size() / 32;
  const auto are_zeros = [&](std::size_t place) { return 8 * zeros[place] > start.size(); };
  if (are_zeros(2) && are_zeros(3) && !are_zeros(0)) return "UTF-32LE";
  if (are_zeros(0) && are_zeros(1) && !are_zeros(3)) return "UTF-32BE";
  if (start.substr(0, 2) == "\xff\xfe" || (is_padded && odd > 4 * even)) return "UTF-16LE";
  if (start.substr(0, 2) == "\xfe\xff" || (is_padded && even > 4 * odd)) return "UTF-16BE";
  return "";
}

/// Takes whole characters off `bytes`, as far as they are valid and fit. Returns their size.
inline std::size_t write_as_utf8(const std::string& encoding, std::string_view& bytes, char* out,
                                 std::size_t capacity) {
  const iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (converter == reinterpret_cast<iconv_t>(-1)) {
    throw std::system_error(errno, std::generic_category(), "iconv cannot read " + encoding);
  }
  char* in = const_cast<char*>(bytes.data());
  std::size_t unread = bytes.size();
  std::size_t room = capacity;
  iconv(converter, &in, &unread, &out, &room);
  iconv_close(converter);
  bytes = {in, unread};
  return capacity - room;
}

/// As ASCII with plain line endings. Only a comment has a use for other letters.
inline std::string config_text(std::string_view bytes, const std::string& file) {
  // TOML libraries recurse once for each dot of a key, with no limit of their own.
  if (bytes.size() > max_config_bytes || std::count(bytes.begin(), bytes.end(), '.') > 10'000) {
    throw ConfigFileError(file, 0, "there are too many keys and numbers for a configuration file");
  }
  std::string decoded(bytes);
  if (const std::string encoding = wide_encoding(bytes); !encoding.empty()) {
    decoded.resize(2 * bytes.size());
    decoded.resize(write_as_utf8(encoding, bytes, decoded.data(), decoded.size()));
    if (bytes.size() > 1) throw ConfigFileError(file, 0, "the " + encoding + " text is damaged");
  }
  std::string text;
  char previous = '\0';
  for (const char c : decoded) {
    if (static_cast<unsigned char>(c) >= 0x80 || c == '\0') {
      if (!text.empty()) text += '?';  // At the start it is a byte-order mark.
    } else if (c != '\n' || previous != '\r') {
      text += c == '\r' ? '\n' : c;
    }
    previous = c;
  }
  return text;
}

}  // namespace puppi::detail
