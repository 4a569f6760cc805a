// puppi::Config as a TOML file: `version = 1`, then every field under its C++ name.
#pragma once

#include <string>
#include <string_view>

#include "puppi/config.hpp"

namespace puppi::io {

/// Every field, with a comment on what it does. Reading it back gives the same values exactly.
std::string config_to_toml(const Config& config);

/// A key that is left out keeps the default of its struct. Anything unknown or unusable throws a
/// FileError with `name` and the line.
Config config_from_toml(std::string_view text, const std::string& name);

Config read_config(const std::string& path);

}  // namespace puppi::io
