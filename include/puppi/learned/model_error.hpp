// The exception for a model that cannot be used.
#pragma once

#include <stdexcept>

namespace puppi {

/// A model file that is unreadable, damaged or of another version.
class ModelError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

}  // namespace puppi
