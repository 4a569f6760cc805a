// Reads event files from strings.
#pragma once

#include <fstream>
#include <sstream>
#include <string>
#include <vector>

#include "io/formats/event_reader.hpp"
#include "memory_source.hpp"
#include "support/catch.hpp"

namespace puppi::test {

inline std::string file_text(const std::string& path) {
  std::ostringstream text;
  text << std::ifstream(path, std::ios::binary).rdbuf();
  return text.str();
}

inline std::string sample(const std::string& name) {
  return file_text(source_path("tests/cli/data/" + name));
}

/// `from` must be there, so that no test passes on an unchanged sample.
inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
  REQUIRE_THAT(text, ContainsSubstring(from));
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
    text.replace(at, from.size(), to);
  }
  return text;
}

inline std::string widened(const std::string& ascii, std::size_t width, bool big_endian) {
  std::string wide;
  for (const char c : ascii) {
    wide.append(width, '\0');
    wide[wide.size() - (big_endian ? 1 : width)] = c;
  }
  return wide;
}

inline std::vector<io::Event> all_events(io::EventReader reader) {
  std::vector<io::Event> events;
  while (auto event = reader.next()) events.push_back(std::move(*event));
  return events;
}

inline std::vector<io::Event> read_events(const std::string& text,
                                          const io::ReadOptions& options = {}) {
  return all_events(reader_of(text, options));
}

/// The message that the text is refused with.
inline std::string refusal(const std::string& text, const io::ReadOptions& options = {}) {
  try {
    read_events(text, options);
  } catch (const io::FileError& error) {
    return error.what();
  }
  return "accepted";
}

}  // namespace puppi::test
