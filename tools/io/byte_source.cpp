#include "io/byte_source.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <utility>

#include "io/error.hpp"

namespace puppi::io {
namespace {

class MemorySource : public ByteSource {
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

[[noreturn]] void fail_to_open(const std::string& path) {
  const char* const cause = std::strerror(errno);
  throw FileError(input_name(path), std::string("cannot be opened: ") + cause);
}

}  // namespace

std::string_view ByteSource::peek(std::size_t at_least) {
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

FileSource::FileSource(const std::string& path)
    : descriptor_(path == "-" ? ::dup(STDIN_FILENO) : ::open(path.c_str(), O_RDONLY)) {
  if (descriptor_ < 0) fail_to_open(path);
  struct stat status {};
  if (::fstat(descriptor_, &status) == 0 && S_ISREG(status.st_mode)) {
    size_ = static_cast<std::uint64_t>(status.st_size);
  }
}

FileSource::~FileSource() { ::close(descriptor_); }

std::optional<double> FileSource::fraction_read() const {
  if (size_ == 0) return std::nullopt;
  return std::min(1.0, static_cast<double>(position_) / static_cast<double>(size_));
}

std::size_t FileSource::produce(char* out, std::size_t capacity) {
  ssize_t count = 0;
  do {
    count = ::read(descriptor_, out, capacity);
  } while (count < 0 && errno == EINTR);
  if (count < 0) throw DataError(std::string("cannot be read: ") + std::strerror(errno));
  position_ += static_cast<std::uint64_t>(count);
  return static_cast<std::size_t>(count);
}

void require_readable(const std::string& path) {
  if (path != "-" && ::access(path.c_str(), R_OK) != 0) fail_to_open(path);
}

std::unique_ptr<ByteSource> memory_source(std::string bytes) {
  return std::make_unique<MemorySource>(std::move(bytes));
}

}  // namespace puppi::io
