# The unit tests, a folder for each part. Those of the whole program are in program/, for pytest.

find_package(GTest QUIET)
if(NOT GTest_FOUND)
  message(STATUS "GoogleTest (Debian: libgtest-dev) was not found, so there are no unit tests")
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS */*_test.cpp support/*.cpp)
add_executable(adsweep_tests ${sources})
target_include_directories(adsweep_tests PRIVATE ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(adsweep_tests
  PRIVATE adsweep::sweeps GTest::gtest_main GSL::gsl fmt::fmt nlohmann_json::nlohmann_json)
target_compile_definitions(adsweep_tests PRIVATE SOURCE_DIR="${PROJECT_SOURCE_DIR}")
adsweep_compile_options(adsweep_tests)
adsweep_unity_by_folder(adsweep_tests)
target_compile_options(adsweep_tests PRIVATE -O0) # They then compile in half the time.

include(GoogleTest)
gtest_discover_tests(adsweep_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)

# Built only by name. tools/fuzz builds it with libFuzzer instead.
add_library(adsweep_fuzz OBJECT EXCLUDE_FROM_ALL fuzz/formula.cpp fuzz/sweep_file.cpp fuzz/csv.cpp)
target_link_libraries(adsweep_fuzz PRIVATE adsweep::adsweep)
adsweep_compile_options(adsweep_fuzz)
