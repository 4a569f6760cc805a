# Finds Delphes, installed or built in place, on CMAKE_PREFIX_PATH or at $DELPHES_HOME.
set(hints ENV DELPHES_HOME ENV DELPHES_DIR)
find_library(DELPHES_LIBRARY Delphes HINTS ${hints} PATH_SUFFIXES lib)
find_path(DELPHES_INCLUDE_DIR classes/DelphesModule.h HINTS ${hints} PATH_SUFFIXES include)
find_path(DELPHES_EXTERNAL_DIR ExRootAnalysis/ExRootTask.h HINTS "${DELPHES_INCLUDE_DIR}"
          PATH_SUFFIXES external)
if(NOT DELPHES_LIBRARY OR NOT DELPHES_INCLUDE_DIR OR NOT DELPHES_EXTERNAL_DIR)
  message(STATUS "puppi: no Delphes module, as Delphes was not found (set DELPHES_HOME)")
  return()
endif()

# Delphes has no version in its headers, but this class came with 3.5.0.
file(STRINGS "${DELPHES_INCLUDE_DIR}/classes/DelphesClasses.h" recent REGEX ParticleFlowCandidate)
if(NOT recent)
  set(old_version "3.4.2 or earlier")
  if(EXISTS "${DELPHES_INCLUDE_DIR}/CHANGELOG")
    file(STRINGS "${DELPHES_INCLUDE_DIR}/CHANGELOG" heading REGEX "^[0-9.]+:" LIMIT_COUNT 1)
    string(REGEX MATCH "[0-9.]+" old_version "${heading}")
  endif()
  message(WARNING "puppi: no Delphes module, as it needs Delphes 3.5.0 or later, and the one in "
                  "${DELPHES_INCLUDE_DIR} is ${old_version}")
  return()
endif()

# Not find_package(ROOT), whose targets point at missing files in the ROOT from PyPI.
find_program(ROOT_CLING rootcling HINTS ENV ROOTSYS PATH_SUFFIXES bin)
get_filename_component(root_prefix "${ROOT_CLING}/../.." ABSOLUTE)
find_path(ROOT_HEADERS RConfigure.h HINTS "${root_prefix}/include" PATH_SUFFIXES root)
set(root_libraries "")
foreach(name Core Physics)
  find_library(ROOT_${name}_LIBRARY ${name} HINTS "${root_prefix}" PATH_SUFFIXES lib lib/root root)
  list(APPEND root_libraries "${ROOT_${name}_LIBRARY}")
endforeach()
if(NOT ROOT_CLING OR NOT ROOT_HEADERS OR root_libraries MATCHES NOTFOUND)
  message(STATUS "puppi: no Delphes module, as ROOT was not found (set ROOTSYS)")
  return()
endif()

# Delphes asks ROOT for a module's class, and ROOT finds this library through its rootmap.
set(stem "${CMAKE_CURRENT_BINARY_DIR}/${CMAKE_SHARED_LIBRARY_PREFIX}PuppiDelphes")
set(library "${stem}${CMAKE_SHARED_LIBRARY_SUFFIX}")
get_filename_component(library_name "${library}" NAME)
add_custom_command(
  OUTPUT dictionary.cxx "${stem}.rootmap" "${stem}_rdict.pcm"
  COMMAND "${ROOT_CLING}" -f dictionary.cxx -s "${library}" -rml "${library_name}" -rmf
          "${stem}.rootmap" -inlineInputHeader "-I${CMAKE_CURRENT_SOURCE_DIR}"
          "-I${DELPHES_INCLUDE_DIR}" "-I${DELPHES_EXTERNAL_DIR}" puppi_module.hpp
          "${CMAKE_CURRENT_SOURCE_DIR}/LinkDef.h"
  DEPENDS puppi_module.hpp LinkDef.h
  VERBATIM)

add_library(PuppiDelphes SHARED puppi_module.cpp dictionary.cxx)
set_source_files_properties(dictionary.cxx PROPERTIES COMPILE_OPTIONS -w
                                                      SKIP_UNITY_BUILD_INCLUSION ON)
set_target_properties(PuppiDelphes PROPERTIES LIBRARY_OUTPUT_DIRECTORY
                                              "$<1:${CMAKE_CURRENT_BINARY_DIR}>")
set_target_properties(PuppiDelphes PROPERTIES CXX_SCAN_FOR_MODULES OFF)
target_include_directories(PuppiDelphes PRIVATE .)
target_include_directories(PuppiDelphes SYSTEM PRIVATE "${DELPHES_INCLUDE_DIR}"
                                                       "${DELPHES_EXTERNAL_DIR}" "${ROOT_HEADERS}")
target_link_libraries(PuppiDelphes PRIVATE puppi::compiled "${DELPHES_LIBRARY}" ${root_libraries})
if(TARGET puppi::toml)
  target_link_libraries(PuppiDelphes PRIVATE puppi::toml)
  target_compile_definitions(PuppiDelphes PRIVATE PUPPI_DELPHES_READS_TOML)
endif()

# ROOT's headers must be compiled with the standard that ROOT was.
file(STRINGS "${ROOT_HEADERS}/RConfigure.h" standard REGEX "define ROOT__cplusplus")
if(standard MATCHES " 202[1-3]")
  target_compile_features(PuppiDelphes PRIVATE cxx_std_23)
elseif(standard MATCHES " 2020| 201709")
  target_compile_features(PuppiDelphes PRIVATE cxx_std_20)
endif()

if(PUPPI_INSTALL)
  install(TARGETS PuppiDelphes LIBRARY DESTINATION "${CMAKE_INSTALL_LIBDIR}" COMPONENT delphes)
  install(FILES "${stem}.rootmap" "${stem}_rdict.pcm" DESTINATION "${CMAKE_INSTALL_LIBDIR}"
          COMPONENT delphes)
  install(FILES puppi.tcl DESTINATION "${CMAKE_INSTALL_DATADIR}/puppi" COMPONENT delphes)
endif()
