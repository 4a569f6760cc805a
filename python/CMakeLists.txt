find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(Threads REQUIRED)

# scikit-build-core finds nanobind by itself. A plain CMake build has to ask Python.
if(NOT nanobind_DIR AND NOT nanobind_ROOT)
  execute_process(
    COMMAND "${Python_EXECUTABLE}" -m nanobind --cmake_dir
    OUTPUT_VARIABLE nanobind_ROOT
    OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
find_package(nanobind CONFIG REQUIRED)

# `pip install` is mostly compile time, and the code here gains little from -O3.
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

if(NOT TARGET puppi_formats)
  add_subdirectory(../tools/io io EXCLUDE_FROM_ALL)
endif()

# NOMINSIZE: nanobind's default of -Os would slow down the loops over particles.
nanobind_add_module(_core NB_STATIC NOMINSIZE NB_SUPPRESS_WARNINGS
  src/analysis.cpp src/io.cpp src/module.cpp src/quality.cpp src/sim.cpp src/study.cpp
  src/training.cpp src/weights.cpp)
target_link_libraries(_core PRIVATE puppi::compiled puppi_formats Threads::Threads)
set_target_properties(puppi_compiled PROPERTIES CXX_VISIBILITY_PRESET hidden)

# The files of a group compile what they share once, and the groups can run side by side.
set_target_properties(_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
set_source_files_properties(src/quality.cpp src/training.cpp src/weights.cpp
                            PROPERTIES UNITY_GROUP weighters)
set_source_files_properties(src/analysis.cpp src/io.cpp src/module.cpp src/sim.cpp src/study.cpp
                            PROPERTIES UNITY_GROUP others)
if(TARGET nanobind-static AND nanobind_VERSION VERSION_GREATER_EQUAL 2.6)  # 2.5 has no include guard.
  set_target_properties(nanobind-static PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endif()

install(TARGETS _core LIBRARY DESTINATION puppi COMPONENT python)
# For puppi.get_include().
install(DIRECTORY "${PROJECT_SOURCE_DIR}/include/puppi" DESTINATION puppi/include COMPONENT python)
