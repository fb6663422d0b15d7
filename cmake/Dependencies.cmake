# Looks for every library, and then names all that are missing at once.

set(adsweep_missing "")
macro(adsweep_need found name package)
  if(NOT (${found}))
    string(APPEND adsweep_missing "\n  ${name} (Debian: ${package})")
  endif()
endmacro()

find_package(GSL QUIET)
find_package(Threads QUIET)
find_package(fmt 9 QUIET)
include(${CMAKE_CURRENT_LIST_DIR}/PlainLibraries.cmake)

adsweep_need(GSL_FOUND "GSL" libgsl-dev)
adsweep_need(fmt_FOUND "fmt 9 or later" libfmt-dev)
adsweep_need("TARGET;adsweep::fftw3" "FFTW3" libfftw3-dev)
adsweep_need("TARGET;adsweep::hwy" "Highway 1.0 or later" libhwy-dev)
adsweep_need("TARGET;adsweep::xxhash" "xxHash" libxxhash-dev)

if(NOT ADSWEEP_PHYSICS_ONLY)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
  include(${CMAKE_CURRENT_LIST_DIR}/Hdf5.cmake)
  find_package(ZLIB 1.2.9 QUIET)
  find_package(nlohmann_json 3.9.1 QUIET)
  find_package(CLI11 2 QUIET)

  adsweep_need(MPI_CXX_FOUND "MPI" "libopenmpi-dev openmpi-bin")
  adsweep_need(adsweep_has_hdf5 "HDF5 1.10.7 or later" libhdf5-openmpi-dev)
  adsweep_need(ZLIB_FOUND "zlib" zlib1g-dev)
  adsweep_need(nlohmann_json_FOUND "nlohmann/json 3.9.1 or later" nlohmann-json3-dev)
  adsweep_need(CLI11_FOUND "CLI11 2" libcli11-dev)
endif()

if(adsweep_missing)
  message(FATAL_ERROR "adsweep needs these, and did not find them:${adsweep_missing}\n"
    "Install them, load their modules, or list their prefixes in CMAKE_PREFIX_PATH.")
endif()
