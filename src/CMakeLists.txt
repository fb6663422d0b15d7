# adsweep_library(name PART...): a static library of the parts' sources.
function(adsweep_library name)
  list(TRANSFORM ARGN APPEND "/*.cpp")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${ARGN})
  add_library(${name} STATIC ${sources})
  target_compile_features(${name} PUBLIC cxx_std_20)
  target_include_directories(${name}
    PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
    PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  adsweep_compile_options(${name})
  adsweep_unity_by_folder(${name})
endfunction()

# The physics: a profile in, a row out. It needs neither MPI nor HDF5.
adsweep_library(adsweep base profile spectral adm horizon hydro characteristic probes tuning)
add_library(adsweep::adsweep ALIAS adsweep)
target_link_libraries(adsweep
  PRIVATE GSL::gsl fmt::fmt Threads::Threads adsweep::fftw3 adsweep::hwy adsweep::xxhash
    $<TARGET_NAME_IF_EXISTS:adsweep::iconv>)
target_compile_options(adsweep PRIVATE -fno-math-errno -fno-semantic-interposition
  ${ADSWEEP_SOLVER_OPTIMIZATION})
# Newer versions of Highway otherwise leave out the scalar path, which ADSWEEP_SIMD offers.
target_compile_definitions(adsweep PRIVATE HWY_COMPILE_ALL_ATTAINABLE)

set(version_source ${CMAKE_CURRENT_BINARY_DIR}/version.cpp)
add_custom_target(adsweep_version
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DOUTPUT=${version_source}
    -DVERSION=${PROJECT_VERSION} -P ${PROJECT_SOURCE_DIR}/cmake/WriteVersion.cmake
  BYPRODUCTS ${version_source} VERBATIM)
target_sources(adsweep PRIVATE ${version_source})
add_dependencies(adsweep adsweep_version)

if(ADSWEEP_PHYSICS_ONLY)
  return()
endif()

# Sweep files, storage and dispatch.
adsweep_library(adsweep_sweeps sweep parallel store table dispatch)
add_library(adsweep::sweeps ALIAS adsweep_sweeps)
set_target_properties(adsweep_sweeps PROPERTIES EXPORT_NAME sweeps)
target_link_libraries(adsweep_sweeps PUBLIC adsweep Threads::Threads
  PRIVATE hdf5::hdf5_hl HDF5::HDF5 MPI::MPI_CXX ZLIB::ZLIB fmt::fmt
    $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)

file(GLOB_RECURSE cli_sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(adsweep_program ${cli_sources})
add_executable(adsweep::program ALIAS adsweep_program)
set_target_properties(adsweep_program PROPERTIES
  OUTPUT_NAME adsweep EXPORT_NAME program RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(adsweep_program
  PRIVATE adsweep_sweeps CLI11::CLI11 fmt::fmt nlohmann_json::nlohmann_json)
target_include_directories(adsweep_program PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
adsweep_compile_options(adsweep_program)
adsweep_unity_by_folder(adsweep_program)
file(RELATIVE_PATH data_from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/adsweep)
target_compile_definitions(adsweep_program PRIVATE ADSWEEP_DATA_FROM_BIN="${data_from_bin}")
# CLI11 compiles slowly at higher levels.
set_source_files_properties(cli/command_line.cpp PROPERTIES
  COMPILE_OPTIONS $<$<NOT:$<CONFIG:Debug>>:-O1> SKIP_UNITY_BUILD_INCLUSION ON)

# The program finds its examples and its job template here, and they install from here.
file(GLOB_RECURSE resources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
  ${PROJECT_SOURCE_DIR}/sweeps/* ${PROJECT_SOURCE_DIR}/jobscripts/*)
foreach(resource IN LISTS resources)
  configure_file(${PROJECT_SOURCE_DIR}/${resource} ${PROJECT_BINARY_DIR}/share/adsweep/${resource} COPYONLY)
endforeach()
