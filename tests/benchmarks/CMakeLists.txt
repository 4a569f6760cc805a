find_package(benchmark QUIET)
if(NOT benchmark_FOUND OR NOT TARGET puppi_io)
  message(FATAL_ERROR "The benchmarks need Google Benchmark (Debian: libbenchmark-dev) and the "
                      "program's dependencies.")
endif()

add_executable(puppi_benchmark all_pairs_scan.cpp inputs.cpp kernel_cases.cpp main.cpp
                               ratio_cases.cpp weighter_cases.cpp)
target_include_directories(puppi_benchmark PRIVATE "${PROJECT_SOURCE_DIR}/tests")
target_link_libraries(puppi_benchmark PRIVATE puppi_io benchmark::benchmark)
target_compile_definitions(
  puppi_benchmark PRIVATE PUPPI_SAMPLE_DIR="${PROJECT_SOURCE_DIR}/examples/data"
                          PUPPI_BENCHMARK_JETS=$<TARGET_EXISTS:puppi::fastjet>)
if(TARGET puppi::fastjet)
  target_sources(puppi_benchmark PRIVATE jet_cases.cpp)
  target_link_libraries(puppi_benchmark PRIVATE puppi::fastjet)
endif()
set_target_properties(puppi_benchmark PROPERTIES RUNTIME_OUTPUT_DIRECTORY
                                                 "${PROJECT_BINARY_DIR}/bin")

# The library is timed as users build it, and the baseline at its best. The last -O wins.
target_compile_options(puppi_benchmark PRIVATE -O2)
set_source_files_properties(all_pairs_scan.cpp PROPERTIES COMPILE_OPTIONS -O3)
