// gzip and zstd, in and out.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

#include "io/bytes/byte_source.hpp"

namespace puppi::io {

/// One library's stream, which either packs or unpacks.
class Codec {
 public:
  struct Step {
    std::size_t read;
    std::size_t written;
    bool archive_ended;
  };

  Codec() = default;
  Codec(const Codec&) = delete;
  Codec& operator=(const Codec&) = delete;
  virtual ~Codec() = default;

  /// Goes as far as the input and the room allow. `last` closes an archive that is being packed.
  virtual Step step(std::string_view input, char* out, std::size_t capacity, bool last) = 0;

  /// The archive's next bytes.
  std::string compress(std::string_view text, bool last);
};

/// Null unless the name ends in .gz, .gzip, .zst or .zstd.
std::unique_ptr<Codec> compressor_for(const std::string& path);

/// `source` without its compression, if it has any.
std::unique_ptr<ByteSource> decompressed(std::unique_ptr<ByteSource> source);

}  // namespace puppi::io
