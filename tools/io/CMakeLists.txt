# puppi_formats: what the text of event and configuration files means. It needs only the system's
# libraries, as the Python module is built from it too.
find_package(Iconv REQUIRED)
add_library(
  puppi_formats STATIC
  bytes/encoding.cpp
  configuration/config_file.cpp
  formats/delphes_pileup_parser.cpp
  formats/fortran_record_parser.cpp
  formats/hepmc_parser.cpp
  formats/momentum_list_parser.cpp
  formats/recognise_format.cpp
  formats/table_parser.cpp
  tables/columns.cpp
  tables/table_events.cpp
  text.cpp)
set_target_properties(puppi_formats PROPERTIES POSITION_INDEPENDENT_CODE ON
                                               CXX_VISIBILITY_PRESET hidden)
if(NOT DEFINED CMAKE_UNITY_BUILD) # As one file it compiles several times faster.
  set_target_properties(puppi_formats PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endif()
target_include_directories(puppi_formats PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}/..")
target_link_libraries(puppi_formats PUBLIC puppi::puppi Iconv::Iconv)
if(SKBUILD)
  return()
endif()

# puppi_io adds what Python has its own libraries for: files and compression.
find_package(ZLIB QUIET)
# Only some installations of zstd come with a CMake target.
find_path(PUPPI_ZSTD_INCLUDE_DIR zstd.h)
find_library(PUPPI_ZSTD_LIBRARY zstd)

if(NOT ZLIB_FOUND OR NOT PUPPI_ZSTD_INCLUDE_DIR OR NOT PUPPI_ZSTD_LIBRARY)
  message(STATUS "puppi: nothing that reads files is built. That needs both zlib and zstd "
                 "(Debian: zlib1g-dev, libzstd-dev).")
  return()
endif()

add_library(puppi_io STATIC bytes/compression.cpp bytes/input_file.cpp bytes/output_file.cpp)
target_include_directories(puppi_io SYSTEM PRIVATE "${PUPPI_ZSTD_INCLUDE_DIR}")
target_link_libraries(
  puppi_io
  PUBLIC puppi_formats
  PRIVATE ZLIB::ZLIB "${PUPPI_ZSTD_LIBRARY}")
