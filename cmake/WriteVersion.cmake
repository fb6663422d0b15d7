# Run at every build, with SOURCE, OUTPUT and VERSION. It touches OUTPUT only if the commit changed.

if(EXISTS "${SOURCE}/.git")
  execute_process(COMMAND git describe --always --dirty --abbrev=12 --exclude=*
    WORKING_DIRECTORY "${SOURCE}" OUTPUT_VARIABLE COMMIT OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
if(NOT COMMIT)
  set(COMMIT unknown)
endif()
configure_file("${SOURCE}/src/base/version.cpp.in" "${OUTPUT}" @ONLY)
