if(NOT TARGET puppi::fastjet)
  puppi_add_skipped_test(test_fastjet "FastJet was not found")
  return()
endif()

puppi_add_test(test_fastjet SOURCES labelled_event.cpp test_adapter.cpp test_plugin.cpp
               LIBRARIES puppi::fastjet)
target_include_directories(test_fastjet PRIVATE "${PROJECT_SOURCE_DIR}/examples")
