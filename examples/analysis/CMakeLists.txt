# A project of its own, which uses the installed library: see docs/analysis.md.
cmake_minimum_required(VERSION 3.18)
project(analysis LANGUAGES CXX)

# [link]
find_package(puppi 1.1 REQUIRED COMPONENTS fastjet)
find_path(CONTRIB_INCLUDE_DIR fastjet/contrib/SoftDrop.hh REQUIRED)
find_library(CONTRIB_LIBRARY NAMES fastjetcontribfragile RecursiveTools REQUIRED)

add_executable(analysis analysis.cpp)
target_include_directories(analysis SYSTEM PRIVATE "${CONTRIB_INCLUDE_DIR}")
target_link_libraries(analysis PRIVATE "${CONTRIB_LIBRARY}" puppi::fastjet)
# [/link]

# Where the sample events are.
target_compile_definitions(analysis PRIVATE PUPPI_SOURCE_DIR="${PROJECT_SOURCE_DIR}/../..")
