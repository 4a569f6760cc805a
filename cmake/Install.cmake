# Installs the headers, the CMake package and the pkg-config file. Each finds the others by a
# relative path, so the installed tree can be moved.

include(CMakePackageConfigHelpers)

set(package_dir "${CMAKE_INSTALL_DATADIR}/cmake/puppi")
set(pkgconfig_dir "${CMAKE_INSTALL_DATADIR}/pkgconfig")

install(DIRECTORY include/puppi DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(FILES LICENSE DESTINATION "${CMAKE_INSTALL_DATADIR}/doc/puppi")
install(TARGETS puppi EXPORT puppiTargets)
install(EXPORT puppiTargets NAMESPACE puppi:: DESTINATION "${package_dir}")

configure_package_config_file(
  cmake/puppiConfig.cmake.in package/puppiConfig.cmake
  INSTALL_DESTINATION "${package_dir}"
  NO_SET_AND_CHECK_MACRO NO_CHECK_REQUIRED_COMPONENTS_MACRO)
# 1.0 keeps all of 0.1, so a project that asks for 0.1 must be given it.
write_basic_package_version_file(
  package/puppiConfigVersion.cmake COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(FILES "${PROJECT_BINARY_DIR}/package/puppiConfig.cmake"
              "${PROJECT_BINARY_DIR}/package/puppiConfigVersion.cmake" cmake/puppiFindFastJet.cmake
              cmake/puppiCompiled.cmake cmake/compiled.cpp
        DESTINATION "${package_dir}")

file(RELATIVE_PATH includedir_from_pkgconfig "${CMAKE_INSTALL_FULL_DATADIR}/pkgconfig"
     "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
# `cmake --install --prefix` can still change the prefix, so the file is written when installing.
string(CONFIGURE [=[
  set(PROJECT_DESCRIPTION [[@PROJECT_DESCRIPTION@]])
  set(PROJECT_VERSION @PROJECT_VERSION@)
  set(includedir_from_pkgconfig [[@includedir_from_pkgconfig@]])
  get_filename_component(installed_prefix "${CMAKE_INSTALL_PREFIX}/" ABSOLUTE)
  get_filename_component(installed_includedir [[@CMAKE_INSTALL_INCLUDEDIR@]] ABSOLUTE
                         BASE_DIR "${installed_prefix}")
  string(REGEX REPLACE "([ '#])" [[\\\1]] installed_includedir "${installed_includedir}")
  configure_file([[@PROJECT_SOURCE_DIR@/cmake/puppi.pc.in]]
                 [[@PROJECT_BINARY_DIR@/package/puppi.pc]] @ONLY)
]=] write_pkgconfig @ONLY)
install(CODE "${write_pkgconfig}")
install(FILES "${PROJECT_BINARY_DIR}/package/puppi.pc" DESTINATION "${pkgconfig_dir}")
