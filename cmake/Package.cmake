# The Debian package: cpack --config build/CPackConfig.cmake -B build
set(CMAKE_SKIP_INSTALL_ALL_DEPENDENCY ON) # or cpack would first build the tests
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The rapidiff developers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "A batch program for MPI and OpenMP that solves the model's Fokker-Planck equation,\nfits it to measured spectra, and archives the results in HDF5.")
# dpkg-shlibdeps adds the shared libraries.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "openmpi-bin, python3, python3-h5py, python3-matplotlib, python3-numpy")
if(RAPIDIFF_MODULE) # it is compiled for one version
  math(EXPR next_minor "${Python_VERSION_MINOR} + 1")
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", python3 (>= 3.${Python_VERSION_MINOR}~), python3 (<< 3.${next_minor})")
endif()
# Only for linking another program to the libraries.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libsleef-dev")
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
  OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
include(CPack)
