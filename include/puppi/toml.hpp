// Reads the configuration files that `puppi config`, Python's Config.save and the tuner write.
// Needs toml++ 3; in CMake, find_package(puppi COMPONENTS toml) and puppi::toml.
#pragma once

// ROOT's interpreter would show the warnings that new Clangs have for toml++ up to 3.4.
#if defined(__clang__)
#pragma clang diagnostic push
#pragma clang diagnostic ignored "-Wunknown-warning-option"
#pragma clang diagnostic ignored "-Wdeprecated-literal-operator"
#endif
#include <toml++/toml.h>
#if defined(__clang__)
#pragma clang diagnostic pop
#endif

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>

#include "puppi/config.hpp"
#include "puppi/detail/config_file/read.hpp"
#include "puppi/toml/detail/text.hpp"

namespace puppi {
namespace detail {

inline Setting to_setting(const toml::node& node, std::string_view key, int depth) {
  Setting setting{std::string(key), node.source().begin.line};
  if (depth > Setting::max_depth) return setting;
  if (const auto* table = node.as_table()) {
    auto& entries = setting.value.emplace<Setting::Table>().entries;
    for (const auto& [name, entry] : *table) entries.push_back(to_setting(entry, name, depth + 1));
  } else if (const auto* array = node.as_array()) {
    auto& entries = setting.value.emplace<Setting::List>();
    for (const toml::node& entry : *array) entries.push_back(to_setting(entry, "", depth + 1));
  } else if (node.is_boolean()) {
    setting.value = node.as_boolean()->get();
  } else if (node.is_integer()) {
    setting.value = static_cast<double>(node.as_integer()->get());
  } else if (node.is_floating_point()) {
    setting.value = node.as_floating_point()->get();
  } else if (node.is_string()) {
    setting.value = node.as_string()->get();
  }
  return setting;
}

/// `text` is from config_text.
inline Config parse_config(const std::string& text, const std::string& file) {
  try {
    return ConfigReader(file).read(to_setting(toml::parse(text), "", 0));
  } catch (const toml::parse_error& error) {
    throw ConfigFileError(file, error.source().begin.line,
                          "this is not TOML: " + std::string(error.description()));
  }
}

}  // namespace detail

/// The configuration in a TOML file, checked and ready for a PuppiWeighter. A key that is left out
/// keeps the default of its struct. Any fault throws a ConfigError, whose what() is
/// "FILE:LINE: cause" and whose field() is the key at fault, if there is one.
inline Config read_config(const std::filesystem::path& path) {
  const std::string name = path.string();
  std::ifstream file(path, std::ios::binary);
  std::string bytes(detail::max_config_bytes + 1, '\0');
  if (file) file.read(bytes.data(), static_cast<std::streamsize>(bytes.size()));
  if (!file && !file.eof()) {
    const char* const cause = std::strerror(errno);
    throw detail::ConfigFileError(name, 0, std::string("cannot be read: ") + cause);
  }
  bytes.resize(static_cast<std::size_t>(file.gcount()));
  return detail::parse_config(detail::config_text(bytes, name), name);
}

}  // namespace puppi
