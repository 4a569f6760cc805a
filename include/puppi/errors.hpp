// The exceptions that the library throws. Both are std::invalid_argument.
#pragma once

#include <cstddef>
#include <cstdio>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>

#include "puppi/detail/base/hints.hpp"

namespace puppi {
namespace detail {

/// A short text, as by printf. It compiles much faster than sums of strings do.
template <class... Values>
PUPPI_DETAIL_COLD std::string printed(const char* format, Values... values) {
  char text[256];
  std::snprintf(text, sizeof text, format, values...);
  return text;
}

/// A message that is a place and then a problem, each of which can be had on its own.
class Fault : public std::invalid_argument {
 public:
  /// A setting's path, such as "regions[1].metric.cone_radius", or the input's name, such as "pt".
  const std::string& field() const noexcept { return field_; }
  /// What is wrong with it, without the place: "is negative (-2)".
  const std::string& problem() const noexcept { return problem_; }

 protected:
  PUPPI_DETAIL_COLD Fault(std::string start, std::string field, std::string problem)
      : std::invalid_argument(start.append(field).append(" ").append(problem)),
        field_(std::move(field)),
        problem_(std::move(problem)) {}

 private:
  std::string field_;
  std::string problem_;
};

}  // namespace detail

/// A setting that cannot be used. what() is field(), then problem().
class ConfigError : public detail::Fault {
 public:
  PUPPI_DETAIL_COLD ConfigError(std::string field, const std::string& problem)
      : Fault({}, std::move(field), problem) {}
};

/// An event that cannot be weighted. what() is the particle, if any, then field() and problem().
class InputError : public detail::Fault {
 public:
  /// A fault of the event as a whole, such as a negative pileup count.
  PUPPI_DETAIL_COLD InputError(std::string field, const std::string& problem)
      : Fault({}, std::move(field), problem) {}

  /// A fault of one particle.
  PUPPI_DETAIL_COLD InputError(std::size_t index, std::string field, const std::string& problem)
      : Fault(detail::printed("particle %zu: ", index), std::move(field), problem), index_(index) {}

  /// The particle's position in the input, if the fault is one particle's.
  std::optional<std::size_t> index() const noexcept { return index_; }

 private:
  std::optional<std::size_t> index_;
};

}  // namespace puppi
