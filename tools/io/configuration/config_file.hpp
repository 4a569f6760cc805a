// puppi::Config as a TOML file: `version = 1`, then every field under its C++ name. The reader is
// the library's, in puppi/toml.hpp.
#pragma once

#include <string>

#include "io/bytes/byte_source.hpp"
#include "puppi/config.hpp"

namespace puppi::io {

/// All of the stream, as a TOML library should get it.
std::string config_text(ByteSource& bytes, const std::string& name);

/// Every field, with a comment on what it does. Reading it back gives the same values exactly.
std::string config_to_toml(const Config& config);

}  // namespace puppi::io
