// Streams of bytes, which stack as layers between a file and its UTF-8 text.
#pragma once

#include <cstddef>
#include <cstring>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace puppi::io {

/// A stream that can be looked into before it is consumed, which is how formats are recognised
/// on a pipe. A failure throws DataError.
class ByteSource {
 public:
  explicit ByteSource(std::unique_ptr<ByteSource> below = nullptr) : below_(std::move(below)) {}
  ByteSource(const ByteSource&) = delete;
  ByteSource& operator=(const ByteSource&) = delete;
  virtual ~ByteSource() = default;

  /// The bytes at hand: `at_least` of them or more, unless the stream ends first. They stay valid
  /// until the next peek.
  std::string_view peek(std::size_t at_least = 1) {
    constexpr std::size_t chunk = std::size_t{1} << 16;
    while (filled_ - consumed_ < at_least && !ended_) {
      std::memmove(buffer_.data(), buffer_.data() + consumed_, filled_ - consumed_);
      filled_ -= std::exchange(consumed_, 0);
      if (buffer_.size() < filled_ + chunk) buffer_.resize(filled_ + chunk);
      const std::size_t count = produce(buffer_.data() + filled_, chunk);
      filled_ += count;
      ended_ = count == 0;
    }
    return {buffer_.data() + consumed_, filled_ - consumed_};
  }

  void consume(std::size_t count) { consumed_ += count; }

  /// None if the size is not known.
  virtual std::optional<double> fraction_read() const {
    return below_ ? below_->fraction_read() : std::nullopt;
  }

 protected:
  /// The stream that this one decodes, if any.
  std::unique_ptr<ByteSource> below_;

 private:
  /// Writes up to `capacity` further bytes and returns how many: 0 only at the end.
  virtual std::size_t produce(char* out, std::size_t capacity) = 0;

  std::string buffer_;
  std::size_t consumed_ = 0;
  std::size_t filled_ = 0;
  bool ended_ = false;
};

/// Throws a DataError that names the format and the way to read it, if it is a well-known one.
void refuse_binary_formats(std::string_view start);

/// `source` as UTF-8 if it is UTF-16 or UTF-32, and otherwise as it is.
std::unique_ptr<ByteSource> as_utf8(std::unique_ptr<ByteSource> source);

}  // namespace puppi::io
