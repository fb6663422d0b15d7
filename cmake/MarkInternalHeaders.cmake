# Runs at install time. It puts a notice at the top of each installed header that adsweep.hpp does
# not list, so that the list of supported headers stands in one place.

function(adsweep_mark_internal_headers)
  get_filename_component(root "${ADSWEEP_INCLUDE_DIR}" ABSOLUTE BASE_DIR "${CMAKE_INSTALL_PREFIX}")
  set(root "$ENV{DESTDIR}${root}")
  set(notice "// Internal to adsweep. The supported interface is <adsweep/adsweep.hpp>.\n")
  file(READ "${root}/adsweep/adsweep.hpp" supported)
  file(GLOB_RECURSE headers RELATIVE "${root}" "${root}/adsweep/*/*.hpp")
  foreach(header IN LISTS headers)
    file(READ "${root}/${header}" text)
    string(FIND "${supported}" "\"${header}\"" listed)
    string(FIND "${text}" "${notice}" marked)
    if(listed EQUAL -1 AND marked EQUAL -1)
      file(WRITE "${root}/${header}" "${notice}${text}")
    endif()
  endforeach()
endfunction()

adsweep_mark_internal_headers()
