# Looks for HDF5, and sets adsweep_has_hdf5. The installed package uses this file too.

# With the parallel HDF5, all ranks write results.h5. A serial one will do, and one rank then writes.
set(HDF5_PREFER_PARALLEL ON)
# No version is asked for, since HDF5's own package files accept only their own minor version.
find_package(HDF5 QUIET COMPONENTS C HL)

if(HDF5_FOUND AND HDF5_VERSION VERSION_GREATER_EQUAL 1.10.7)
  set(adsweep_has_hdf5 TRUE)
else()
  set(adsweep_has_hdf5 FALSE)
endif()
