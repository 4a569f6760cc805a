// Files and pipes as input, plain or compressed.
#pragma once

#include <memory>
#include <string>

#include "io/bytes/byte_source.hpp"

namespace puppi::io {

/// How messages call the input at `path`.
inline std::string input_name(const std::string& path) {
  return path == "-" ? "standard input" : path;
}

/// Throws what opening it would, without disturbing a pipe.
void require_readable(const std::string& path);

/// Without its compression. "-" is standard input. Throws FileError.
std::unique_ptr<ByteSource> open_input(const std::string& path);

}  // namespace puppi::io
