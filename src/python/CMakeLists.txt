# The package rapidiff: the Python sources, the ready configs, and the compiled rapidiff._core.
set(package ${PROJECT_BINARY_DIR}/python/rapidiff)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
Python_add_library(rapidiff_module MODULE WITH_SOABI ${sources})
rapidiff_compile_settings(rapidiff_module)
target_include_directories(rapidiff_module PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(rapidiff_module PRIVATE rapidiff::cli pybind11::headers fmt::fmt OpenMP::OpenMP_CXX)
# No other module's symbols stand in for ours, nor ours for theirs.
target_link_options(rapidiff_module PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(rapidiff_module PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package} CXX_VISIBILITY_PRESET hidden INSTALL_RPATH_USE_LINK_PATH ON)

add_custom_target(rapidiff_python ALL
  COMMAND ${CMAKE_COMMAND} -E copy_directory ${PROJECT_SOURCE_DIR}/python ${PROJECT_BINARY_DIR}/python
  COMMAND ${CMAKE_COMMAND} -E copy_directory ${PROJECT_SOURCE_DIR}/configs ${package}/configs
  COMMENT "Copying the Python package"
  VERBATIM)
add_dependencies(rapidiff_python rapidiff_module)

if(SKBUILD)
  install(CODE "set(site_packages .)")
elseif(RAPIDIFF_INSTALL)
  # The prefix is known only then.
  install(CODE "execute_process(
    COMMAND [[${Python_EXECUTABLE}]] [[${PROJECT_SOURCE_DIR}/cmake/site_packages.py]] \"\${CMAKE_INSTALL_PREFIX}\"
    OUTPUT_VARIABLE site_packages OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)")
else()
  return()
endif()
install(DIRECTORY ${PROJECT_SOURCE_DIR}/python/ DESTINATION \${site_packages} PATTERN __pycache__ EXCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/configs DESTINATION \${site_packages}/rapidiff PATTERN *.h5* EXCLUDE)
install(TARGETS rapidiff_module DESTINATION \${site_packages}/rapidiff)
