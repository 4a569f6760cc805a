// An output that appears whole or not at all.
#pragma once

#include <exception>
#include <memory>
#include <string>
#include <string_view>

#include "io/bytes/compression.hpp"

namespace puppi::io {

/// The reader of a pipe has left, as `head` does. It is thrown only while SIGPIPE is ignored.
class PipeClosed : public std::exception {};

/// Writes to a temporary file beside `path`, which takes its place on commit() and is otherwise
/// removed. Pipes, devices, open descriptors (/dev/fd/3) and standard output ("-") are written
/// directly. A name that ends in .gz or .zst is compressed. Failures throw FileError.
class OutputFile {
 public:
  /// It is told the temporary file's name just before that is made, for a signal handler to remove.
  using Announce = void (*)(const std::string&);

  OutputFile(const std::string& path, Announce announce);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  void write(std::string_view text);
  void commit();
  bool is_terminal() const;

 private:
  void open_temporary(const std::string& target, Announce announce);
  void write_bytes(std::string_view bytes);
  [[noreturn]] void fail() const;

  std::string name_;
  std::string target_;
  std::string temporary_;
  int descriptor_ = -1;
  std::unique_ptr<Codec> compressor_;
};

/// How messages call the output at `path`.
inline std::string output_name(const std::string& path) {
  return path == "-" ? "standard output" : path;
}

/// Throws FileError if the two are one regular file, under whatever names. Either may be "-".
void refuse_to_overwrite(const std::string& input, const std::string& output);

}  // namespace puppi::io
