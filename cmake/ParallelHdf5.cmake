# Looks for HDF5, and sets adsweep_has_parallel_hdf5. The installed package uses this file too.

set(HDF5_PREFER_PARALLEL ON)
# No version is asked for, since HDF5's own package files accept only their own minor version.
find_package(HDF5 QUIET COMPONENTS C)

# CMake's module sets the first variable, and the package files of HDF5 1 and 2 set the others.
if(HDF5_FOUND AND HDF5_VERSION VERSION_GREATER_EQUAL 1.10.7
    AND (HDF5_IS_PARALLEL OR HDF5_ENABLE_PARALLEL OR HDF5_PROVIDES_PARALLEL))
  set(adsweep_has_parallel_hdf5 TRUE)
else()
  set(adsweep_has_parallel_hdf5 FALSE)
endif()
