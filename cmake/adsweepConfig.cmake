# find_package(adsweep) gives adsweep::adsweep, the physics, and adsweep::program.
# find_package(adsweep COMPONENTS sweeps) also finds MPI and HDF5, which adsweep::sweeps needs.

include(CMakeFindDependencyMacro)
find_dependency(GSL)
find_dependency(fmt)
find_dependency(Threads)
include(${CMAKE_CURRENT_LIST_DIR}/PlainLibraries.cmake)
foreach(adsweep_library fftw3 hwy xxhash)
  if(NOT TARGET adsweep::${adsweep_library})
    set(adsweep_FOUND FALSE)
    set(adsweep_NOT_FOUND_MESSAGE "adsweep needs the library ${adsweep_library} and its headers")
    return()
  endif()
endforeach()

if(sweeps IN_LIST adsweep_FIND_COMPONENTS)
  enable_language(C)
  set(MPI_CXX_SKIP_MPICXX ON)
  set(HDF5_PREFER_PARALLEL ON)
  find_dependency(MPI COMPONENTS CXX)
  find_dependency(HDF5 COMPONENTS C)
  find_dependency(ZLIB)
endif()

include(${CMAKE_CURRENT_LIST_DIR}/adsweepTargets.cmake)
