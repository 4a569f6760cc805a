# puppi_find_fastjet(<variable>)
#
# Sets <variable> to the targets that give FastJet and its tools. Without a usable FastJet it is
# empty and <variable>_REASON says why. Shared by the build and the installed package.

# FastJet before 3.5, and any built with autotools, only has this script.
function(_puppi_import_fastjet_script reason)
  set(${reason} "" PARENT_SCOPE)
  find_program(
    FASTJET_CONFIG_EXECUTABLE fastjet-config
    HINTS ${fastjet_ROOT} ENV fastjet_ROOT
    PATH_SUFFIXES bin
    DOC "FastJet's fastjet-config script")
  if(NOT FASTJET_CONFIG_EXECUTABLE)
    set(${reason} "Neither FastJet's CMake package nor fastjet-config was found: install FastJet \
(Debian: libfastjet-dev libfastjettools-dev) or add its prefix to CMAKE_PREFIX_PATH." PARENT_SCOPE)
    return()
  endif()

  foreach(query version cxxflags libs)
    execute_process(
      COMMAND "${FASTJET_CONFIG_EXECUTABLE}" --${query}
      OUTPUT_VARIABLE ${query}
      RESULT_VARIABLE failed
      OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
    if(failed)
      set(${reason} "'${FASTJET_CONFIG_EXECUTABLE} --${query}' failed." PARENT_SCOPE)
      return()
    endif()
  endforeach()
  if(version VERSION_LESS 3.3)
    set(${reason} "FastJet ${version} is too old: 3.3 or later is needed." PARENT_SCOPE)
    return()
  endif()

  separate_arguments(include_dirs UNIX_COMMAND "${cxxflags}")
  set(options ${include_dirs})
  list(FILTER options EXCLUDE REGEX "^-I")
  list(FILTER include_dirs INCLUDE REGEX "^-I")
  list(TRANSFORM include_dirs REPLACE "^-I" "")
  separate_arguments(libs UNIX_COMMAND "${libs}")
  set(library_dirs ${libs})
  list(FILTER libs EXCLUDE REGEX "^-L")
  list(FILTER library_dirs INCLUDE REGEX "^-L")
  list(TRANSFORM library_dirs REPLACE "^-L" "")

  # The script holds the paths of the day it was installed, and can outlive them.
  set(header "")
  foreach(dir IN LISTS include_dirs CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES)
    if(EXISTS "${dir}/fastjet/tools/Filter.hh" AND (dir IN_LIST include_dirs OR NOT include_dirs))
      set(header "${dir}")
    endif()
  endforeach()
  if(NOT header)
    set(${reason} "${FASTJET_CONFIG_EXECUTABLE} names '${include_dirs}', which lacks the headers \
of FastJet or of its tools (Debian: libfastjettools-dev)." PARENT_SCOPE)
    return()
  endif()

  add_library(puppi::detail::fastjet INTERFACE IMPORTED)
  set_target_properties(
    puppi::detail::fastjet
    PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${include_dirs}"
               INTERFACE_COMPILE_OPTIONS "${options}"
               INTERFACE_LINK_DIRECTORIES "${library_dirs}"
               INTERFACE_LINK_LIBRARIES "${libs}")
endfunction()

function(puppi_find_fastjet targets)
  if(NOT TARGET fastjet::fastjet AND NOT TARGET puppi::detail::fastjet)
    find_package(fastjet CONFIG QUIET)
  endif()
  if(TARGET fastjet::fastjettools)
    set(${targets} fastjet::fastjettools fastjet::fastjet PARENT_SCOPE)
    return()
  elseif(TARGET fastjet::fastjet)
    set(${targets} fastjet::fastjet PARENT_SCOPE)
    return()
  endif()

  if(NOT TARGET puppi::detail::fastjet)
    _puppi_import_fastjet_script(reason)
  endif()
  if(TARGET puppi::detail::fastjet)
    set(${targets} puppi::detail::fastjet PARENT_SCOPE)
  else()
    set(${targets} "" PARENT_SCOPE)
    set(${targets}_REASON "${reason}" PARENT_SCOPE)
  endif()
endfunction()
