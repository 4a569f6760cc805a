puppi_add_test(
  learned
  SOURCES features_test.cpp measurements_test.cpp model_test.cpp quality_test.cpp released_test.cpp
          weighter_test.cpp
  LIBRARIES puppi_count_allocations)
# For the sample events that the examples use.
target_include_directories(learned PRIVATE "${PROJECT_SOURCE_DIR}")
# One translation unit, so that the vector code is compiled once.
set_target_properties(learned PROPERTIES UNITY_BUILD ON)
# These simulate many events, which takes longer than optimising them, above all under a sanitizer.
target_compile_options(learned PRIVATE $<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU,Clang,AppleClang>>:-O1>)
