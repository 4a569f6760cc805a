if(NOT TARGET puppi_program)
  return()
endif()

puppi_add_test(
  program_tests
  SOURCES config_file_test.cpp generator_formats_test.cpp program_test.cpp table_test.cpp
  LIBRARIES puppi_cli puppi::toml)
add_dependencies(program_tests puppi_program)
target_compile_definitions(
  program_tests PRIVATE PUPPI_PROGRAM_DIR="$<TARGET_FILE_DIR:puppi_program>"
                        PUPPI_PROGRAM_HAS_JETS=$<TARGET_EXISTS:puppi::fastjet>)
# The code under test is in the libraries, so optimising these files would only cost time.
target_compile_options(program_tests PRIVATE -O0)

if(TARGET puppi::fastjet)
  add_test(NAME "example: program" COMMAND sh "${PROJECT_SOURCE_DIR}/examples/program.sh")
  set_tests_properties("example: program" PROPERTIES LABELS cli ENVIRONMENT
                                                     "PATH=${PROJECT_BINARY_DIR}/bin:$ENV{PATH}")
endif()
