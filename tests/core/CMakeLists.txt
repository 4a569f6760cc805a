puppi_add_test(
  core
  SOURCES algorithm_test.cpp
          all_pairs.cpp
          config_test.cpp
          diagnostics_test.cpp
          extremes_test.cpp
          input_test.cpp
          measurements_test.cpp
          options_test.cpp
          property_test.cpp
          reference_test.cpp
          tables.cpp
          warnings_test.cpp
          weigh.cpp
          workspace_test.cpp
  LIBRARIES puppi_count_allocations)

if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  # The yardstick keeps plain IEEE arithmetic, whatever flags the library is tested under.
  # It is also where the tests spend their time.
  set_source_files_properties(all_pairs.cpp PROPERTIES COMPILE_OPTIONS
                                                       "-O1;-fno-fast-math;-ffp-contract=off")
  add_test(NAME "core: an unsuitable particle type gets a readable compile error"
           COMMAND ${CMAKE_CXX_COMPILER} -std=c++17 -fsyntax-only -I${PROJECT_SOURCE_DIR}/include
                   ${CMAKE_CURRENT_SOURCE_DIR}/unsuitable_type.cpp)
  set_tests_properties("core: an unsuitable particle type gets a readable compile error"
    PROPERTIES LABELS core PASS_REGULAR_EXPRESSION "Specialise puppi::ParticleAdaptor")
  add_test(NAME "core: a preset without a count gets one compile error"
           COMMAND ${CMAKE_CXX_COMPILER} -std=c++17 -fsyntax-only -DPUPPI_COMPILED
                   -I${PROJECT_SOURCE_DIR}/include ${CMAKE_CURRENT_SOURCE_DIR}/missing_count.cpp)
  set_tests_properties("core: a preset without a count gets one compile error"
    PROPERTIES LABELS core PASS_REGULAR_EXPRESSION "A preset needs the pileup count"
               FAIL_REGULAR_EXPRESSION "error:.*error:|candidate")
endif()
