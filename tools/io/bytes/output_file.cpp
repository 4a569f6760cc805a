#include "io/bytes/output_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <optional>
#include <utility>

#include "io/bytes/input_file.hpp"
#include "io/error.hpp"
#include "io/text.hpp"

namespace puppi::io {
namespace {

using Status = struct stat;

std::optional<Status> status_of(const std::string& path, int standard_stream) {
  Status status{};
  const int failed =
      path == "-" ? ::fstat(standard_stream, &status) : ::stat(path.c_str(), &status);
  return failed != 0 ? std::nullopt : std::optional(status);
}

bool same_file(const std::optional<Status>& a, const std::optional<Status>& b) {
  return a && b && a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

// Whether it names an open file, as /dev/fd/3 and /proc/self/fd/3 do.
bool names_descriptor(const std::filesystem::path& path) {
  std::error_code absent;
  const std::string folder = std::filesystem::canonical(path.parent_path() / ".", absent).string();
  return folder == "/dev/fd" || (starts_with(folder, "/proc/") && ends_with(folder, "/fd"));
}

// Writing goes on where the descriptor's owner left off.
int continue_descriptor(const std::filesystem::path& path) {
  const int number = to_integer(to_number(path.filename().string()).value_or(-1)).value_or(-1);
  const bool is_ours = same_file(status_of(path.string(), -1), status_of("-", number));
  return is_ours ? ::dup(number) : ::open(path.c_str(), O_WRONLY | O_APPEND);
}

// A link stays a link, even one whose file does not exist yet.
std::filesystem::path follow_links(std::filesystem::path path) {
  constexpr int most_links = 40;
  std::error_code not_a_link;
  for (int i = 0; i < most_links && !names_descriptor(path); ++i) {
    const std::filesystem::path target = std::filesystem::read_symlink(path, not_a_link);
    if (not_a_link) break;
    path = path.parent_path() / target;
  }
  return path;
}

}  // namespace

OutputFile::OutputFile(const std::string& path, Announce announce)
    : name_(output_name(path)), compressor_(compressor_for(path)) {
  const auto existing = status_of(path, STDOUT_FILENO);
  const std::filesystem::path target = follow_links(path);
  if (path != "-" && names_descriptor(target)) {
    descriptor_ = continue_descriptor(target);
  } else if (path == "-" || same_file(existing, status_of("-", STDOUT_FILENO))) {
    descriptor_ = ::dup(STDOUT_FILENO);
  } else if (existing && !S_ISREG(existing->st_mode)) {
    descriptor_ = ::open(path.c_str(), O_WRONLY);
  } else if (!existing || ::access(path.c_str(), W_OK) == 0) {
    open_temporary(target.string(), announce);
    // Some file systems have no permissions to set, which is no reason to stop.
    if (existing && descriptor_ >= 0) ::fchmod(descriptor_, existing->st_mode & 0777);
  }
  if (descriptor_ < 0) fail();
}

void OutputFile::open_temporary(const std::string& target, Announce announce) {
  target_ = target;
  const std::string stem =
      std::filesystem::path(target).replace_filename(".puppi-partial-").string() +
      std::to_string(::getpid()) + '-';
  for (int attempt = 0; descriptor_ < 0 && (attempt == 0 || errno == EEXIST); ++attempt) {
    temporary_ = stem + std::to_string(attempt);
    announce(temporary_);
    descriptor_ = ::open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL, 0666);
  }
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
  if (!temporary_.empty()) ::unlink(temporary_.c_str());
}

void OutputFile::write(std::string_view text) {
  compressor_ ? write_bytes(compressor_->compress(text, false)) : write_bytes(text);
}

void OutputFile::commit() {
  if (compressor_) write_bytes(compressor_->compress({}, true));
  // Network file systems report a full disk only here.
  if (!temporary_.empty() && ::fsync(descriptor_) != 0 && errno != EINVAL) fail();
  if (::close(std::exchange(descriptor_, -1)) != 0) fail();
  if (!temporary_.empty() && std::rename(temporary_.c_str(), target_.c_str()) != 0) fail();
  temporary_.clear();
}

bool OutputFile::is_terminal() const { return ::isatty(descriptor_) != 0; }

void OutputFile::write_bytes(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor_, bytes.data(), bytes.size());
    if (count >= 0) {
      bytes.remove_prefix(static_cast<std::size_t>(count));
    } else if (errno == EPIPE) {
      throw PipeClosed();
    } else if (errno != EINTR) {
      fail();
    }
  }
}

void OutputFile::fail() const {
  const char* const cause = std::strerror(errno);
  throw FileError(name_, std::string("cannot be written: ") + cause);
}

void refuse_to_overwrite(const std::string& input, const std::string& output) {
  const auto written = status_of(output, STDOUT_FILENO);
  if (same_file(status_of(input, STDIN_FILENO), written) && S_ISREG(written->st_mode)) {
    throw FileError(output_name(output), "the output is also an input (" + input_name(input) +
                                             "); write to another file");
  }
}

}  // namespace puppi::io
