# The Python package is put together in share/adsweep/python of the build, and installs from there.

set(package_root ${PROJECT_BINARY_DIR}/share/adsweep/python)
file(GLOB package_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} report.py adsweep/*.*)
list(FILTER package_files EXCLUDE REGEX "\\.so$|/\\.")
foreach(file IN LISTS package_files)
  configure_file(${file} ${package_root}/${file} COPYONLY)
endforeach()

if(NOT ADSWEEP_PYTHON_MODULE)
  return()
endif()

if(NOT Python3_EXECUTABLE)
  # The first Python on the PATH often lacks the system's packages.
  execute_process(COMMAND ${PROJECT_SOURCE_DIR}/tools/find-python numpy h5py
    OUTPUT_VARIABLE with_packages OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  if(with_packages)
    execute_process(COMMAND ${with_packages} -c "import sys; print(sys.executable)"
      OUTPUT_VARIABLE Python3_EXECUTABLE OUTPUT_STRIP_TRAILING_WHITESPACE)
  endif()
endif()
find_package(Python3 3.9 QUIET COMPONENTS Interpreter Development.Module)
if(Python3_FOUND)
  find_package(pybind11 2.10 QUIET CONFIG)
endif()
if(NOT pybind11_FOUND)
  set(wanted "pybind11 2.10 and Python's headers (Debian: pybind11-dev python3-dev) were not found")
  if(ADSWEEP_PYTHON_MODULE STREQUAL "AUTO")
    message(STATUS "${wanted}, so the Python package will read and draw, but not compute")
    return()
  endif()
  message(FATAL_ERROR "${wanted}")
endif()

# Beside the physics, the module needs tasks, rows and the reader of tables. These sources use neither
# MPI nor HDF5.
set(row_sources sweep/task.cpp store/record.cpp table/columns.cpp table/typesetting.cpp
  table/cell_number.cpp table/csv.cpp table/fit_points.cpp table/points.cpp table/sheet.cpp
  table/source_lines.cpp)
list(TRANSFORM row_sources PREPEND ${PROJECT_SOURCE_DIR}/src/)
file(GLOB bindings CONFIGURE_DEPENDS bindings/*.cpp)
Python3_add_library(adsweep_python MODULE WITH_SOABI ${bindings} ${row_sources})
set_target_properties(adsweep_python PROPERTIES
  OUTPUT_NAME _native LIBRARY_OUTPUT_DIRECTORY ${package_root}/adsweep CXX_VISIBILITY_PRESET hidden)
target_include_directories(adsweep_python PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(adsweep_python PRIVATE adsweep fmt::fmt pybind11::headers)
target_link_options(adsweep_python PRIVATE LINKER:--exclude-libs,ALL)
adsweep_compile_options(adsweep_python)
adsweep_unity_by_folder(adsweep_python)
# The bindings compile slowly, and take no part in the computation.
set_source_files_properties(${bindings} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)
