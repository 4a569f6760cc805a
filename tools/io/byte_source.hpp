// Streams of bytes, and the layers that turn a file's bytes into UTF-8 text.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace puppi::io {

/// A stream that can be looked into before it is consumed, which is how formats are recognised
/// on a pipe. A failure throws DataError.
class ByteSource {
 public:
  ByteSource() = default;
  ByteSource(const ByteSource&) = delete;
  ByteSource& operator=(const ByteSource&) = delete;
  virtual ~ByteSource() = default;

  /// The bytes at hand: `at_least` of them or more, unless the stream ends first. They stay valid
  /// until the next peek.
  std::string_view peek(std::size_t at_least = 1);
  void consume(std::size_t count) { consumed_ += count; }

 private:
  /// Writes up to `capacity` further bytes and returns how many: 0 only at the end.
  virtual std::size_t produce(char* out, std::size_t capacity) = 0;

  std::string buffer_;
  std::size_t consumed_ = 0;
  std::size_t filled_ = 0;
  bool ended_ = false;
};

class FileSource : public ByteSource {
 public:
  /// "-" is standard input. Throws FileError.
  explicit FileSource(const std::string& path);
  ~FileSource() override;

  /// None for a pipe.
  std::optional<double> fraction_read() const;

 private:
  std::size_t produce(char* out, std::size_t capacity) override;

  int descriptor_;
  std::uint64_t size_ = 0;
  std::uint64_t position_ = 0;
};

/// How messages call the input at `path`.
inline std::string input_name(const std::string& path) {
  return path == "-" ? "standard input" : path;
}

/// Throws what opening it would, without disturbing a pipe.
void require_readable(const std::string& path);

std::unique_ptr<ByteSource> memory_source(std::string bytes);

/// `source` without its gzip or zstd compression, if it has any.
std::unique_ptr<ByteSource> decompressed(std::unique_ptr<ByteSource> source);

/// `source` as UTF-8 if it is UTF-16 or UTF-32, and otherwise as it is.
std::unique_ptr<ByteSource> as_utf8(std::unique_ptr<ByteSource> source);

}  // namespace puppi::io
