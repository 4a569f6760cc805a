# The study's engine. The Python driver beside it is the only thing that talks to it.

if(NOT TARGET puppi::fastjet OR NOT TARGET puppi_io)
  message(STATUS "puppi: the study is not built, for want of FastJet or of the file readers")
  return()
endif()

add_executable(puppi_study_engine engine/main.cpp engine/measure.cpp engine/methods.cpp)
target_link_libraries(puppi_study_engine PRIVATE puppi::fastjet puppi_io)
