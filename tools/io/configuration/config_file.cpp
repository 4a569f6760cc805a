#include "io/configuration/config_file.hpp"

#include <algorithm>
#include <type_traits>

#include "io/error.hpp"
#include "io/text.hpp"
#include "puppi/detail/config_file/read.hpp"
#include "puppi/toml/detail/text.hpp"
#include "puppi/version.hpp"

namespace puppi::io {
namespace {

std::string toml_value(double value) {
  if (value >= unbounded) return "inf";
  std::string text;
  append_number(text, value);
  return text.find_first_of(".en") == std::string::npos ? text + ".0" : text;
}

void write_key(std::string& text, std::string_view key, const std::string& value,
               const std::string& comment) {
  constexpr std::size_t comment_column = 31;
  std::string line = std::string(key) + " = " + value;
  if (!comment.empty()) {
    line.resize(std::max(line.size(), comment_column), ' ');
    line += " # " + comment;
  }
  text += line + '\n';
}

template <class Struct>
void write_struct(std::string& text, Struct& fields, const std::string& prefix) {
  detail::visit_fields(fields,
                       [&](const std::string& key, auto& field, const std::string& comment) {
                         using Field = std::decay_t<decltype(field)>;
                         if constexpr (std::is_same_v<Field, bool>) {
                           write_key(text, key, field ? "true" : "false", comment);
                         } else if constexpr (std::is_same_v<Field, double>) {
                           write_key(text, key, toml_value(field), comment);
                         } else if constexpr (std::is_enum_v<Field>) {
                           const auto names = detail::value_names(field);
                           const std::string name(names.at(static_cast<std::size_t>(field)));
                           write_key(text, key, '"' + name + '"', comment + ": " + join(names));
                         } else if constexpr (detail::is_list<Field>) {
                           for (auto& entry : field) {
                             text += "\n[[" + prefix + key + "]]\n";
                             write_struct(text, entry, prefix + key + '.');
                           }
                         } else {
                           text += "\n[" + prefix + key + "]\n";
                           write_struct(text, field, prefix + key + '.');
                         }
                       });
}

}  // namespace

std::string config_to_toml(const Config& config) {
  std::string text = "# A PUPPI configuration, written by puppi " + std::string(version) + ".\n";
  text += "# Use it as: puppi weights IN --config THIS_FILE\n";
  text += "version = " + std::to_string(detail::config_file_version) + "\n\n";
  Config fields = config;
  write_struct(text, fields, "");
  return text;
}

std::string config_text(ByteSource& bytes, const std::string& name) {
  try {
    const std::string_view all = bytes.peek(detail::max_config_bytes + 1);
    refuse_binary_formats(all);
    return detail::config_text(all, name);
  } catch (const DataError& error) {
    throw FileError(name, error.what());
  }
}

}  // namespace puppi::io
