# The platforms that rapidiff supports, as docs/install.md lists them, and where it looks for libraries.
option(RAPIDIFF_ALLOW_UNSUPPORTED "Only warn of a system, processor, compiler or Eigen that is not supported" OFF)

function(rapidiff_refuse found supported)
  set(fault "rapidiff does not support ${found}; it needs ${supported}.")
  if(RAPIDIFF_ALLOW_UNSUPPORTED)
    message(WARNING "${fault} Run the tests before you trust its results.")
  else()
    message(FATAL_ERROR "${fault} See docs/install.md, or try it anyway with -DRAPIDIFF_ALLOW_UNSUPPORTED=ON.")
  endif()
endfunction()

if(NOT CMAKE_SYSTEM_NAME STREQUAL "Linux")
  rapidiff_refuse("the operating system ${CMAKE_SYSTEM_NAME}" "Linux")
endif()
if(NOT CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64" OR NOT CMAKE_SIZEOF_VOID_P EQUAL 8)
  math(EXPR bits "8 * ${CMAKE_SIZEOF_VOID_P}")
  rapidiff_refuse("the processor ${CMAKE_SYSTEM_PROCESSOR} with ${bits} bits" "x86_64 with 64 bits")
endif()

# The kernels are written in the vector extensions of these two.
set(oldest_GNU 11)
set(oldest_Clang 14)
set(oldest ${oldest_${CMAKE_CXX_COMPILER_ID}})
if(NOT oldest OR CMAKE_CXX_COMPILER_VERSION VERSION_LESS oldest)
  rapidiff_refuse("the compiler ${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION} (${CMAKE_CXX_COMPILER})"
    "GCC ${oldest_GNU}, Clang ${oldest_Clang}, or a later version of either")
endif()

# A conda environment's compiler brings its own C library, which the system's libraries do not fit.
set(conda_prefix "$ENV{CONDA_PREFIX}")
cmake_path(IS_PREFIX conda_prefix "${CMAKE_CXX_COMPILER}" NORMALIZE compiler_is_from_conda)
if(conda_prefix AND compiler_is_from_conda)
  list(APPEND CMAKE_PREFIX_PATH "${conda_prefix}")
endif()
