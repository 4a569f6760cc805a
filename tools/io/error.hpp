// The error for anything wrong with a file.
#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>

#include "puppi/detail/base/words.hpp"

namespace puppi::io {

/// what() is "FILE:LINE: cause", or "FILE: cause" for a fault that belongs to no line.
class FileError : public std::runtime_error {
 public:
  FileError(const std::string& file, std::size_t line, const std::string& cause)
      : std::runtime_error(detail::placed(file, line, cause)) {}
  FileError(const std::string& file, const std::string& cause) : FileError(file, 0, cause) {}
};

/// Rows of an event came after it had been handed on. ReadOptions::scattered_rows is the cure.
class ScatteredRows : public FileError {
 public:
  using FileError::FileError;
};

/// A fault found by code that knows no file or line. Whoever does turns it into a FileError.
class DataError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace puppi::io
