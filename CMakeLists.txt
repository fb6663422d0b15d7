cmake_minimum_required(VERSION 3.21)
project(adsweep VERSION 1.2.0 LANGUAGES C CXX
  DESCRIPTION "Sweeps of boost-invariant holographic thermalization, with error bars")

option(ADSWEEP_PHYSICS_ONLY "Build only adsweep::adsweep, which needs neither MPI nor HDF5" OFF)
option(ADSWEEP_TESTS "Build the tests, if GoogleTest is there" ${PROJECT_IS_TOP_LEVEL})
option(ADSWEEP_BENCHMARKS "Build the benchmarks" OFF)
option(ADSWEEP_WERROR "Make compiler warnings errors" OFF)
option(ADSWEEP_INSTALL "Add the install rules and the package" ${PROJECT_IS_TOP_LEVEL})
set(ADSWEEP_SOLVER_OPTIMIZATION "" CACHE STRING
  "A list of flags such as -O1 for the physics alone, which is 50 times slower without one")

if(PROJECT_IS_TOP_LEVEL)
  set(ADSWEEP_PYTHON_MODULE AUTO CACHE STRING
    "Build the compiled part of the Python package: ON, OFF, or AUTO if pybind11 is there")
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON) # for libraries that come from a cluster's modules
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF) # There are no modules, and Clang would need one more tool.

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)

# The project's own compiler flags, which its users do not inherit.
function(adsweep_compile_options target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow
    # GCC 12 warns falsely inside std::string (its bug 105651).
    $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>
    # From GCC 13 on, this one fires for any function that takes a temporary and returns a reference.
    $<$<AND:$<CXX_COMPILER_ID:GNU>,$<VERSION_GREATER_EQUAL:$<CXX_COMPILER_VERSION>,13>>:-Wno-dangling-reference>
    $<$<BOOL:${ADSWEEP_WERROR}>:-Werror>)
  # Unoptimized, an evolution is 50 times slower, and a parent project may set no build type.
  target_compile_options(${target} PRIVATE $<$<CONFIG:>:-O3 -DNDEBUG>)
endfunction()

# With CMAKE_UNITY_BUILD, each folder of the target is compiled as one unit, as tools/lint reads it.
# A file that compiles itself once for each instruction set stays alone.
function(adsweep_unity_by_folder target)
  if(NOT CMAKE_UNITY_BUILD)
    return()
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    file(STRINGS ${source} repeats REGEX "foreach_target")
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(RELATIVE_PATH folder)
    string(MAKE_C_IDENTIFIER "${folder}" group)
    if(NOT repeats)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endif()
  endforeach()
endfunction()

add_subdirectory(src)
add_subdirectory(python)
include(cmake/Reference.cmake)

if(ADSWEEP_TESTS AND NOT ADSWEEP_PHYSICS_ONLY)
  enable_testing()
  add_subdirectory(tests)
endif()
if(ADSWEEP_BENCHMARKS AND NOT ADSWEEP_PHYSICS_ONLY)
  add_subdirectory(tests/benchmarks)
endif()
if(ADSWEEP_INSTALL)
  include(cmake/Install.cmake)
endif()
