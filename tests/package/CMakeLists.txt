find_program(BASH_EXECUTABLE bash)
if(NOT BASH_EXECUTABLE OR CMAKE_CROSSCOMPILING)
  puppi_add_skipped_test(package "these tests need bash and a native compiler")
  return()
endif()

function(add_package_test name)
  add_test(NAME "package: ${name}" COMMAND ${ARGN})
  set_tests_properties("package: ${name}" PROPERTIES LABELS package SKIP_RETURN_CODE
                                                     ${PUPPI_SKIP_STATUS})
endfunction()

# The downstream project must find the same compiler and the same FastJet as this build.
set(settings "${CMAKE_CURRENT_BINARY_DIR}/settings.cmake")
file(WRITE "${settings}" "")
foreach(name CMAKE_CXX_COMPILER CMAKE_MAKE_PROGRAM CMAKE_PREFIX_PATH FASTJET_CONFIG_EXECUTABLE
             fastjet_DIR tomlplusplus_DIR)
  if(${name})
    file(APPEND "${settings}" "set(${name} [[${${name}}]] CACHE STRING \"\")\n")
  endif()
endforeach()
set(routes find_package add_subdirectory fetch_content pkg_config linked_pkg_config without_fastjet)
if(TARGET puppi::toml)
  list(APPEND routes toml)
else()
  puppi_add_skipped_test("package: downstream toml" "toml++ was not found")
endif()
foreach(route IN LISTS routes)
  add_package_test(
    "downstream ${route}" "${CMAKE_COMMAND}" -E env "CMAKE=${CMAKE_COMMAND}"
    "CMAKE_GENERATOR=${CMAKE_GENERATOR}" "CXX=${CMAKE_CXX_COMPILER}" "${BASH_EXECUTABLE}"
    "${CMAKE_CURRENT_SOURCE_DIR}/downstream.sh" ${route} ${PROJECT_VERSION}
    $<TARGET_EXISTS:puppi::fastjet> "${settings}")
endforeach()

find_package(Python3 3.9 QUIET COMPONENTS Interpreter)
if(Python3_FOUND)
  add_package_test("the docs' snippets are the examples'" Python3::Interpreter
                   "${CMAKE_CURRENT_SOURCE_DIR}/check_snippets.py")
  add_package_test("the README's figures are the manual's" Python3::Interpreter
                   "${CMAKE_CURRENT_SOURCE_DIR}/check_figures.py")
  add_package_test("the headers' includes go one way" Python3::Interpreter
                   "${CMAKE_CURRENT_SOURCE_DIR}/check_layers.py")
else()
  puppi_add_skipped_test("package: snippets, figures and layers" "Python was not found")
endif()
