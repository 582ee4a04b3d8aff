rapidiff_layer(cli WITHOUT program
  PUBLIC rapidiff::archive rapidiff::job
  PRIVATE rapidiff::numerics fmt::fmt)

# The commit is looked up at every build, and compiled only when it has changed.
set(build_info ${CMAKE_CURRENT_BINARY_DIR}/build_info.cpp)
file(RELATIVE_PATH share_from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/rapidiff)
add_custom_target(rapidiff_build_info
  COMMAND ${CMAKE_COMMAND} -DSOURCE_DIR=${PROJECT_SOURCE_DIR} -DVERSION=${PROJECT_VERSION}
          -DSHARE_FROM_BIN=${share_from_bin} -DOUTPUT=${build_info} -P ${PROJECT_SOURCE_DIR}/cmake/BuildInfo.cmake
  BYPRODUCTS ${build_info}
  COMMENT "Looking up the commit"
  VERBATIM)
add_dependencies(rapidiff_cli rapidiff_build_info)
target_sources(rapidiff_cli PRIVATE ${build_info})

if(NOT RAPIDIFF_PROGRAM)
  return()
endif()
find_package(CLI11 2.1 REQUIRED)
# Parsing arguments takes no time, and CLI11 compiles in half the time this way.
set_source_files_properties(program/arguments.cpp PROPERTIES COMPILE_OPTIONS -O1)

file(GLOB sources CONFIGURE_DEPENDS program/*.cpp)
add_executable(rapidiff ${sources})
rapidiff_compile_settings(rapidiff)
target_include_directories(rapidiff PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(rapidiff PRIVATE rapidiff::cli rapidiff::mpi CLI11::CLI11 fmt::fmt)
# Libraries from a cluster's modules are then found after installation too.
set_target_properties(rapidiff PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} INSTALL_RPATH_USE_LINK_PATH ON)
