# The libraries with their headers and CMake package, and the program with the files that it finds beside itself.
include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/rapidiff)

foreach(layer IN LISTS library_layers)
  install(TARGETS rapidiff_${layer} EXPORT rapidiff-targets)
  install(DIRECTORY include/rapidiff/${layer} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/rapidiff)
endforeach()
install(EXPORT rapidiff-targets NAMESPACE rapidiff:: DESTINATION ${package_folder})
write_basic_package_version_file(rapidiff-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/rapidiff-config.cmake ${PROJECT_BINARY_DIR}/rapidiff-config-version.cmake
  DESTINATION ${package_folder})
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)

if(RAPIDIFF_PROGRAM)
  install(TARGETS rapidiff)
  install(DIRECTORY configs jobs python DESTINATION ${CMAKE_INSTALL_DATADIR}/rapidiff
    PATTERN __pycache__ EXCLUDE PATTERN *.h5* EXCLUDE)
  install(DIRECTORY docs examples DESTINATION ${CMAKE_INSTALL_DOCDIR})
  install(FILES CITATION.cff README.md DESTINATION ${CMAKE_INSTALL_DOCDIR} OPTIONAL)
endif()
