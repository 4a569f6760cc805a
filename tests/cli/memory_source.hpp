// A string in the place of a file.
#pragma once

#include <memory>
#include <string>
#include <utility>

#include "io/bytes/compression.hpp"
#include "io/error.hpp"
#include "io/formats/event_reader.hpp"

namespace puppi::test {

class MemorySource : public io::ByteSource {
 public:
  explicit MemorySource(std::string bytes) : bytes_(std::move(bytes)) {}

 private:
  std::size_t produce(char* out, std::size_t capacity) override {
    const std::size_t count = bytes_.copy(out, capacity, position_);
    position_ += count;
    return count;
  }

  std::string bytes_;
  std::size_t position_ = 0;
};

/// As io::open_input would give a file of these bytes.
inline std::unique_ptr<io::ByteSource> bytes_of(std::string bytes) {
  return io::decompressed(std::make_unique<MemorySource>(std::move(bytes)));
}

inline io::EventReader reader_of(std::string bytes, const io::ReadOptions& options = {}) {
  return {bytes_of(std::move(bytes)), "in", options};
}

}  // namespace puppi::test
