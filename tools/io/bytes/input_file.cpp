#include "io/bytes/input_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "io/bytes/compression.hpp"
#include "io/error.hpp"

namespace puppi::io {
namespace {

[[noreturn]] void fail_to_open(const std::string& path) {
  const char* const cause = std::strerror(errno);
  throw FileError(input_name(path), std::string("cannot be opened: ") + cause);
}

class FileSource : public ByteSource {
 public:
  explicit FileSource(const std::string& path)
      : descriptor_(path == "-" ? ::dup(STDIN_FILENO) : ::open(path.c_str(), O_RDONLY)) {
    if (descriptor_ < 0) fail_to_open(path);
    struct stat status {};
    if (::fstat(descriptor_, &status) == 0 && S_ISREG(status.st_mode)) size_ = status.st_size;
  }
  ~FileSource() override { ::close(descriptor_); }

  std::optional<double> fraction_read() const override {
    if (size_ == 0) return std::nullopt;
    return std::min(1.0, static_cast<double>(position_) / static_cast<double>(size_));
  }

 private:
  std::size_t produce(char* out, std::size_t capacity) override {
    ssize_t count = 0;
    do {
      count = ::read(descriptor_, out, capacity);
    } while (count < 0 && errno == EINTR);
    if (count < 0) throw DataError(std::string("cannot be read: ") + std::strerror(errno));
    position_ += count;
    return static_cast<std::size_t>(count);
  }

  int descriptor_;
  off_t size_ = 0;
  off_t position_ = 0;
};

}  // namespace

void require_readable(const std::string& path) {
  if (path != "-" && ::access(path.c_str(), R_OK) != 0) fail_to_open(path);
}

std::unique_ptr<ByteSource> open_input(const std::string& path) {
  try {
    return decompressed(std::make_unique<FileSource>(path));
  } catch (const DataError& error) {
    throw FileError(input_name(path), error.what());
  }
}

}  // namespace puppi::io
