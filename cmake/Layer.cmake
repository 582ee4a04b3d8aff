# Settings that every target of the project shares.
function(rapidiff_compile_settings target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wno-psabi -fno-math-errno -fno-trapping-math)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 13)
    # It takes every lookup by a temporary key, such as numbers(results, "/x"), for a reference into that key.
    target_compile_options(${target} PRIVATE -Wno-dangling-reference)
  endif()
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_UNITY_BUILD)
    # It takes the sources of a batch for headers.
    target_compile_options(${target} PRIVATE -Wno-subobject-linkage)
  endif()
  # Eigen would otherwise pick its summation order from the thread count and the node's cache sizes.
  target_compile_definitions(${target} PRIVATE EIGEN_DONT_PARALLELIZE EIGEN_NO_CPUID)
endfunction()

# rapidiff_library(<name> <sources>... [PUBLIC libs...] [PRIVATE libs...])
function(rapidiff_library name)
  cmake_parse_arguments(LINK "" "" "PUBLIC;PRIVATE" ${ARGN})
  add_library(rapidiff_${name} STATIC ${LINK_UNPARSED_ARGUMENTS})
  add_library(rapidiff::${name} ALIAS rapidiff_${name})
  set_target_properties(rapidiff_${name} PROPERTIES EXPORT_NAME ${name} POSITION_INDEPENDENT_CODE ON)
  # The tuned kernels inline all that they see, so they must see the same in every build.
  foreach(source IN LISTS LINK_UNPARSED_ARGUMENTS)
    file(STRINGS ${source} kernels REGEX "lanes[.]hpp|vectorised[(]|for_each_node[(]|gnu::target")
    if(kernels)
      set_source_files_properties(${source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
    endif()
  endforeach()
  set_target_properties(rapidiff_${name} PROPERTIES UNITY_BUILD_BATCH_SIZE 16)
  rapidiff_compile_settings(rapidiff_${name})
  target_compile_options(rapidiff_${name} PRIVATE -fno-semantic-interposition)
  target_include_directories(rapidiff_${name}
    PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
    PRIVATE ${PROJECT_SOURCE_DIR}/src)
  target_link_libraries(rapidiff_${name} PUBLIC ${LINK_PUBLIC} PRIVATE ${LINK_PRIVATE})
endfunction()

# rapidiff_layer(<name> [WITHOUT subfolder] [PUBLIC libs...] [PRIVATE libs...] [TEST libs...])
# Builds src/<name> as the library rapidiff::<name>, and tests/<name> as the program test_<name>.
function(rapidiff_layer name)
  cmake_parse_arguments(LINK "" "WITHOUT" "PUBLIC;PRIVATE;TEST" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
  list(FILTER sources EXCLUDE REGEX "^${LINK_WITHOUT}/")
  rapidiff_library(${name} ${sources} PUBLIC ${LINK_PUBLIC} PRIVATE ${LINK_PRIVATE})

  file(GLOB_RECURSE tests CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/tests/${name}/*.cpp)
  if(RAPIDIFF_TESTS AND tests)
    add_executable(test_${name} ${tests})
    rapidiff_compile_settings(test_${name})
    # Tests spend their time in the library, so optimising them hard only slows the build.
    target_compile_options(test_${name} PRIVATE -O1)
    target_include_directories(test_${name} PRIVATE ${PROJECT_SOURCE_DIR}/src ${PROJECT_SOURCE_DIR}/tests)
    target_compile_definitions(test_${name} PRIVATE RAPIDIFF_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
    target_link_libraries(test_${name} PRIVATE rapidiff_${name} ${LINK_TEST} GTest::gmock GTest::gtest_main)
    gtest_discover_tests(test_${name} DISCOVERY_MODE PRE_TEST PROPERTIES LABELS ${name} TIMEOUT 300)
  endif()
endfunction()
