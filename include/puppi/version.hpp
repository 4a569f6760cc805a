// The library's version. The CMake package and the Python package read it from here.
#pragma once

#define PUPPI_VERSION_MAJOR 1
#define PUPPI_VERSION_MINOR 1
#define PUPPI_VERSION_PATCH 0

#define PUPPI_DETAIL_QUOTE(major, minor, patch) #major "." #minor "." #patch
#define PUPPI_DETAIL_VERSION(major, minor, patch) PUPPI_DETAIL_QUOTE(major, minor, patch)

namespace puppi {

/// "major.minor.patch"
inline constexpr const char* version =
    PUPPI_DETAIL_VERSION(PUPPI_VERSION_MAJOR, PUPPI_VERSION_MINOR, PUPPI_VERSION_PATCH);

}  // namespace puppi

#undef PUPPI_DETAIL_VERSION
#undef PUPPI_DETAIL_QUOTE
