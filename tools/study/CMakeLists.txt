# The study's engine. The Python driver beside it is the only thing that talks to it.

if(NOT TARGET puppi::fastjet OR NOT TARGET puppi_io)
  message(STATUS "puppi: the study is not built, for want of FastJet or of the file readers")
  return()
endif()

# FastJet's background estimator needs this header, which Debian ships with the plugins.
include(CheckIncludeFileCXX)
set(CMAKE_REQUIRED_LIBRARIES ${fastjet_targets})
set(CMAKE_REQUIRED_QUIET ON)
check_include_file_cxx(fastjet/RectangularGrid.hh PUPPI_HAVE_FASTJET_GRID)
if(NOT PUPPI_HAVE_FASTJET_GRID)
  unset(PUPPI_HAVE_FASTJET_GRID CACHE)
  message(STATUS "puppi: the study is not built, for want of fastjet/RectangularGrid.hh "
                 "(Debian: libfastjetplugins-dev)")
  return()
endif()

add_executable(puppi_study_engine engine/main.cpp engine/measure.cpp engine/methods.cpp)
target_link_libraries(puppi_study_engine PRIVATE puppi::fastjet puppi_io)
