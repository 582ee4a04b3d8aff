# All that rapidiff needs to build, run, plot and test, without root:
#   conda env create --file environment.yml && conda activate rapidiff
name: rapidiff
channels:
  - conda-forge
dependencies:
  # To build and run.
  - binutils
  - c-compiler
  - cxx-compiler
  - cmake >=3.21
  - make
  - mpich
  - cli11 >=2.1
  - eigen >=3.4,<6
  - fmt >=9
  - hdf5 >=1.10.2 nompi*
  - libarchive
  - libboost-headers >=1.74
  - nlopt
  - openssl
  - sleef
  - yaml
  - yaml-cpp >=0.7
  - zlib
  # For `rapidiff plot`, the Python module, and `pip install`.
  - python >=3.11
  - h5py
  - matplotlib-base
  - ninja
  - numpy
  - pip
  - pybind11 >=2.10
  - scikit-build-core >=0.10
  # For the tests.
  - emcee
  - gmock
  - gtest
  - h5netcdf
  - iminuit
  - ipykernel
  - mpi4py
  - nbclient
  - netcdf4
  - pytest
  - pyyaml
  - scipy
  - strace
  - xarray
