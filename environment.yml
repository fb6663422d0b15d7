# All that adsweep needs, for a machine on which you have no root. See docs/install.md.
name: adsweep
channels:
  - conda-forge
  - nodefaults
dependencies:
  # To use the site's compiler and MPI instead, leave out these four.
  - c-compiler
  - cxx-compiler
  - openmpi
  - hdf5=*=mpi_openmpi_*
  # The program
  - cmake
  - ninja
  - pkg-config
  - fftw
  - gsl
  - libhwy
  - nlohmann_json
  - cli11
  - fmt
  - xxhash
  - zlib
  # The report and the Python package
  - python
  - numpy
  - h5py
  - matplotlib-base
  - pandas
  - scipy
  - pybind11
  - pip
  - setuptools
  # The tests
  - gtest
  - pytest
  - sympy
  - gmpy2
  - jsonschema
