# libFuzzer targets, under the address and undefined-behaviour sanitizers.

if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "Clang" OR NOT TARGET puppi_io OR NOT TARGET puppi::toml)
  message(STATUS "puppi: no fuzz targets. They need Clang and the program's dependencies.")
  return()
endif()

# An imported target is visible only in the folder that found it.
find_package(ZLIB REQUIRED)

# A second copy of the readers, so that the program in the same build stays uninstrumented.
get_target_property(format_sources puppi_formats SOURCES)
get_target_property(sources puppi_io SOURCES)
list(APPEND sources ${format_sources})
list(TRANSFORM sources PREPEND "${PROJECT_SOURCE_DIR}/tools/io/")
add_library(puppi_io_fuzzed STATIC ${sources})
target_link_libraries(puppi_io_fuzzed PUBLIC puppi::toml ZLIB::ZLIB "${PUPPI_ZSTD_LIBRARY}")
target_include_directories(puppi_io_fuzzed PUBLIC "${PROJECT_SOURCE_DIR}/tools"
                                                  "${PUPPI_ZSTD_INCLUDE_DIR}")
target_compile_definitions(puppi_io_fuzzed PUBLIC _GLIBCXX_ASSERTIONS)
target_compile_options(
  puppi_io_fuzzed PUBLIC -gline-tables-only -fsanitize=fuzzer-no-link,address,undefined
                         -fno-sanitize-recover=all)
target_link_options(puppi_io_fuzzed PUBLIC -fsanitize=fuzzer,address,undefined)

foreach(parser events config model)
  add_executable(fuzz_${parser} ${parser}_fuzzer.cpp)
  target_link_libraries(fuzz_${parser} PRIVATE puppi_io_fuzzed)
endforeach()

# The core, against the tests' all-pairs evaluation.
set(core_tests "${PROJECT_SOURCE_DIR}/tests/core")
add_executable(fuzz_core core_fuzzer.cpp "${core_tests}/all_pairs.cpp" "${core_tests}/weigh.cpp")
target_include_directories(fuzz_core PRIVATE "${PROJECT_SOURCE_DIR}/tests")
target_compile_definitions(fuzz_core PRIVATE PUPPI_DETAIL_POISON_ARENA)
target_compile_options(fuzz_core PRIVATE -ffp-contract=off)
target_link_libraries(fuzz_core PRIVATE puppi_io_fuzzed)
