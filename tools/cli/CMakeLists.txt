# The puppi program.

find_package(CLI11 2 QUIET)
if(NOT TARGET puppi_io OR NOT TARGET puppi::toml OR NOT CLI11_FOUND)
  message(STATUS "puppi: the program is not built. It needs CLI11 2 (Debian: libcli11-dev), "
                 "toml++ 3 (libtomlplusplus-dev), zlib and zstd.")
  return()
endif()
find_package(Threads REQUIRED)

# All but main(), for the tests to link.
add_library(
  puppi_cli STATIC
  command_line.cpp
  csv_writer.cpp
  method.cpp
  output_format.cpp
  process_events.cpp
  pu14_writer.cpp)
target_link_libraries(
  puppi_cli
  PUBLIC puppi_io puppi::compiled
  PRIVATE CLI11::CLI11 puppi::toml Threads::Threads)
if(TARGET puppi::fastjet)
  target_sources(puppi_cli PRIVATE jet_writer.cpp)
  target_link_libraries(puppi_cli PRIVATE puppi::fastjet)
  target_compile_definitions(puppi_cli PRIVATE PUPPI_PROGRAM_MAKES_JETS)
endif()
# It runs once, and optimising CLI11 would double the build.
set_source_files_properties(command_line.cpp PROPERTIES COMPILE_OPTIONS -O0)

add_executable(puppi_program main.cpp)
set_target_properties(puppi_program PROPERTIES OUTPUT_NAME puppi RUNTIME_OUTPUT_DIRECTORY
                                                                 "${PROJECT_BINARY_DIR}/bin")
target_link_libraries(puppi_program PRIVATE puppi_cli)
if(PUPPI_INSTALL)
  install(TARGETS puppi_program RUNTIME DESTINATION "${CMAKE_INSTALL_BINDIR}")
endif()
