cmake_minimum_required(VERSION 3.18...3.31)

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS include/puppi/version.hpp)
file(STRINGS include/puppi/version.hpp version_lines REGEX "^#define PUPPI_VERSION_[A-Z]+ [0-9]+")
string(REGEX MATCHALL "[0-9]+" version_numbers "${version_lines}")
list(JOIN version_numbers . version)

project(
  puppi
  VERSION ${version}
  DESCRIPTION "Pileup per particle identification (PUPPI), header-only"
  LANGUAGES CXX)

include(GNUInstallDirs)

set(puppi_is_top_level OFF)
if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  set(puppi_is_top_level ON)
endif()

option(PUPPI_WITH_FASTJET "Look for FastJet, and offer puppi::fastjet if it is there" ON)
option(PUPPI_REQUIRE_FASTJET "Stop if FastJet is not found" OFF)
option(PUPPI_INSTALL "Install the headers and the CMake package" ${puppi_is_top_level})

add_library(puppi INTERFACE)
add_library(puppi::puppi ALIAS puppi)
target_compile_features(puppi INTERFACE cxx_std_17)
target_include_directories(puppi INTERFACE "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>"
                                           "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")

if(SKBUILD AND puppi_is_top_level)
  include(cmake/puppiCompiled.cmake)
  add_subdirectory(python)
  return()
endif()

if(PUPPI_WITH_FASTJET OR PUPPI_REQUIRE_FASTJET)
  include(cmake/puppiFindFastJet.cmake)
  puppi_find_fastjet(fastjet_targets)
  if(fastjet_targets)
    add_library(puppi_fastjet INTERFACE)
    add_library(puppi::fastjet ALIAS puppi_fastjet)
    target_link_libraries(puppi_fastjet INTERFACE puppi::puppi ${fastjet_targets})
  elseif(PUPPI_REQUIRE_FASTJET)
    message(FATAL_ERROR "${fastjet_targets_REASON}")
  else()
    message(STATUS "puppi: no puppi::fastjet target. ${fastjet_targets_REASON}")
  endif()
endif()

find_package(tomlplusplus 3 QUIET)
if(tomlplusplus_FOUND)
  find_package(Iconv REQUIRED)
  add_library(puppi_toml INTERFACE)
  add_library(puppi::toml ALIAS puppi_toml)
  target_link_libraries(puppi_toml INTERFACE puppi::puppi tomlplusplus::tomlplusplus Iconv::Iconv)
else()
  message(STATUS "puppi: no puppi::toml target, for want of toml++ 3 (Debian: libtomlplusplus-dev)")
endif()

if(PUPPI_INSTALL)
  include(cmake/Install.cmake)
endif()

# A project that includes this one gets the library and nothing else.
if(NOT puppi_is_top_level)
  include(cmake/puppiCompiled.cmake)
  return()
endif()

option(BUILD_TESTING "Build the tests (needs Catch2)" ON)
option(PUPPI_BUILD_PROGRAM "Build the puppi program if its dependencies are there" ON)
option(PUPPI_BUILD_EXAMPLES "Build the examples" ${BUILD_TESTING})
option(PUPPI_BUILD_STUDY "No effect: the study is the Python module puppi.study" OFF)
option(PUPPI_BUILD_BENCHMARKS "Build the benchmarks (needs Google Benchmark)" OFF)
option(PUPPI_BUILD_FUZZERS "Build the fuzz targets (needs Clang)" OFF)
option(PUPPI_WARNINGS_AS_ERRORS "Stop at any compiler warning" OFF)

include(cmake/CompilerSettings.cmake)
include(cmake/puppiCompiled.cmake)

if(BUILD_TESTING)
  enable_testing()
endif()

if(PUPPI_BUILD_PROGRAM OR PUPPI_BUILD_BENCHMARKS OR PUPPI_BUILD_FUZZERS)
  add_subdirectory(tools/io EXCLUDE_FROM_ALL)
endif()
if(PUPPI_BUILD_PROGRAM)
  add_subdirectory(tools/cli)
endif()
add_subdirectory(tools/delphes)
if(PUPPI_BUILD_BENCHMARKS)
  add_subdirectory(tests/benchmarks)
endif()
if(PUPPI_BUILD_FUZZERS)
  add_subdirectory(tests/fuzz)
endif()
if(PUPPI_BUILD_EXAMPLES)
  add_subdirectory(examples)
endif()
if(BUILD_TESTING)
  add_subdirectory(tests)
endif()
