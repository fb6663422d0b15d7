# Imports the libraries whose installations often have no CMake package. The installed package
# uses this file too.

function(adsweep_import name header)
  find_library(ADSWEEP_${name}_LIBRARY ${name})
  find_path(ADSWEEP_${name}_INCLUDE_DIR ${header})
  # A cached path outlives a package that was removed.
  if(TARGET adsweep::${name} OR NOT EXISTS "${ADSWEEP_${name}_LIBRARY}"
      OR NOT EXISTS "${ADSWEEP_${name}_INCLUDE_DIR}/${header}")
    return()
  endif()
  add_library(adsweep::${name} UNKNOWN IMPORTED GLOBAL)
  set_target_properties(adsweep::${name} PROPERTIES
    IMPORTED_LOCATION "${ADSWEEP_${name}_LIBRARY}"
    INTERFACE_INCLUDE_DIRECTORIES "${ADSWEEP_${name}_INCLUDE_DIR}")
endfunction()

adsweep_import(fftw3 fftw3.h)
adsweep_import(hwy hwy/highway.h)
adsweep_import(xxhash xxhash.h)
# This one is optional. Spack and conda put GNU libiconv beside the other libraries, and its header
# then hides the C library's.
adsweep_import(iconv iconv.h)
