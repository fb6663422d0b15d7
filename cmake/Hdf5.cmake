# Looks for HDF5, and sets adsweep_has_hdf5. The installed package uses this file too.

# A serial HDF5 will do. The parallel one is preferred, since a program that links adsweep::sweeps
# and uses HDF5 under MPI itself must not get both.
set(HDF5_PREFER_PARALLEL ON)
# No version is asked for, since HDF5's own package files accept only their own minor version.
find_package(HDF5 QUIET COMPONENTS C)

if(HDF5_FOUND AND HDF5_VERSION VERSION_GREATER_EQUAL 1.10.7)
  set(adsweep_has_hdf5 TRUE)
else()
  set(adsweep_has_hdf5 FALSE)
endif()
