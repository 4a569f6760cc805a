# The driver's tests, which run the engine too, are pytest's: see test_commands.py.
if(NOT TARGET puppi_study_engine)
  return()
endif()

puppi_add_test(study_tests SOURCES rivals_test.cpp LIBRARIES puppi::fastjet)
target_include_directories(study_tests PRIVATE "${PROJECT_SOURCE_DIR}/tools")
