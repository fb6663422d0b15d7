# The target adsweep_reference writes the reference of the supported C++ interface, which is the
# headers that adsweep.hpp lists, to reference/html in the build folder.

if(NOT PROJECT_IS_TOP_LEVEL)
  return()
endif()
find_package(Doxygen QUIET)
if(NOT DOXYGEN_FOUND)
  add_custom_target(adsweep_reference
    COMMAND ${CMAKE_COMMAND} -E echo "Doxygen is missing: run 'tools/setup reference', and configure again"
    COMMAND ${CMAKE_COMMAND} -E false VERBATIM)
  return()
endif()

set(umbrella ${PROJECT_SOURCE_DIR}/include/adsweep/adsweep.hpp)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${umbrella})
file(STRINGS ${umbrella} supported REGEX "^#include \"")
list(TRANSFORM supported REPLACE "^#include \"(.*)\".*" "include/\\1")

set(DOXYGEN_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/reference)
set(DOXYGEN_GENERATE_TAGFILE ${PROJECT_BINARY_DIR}/reference/adsweep.tag)
set(DOXYGEN_STRIP_FROM_PATH ${PROJECT_SOURCE_DIR}/include)
set(DOXYGEN_STRIP_FROM_INC_PATH ${PROJECT_SOURCE_DIR}/include)
set(DOXYGEN_EXTRACT_ALL YES)
set(DOXYGEN_JAVADOC_AUTOBRIEF YES)
set(DOXYGEN_SORT_MEMBER_DOCS NO)
set(DOXYGEN_QUIET YES)
doxygen_add_docs(adsweep_reference ${umbrella} ${supported} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
