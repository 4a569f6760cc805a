// The error for anything wrong with a configuration file.
#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>
#include <utility>

#include "puppi/detail/base/words.hpp"
#include "puppi/errors.hpp"

namespace puppi::detail {

/// what() is "FILE:LINE: cause".
class ConfigFileError : public ConfigError {
 public:
  ConfigFileError(const std::string& file, std::size_t line, const std::string& cause,
                  std::string field = "")
      : ConfigError(std::move(field), cause), message_(placed(file, line, cause)) {}

  const char* what() const noexcept override { return message_.what(); }

 private:
  std::runtime_error message_;
};

}  // namespace puppi::detail
