// The check that every numerical setting of the simulation goes through.
#pragma once

#include "puppi/detail/numbers.hpp"
#include "puppi/errors.hpp"

namespace puppi::detail {

template <class Error = ConfigError>
void require_within(const char* field, const double& value, double low, double high) {
  if (is_nan(value) || value < low || value > high) {
    throw Error(field, "must be from " + to_text(low) + " to " + to_text(high) + ", but is " +
                           to_text(value));
  }
}

}  // namespace puppi::detail
