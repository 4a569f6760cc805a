// From a parsed TOML document to a checked Config. The syntax is left to a library: toml++ in
// puppi/toml.hpp, and tomllib in Python.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <numeric>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

#include "puppi/detail/base/words.hpp"
#include "puppi/detail/config_file/error.hpp"
#include "puppi/detail/settings/fields.hpp"
#include "puppi/validate.hpp"

namespace puppi::detail {

inline constexpr int config_file_version = 1;

/// A TOML value. A kind that no field takes, such as a date, is left empty.
struct Setting {
  using List = std::vector<Setting>;
  struct Table {
    List entries;
  };
  /// No field lies deeper.
  static constexpr int max_depth = 8;

  std::string key;
  /// 0 if not known.
  std::size_t line = 0;
  std::variant<std::monostate, bool, double, std::string, List, Table> value{};
};

template <class T>
inline constexpr bool is_list = false;
template <class T>
inline constexpr bool is_list<std::vector<T>> = true;

inline std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), std::size_t{0});
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

// A name that holds the word, as cone_radius does radius, is nearer than any other.
template <class Names>
std::string nearest_name(std::string_view word, const Names& names) {
  const std::string lower = to_lower(word);
  const auto distance = [&](std::string_view name) {
    return std::pair(name.find(lower) == std::string_view::npos, edit_distance(lower, name));
  };
  return quote(*std::min_element(names.begin(), names.end(),
                                 [&](auto a, auto b) { return distance(a) < distance(b); }));
}

/// A key that is left out keeps the default of its struct. Anything unknown or unusable throws a
/// ConfigFileError.
class ConfigReader {
 public:
  explicit ConfigReader(const std::string& file) : file_(file) {}

  Config read(const Setting& document) {
    check_version(std::get<Setting::Table>(document.value));
    Config config;
    read_field(document, config, "");
    try {
      validate(config);
    } catch (const ConfigError& error) {
      fail(error.field(), error.what());
    }
    return config;
  }

 private:
  void check_version(const Setting::Table& document) {
    const std::string expected = "version = " + std::to_string(config_file_version);
    for (const Setting& entry : document.entries) {
      if (entry.key != "version") continue;
      lines_[entry.key] = entry.line;
      const double* const version = std::get_if<double>(&entry.value);
      if (version != nullptr && *version == config_file_version) return;
      fail(entry.key, "only a configuration file of '" + expected + "' can be read");
    }
    fail("version", "the file must start with '" + expected + "'");
  }

  template <class Struct>
  void read_struct(const Setting::Table& table, Struct& fields, const std::string& prefix) {
    std::vector<std::string_view> keys;
    if (prefix.empty()) keys.emplace_back("version");
    visit_fields(fields, [&](const char* key, auto& field, const char*) {
      keys.emplace_back(key);
      for (const Setting& entry : table.entries) {
        if (entry.key == key) read_field(entry, field, prefix + key);
      }
    });
    for (const Setting& entry : table.entries) {
      if (std::find(keys.begin(), keys.end(), entry.key) != keys.end()) continue;
      const std::string path = prefix + entry.key;
      lines_[path] = entry.line;
      fail(path, "unknown key " + quote(path) + "; did you mean " + nearest_name(entry.key, keys) +
                     "? The keys here are " + join(keys));
    }
  }

  template <class Field>
  void read_field(const Setting& setting, Field& field, const std::string& path) {
    lines_[path] = setting.line;
    if constexpr (std::is_same_v<Field, bool>) {
      field = value_as<bool>(setting, path, "true or false");
    } else if constexpr (std::is_same_v<Field, double>) {
      field = value_as<double>(setting, path, "a number, without quotes");
      if (field > unbounded && path.find("max_abs_eta") != std::string::npos) field = unbounded;
    } else if constexpr (std::is_enum_v<Field>) {
      const auto names = value_names(field);
      const std::string wanted = "one of " + join(names) + ", in quotes";
      const auto word = value_as<std::string>(setting, path, wanted);
      const auto found = std::find(names.begin(), names.end(), word);
      if (found == names.end()) {
        fail(path,
             path + " must be " + wanted + "; did you mean " + nearest_name(word, names) + "?");
      }
      field = static_cast<Field>(found - names.begin());
    } else if constexpr (is_list<Field>) {
      const auto entries =
          value_as<Setting::List>(setting, path, "a list of tables, each under [[...]]");
      for (const Setting& entry : entries) {
        const std::string entry_path = path + '[' + std::to_string(field.size()) + ']';
        read_field(entry, field.emplace_back(), entry_path);
      }
    } else {
      read_struct(value_as<Setting::Table>(setting, path, "a table"), field,
                  path.empty() ? path : path + '.');
    }
  }

  template <class Value>
  Value value_as(const Setting& setting, const std::string& path, const std::string& wanted) const {
    if (const Value* const value = std::get_if<Value>(&setting.value)) return *value;
    fail(path, path + " must be " + wanted);
  }

  // For a key that was left out, the line of the table that it belongs in.
  std::size_t line_of(std::string path) const {
    while (lines_.count(path) == 0) {
      const std::size_t parent_end = path.find_last_of(".[");
      if (parent_end == std::string::npos) return 0;
      path.resize(parent_end);
    }
    return lines_.at(path);
  }

  [[noreturn]] void fail(const std::string& path, const std::string& cause) const {
    throw ConfigFileError(file_, line_of(path), cause, path);
  }

  const std::string& file_;
  std::map<std::string, std::size_t> lines_;
};

}  // namespace puppi::detail
