// From one of a fixed set of values to its name, and back.
#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <string_view>

#include "puppi/errors.hpp"

namespace puppi::detail {

template <std::size_t size>
using Names = std::array<std::string_view, size>;

/// The names are literals, in the order of the enumerators.
template <class Enum, std::size_t size>
const char* name_in(const Names<size>& names, Enum value) {
  const auto index = static_cast<std::size_t>(value);
  return index < size ? names[index].data() : "invalid";
}

/// Where `name` stands, or a ConfigError that lists the names.
template <std::size_t size>
std::size_t index_of(const char* field, std::string_view name, const Names<size>& names) {
  for (std::size_t i = 0; i < size; ++i) {
    if (names[i] == name) return i;
  }
  std::string problem = "'" + std::string(name) + "' is not one of:";
  for (const std::string_view known : names) problem.append(" ").append(known);
  throw ConfigError(field, problem);
}

/// Calls the maker that stands where `name` does.
template <class Value, std::size_t size>
Value make_named(const char* field, std::string_view name, const Names<size>& names,
                 const std::array<Value (*)(), size>& makers) {
  return makers[index_of(field, name, names)]();
}

}  // namespace puppi::detail
