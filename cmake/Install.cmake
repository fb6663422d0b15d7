# Install rules, the CMake package, and the .deb.

include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/adsweep)

install(TARGETS adsweep EXPORT adsweep)
install(EXPORT adsweep NAMESPACE adsweep:: FILE adsweepTargets.cmake DESTINATION ${package_dir})
write_basic_package_version_file(adsweepConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/adsweepConfig.cmake cmake/PlainLibraries.cmake cmake/Hdf5.cmake
  ${PROJECT_BINARY_DIR}/adsweepConfigVersion.cmake DESTINATION ${package_dir})
install(DIRECTORY include/adsweep TYPE INCLUDE)
install(CODE "set(ADSWEEP_INCLUDE_DIR [[${CMAKE_INSTALL_INCLUDEDIR}]])")
install(SCRIPT cmake/MarkInternalHeaders.cmake)
install(FILES README.md CONTRIBUTING.md LICENSE CITATION.cff TYPE DOC)
install(DIRECTORY docs TYPE DOC)

if(ADSWEEP_PHYSICS_ONLY)
  return()
endif()

install(TARGETS adsweep_sweeps adsweep_program EXPORT adsweep)
install(DIRECTORY ${PROJECT_BINARY_DIR}/share/adsweep TYPE DATA PATTERN __pycache__ EXCLUDE)
# Debian's Python finds the package through this link.
set(python_site lib/python3/dist-packages)
file(RELATIVE_PATH package_from_site ${CMAKE_INSTALL_PREFIX}/${python_site}
  ${CMAKE_INSTALL_FULL_DATADIR}/adsweep/python/adsweep)
file(CREATE_LINK ${package_from_site} ${PROJECT_BINARY_DIR}/python/adsweep SYMBOLIC)
install(FILES ${PROJECT_BINARY_DIR}/python/adsweep DESTINATION ${python_site})
install(DIRECTORY examples DESTINATION ${CMAKE_INSTALL_DATADIR}/adsweep PATTERN __pycache__ EXCLUDE)
install(FILES tools/completion.bash RENAME adsweep
  DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The adsweep maintainers")
set(CPACK_PACKAGE_DESCRIPTION
  "Solves Einstein's equations in AdS5 for many initial profiles, over MPI and SLURM.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
if(MPI_CXX_LIBRARIES MATCHES mpich)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS mpich)
else()
  set(CPACK_DEBIAN_PACKAGE_DEPENDS openmpi-bin)
endif()
# For reports, and for building against the library.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
  "python3-h5py, python3-matplotlib, libfftw3-dev, libgsl-dev, libfmt-dev, libhwy-dev, libxxhash-dev")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "slurm-client, libhdf5-openmpi-dev, bash-completion")
include(CPack)
