puppi_add_test(learned SOURCES model_test.cpp weighter_test.cpp LIBRARIES puppi_count_allocations)
# For the sample events that the examples use.
target_include_directories(learned PRIVATE "${PROJECT_SOURCE_DIR}")
