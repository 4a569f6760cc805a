# The tests that need Delphes are pytest's: see the script `run`.
puppi_add_test(test_delphes_card SOURCES test_card.cpp)
target_include_directories(test_delphes_card PRIVATE "${PROJECT_SOURCE_DIR}/tools/delphes")
