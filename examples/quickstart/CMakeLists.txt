# A project of its own, which uses the installed library: see docs/quickstart-fastjet.md.
cmake_minimum_required(VERSION 3.18)
project(quickstart LANGUAGES CXX)

# [link]
find_package(puppi 1.1 REQUIRED COMPONENTS fastjet)
add_executable(jets jets.cpp)
target_link_libraries(jets PRIVATE puppi::fastjet puppi::compiled)
# [/link]

# Where the sample events are.
target_compile_definitions(jets PRIVATE PUPPI_SOURCE_DIR="${PROJECT_SOURCE_DIR}/../..")
