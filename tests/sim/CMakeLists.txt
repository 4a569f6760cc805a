puppi_add_test(sim_tests SOURCES pdg_test.cpp overlay_test.cpp detector_test.cpp)
