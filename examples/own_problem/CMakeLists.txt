cmake_minimum_required(VERSION 3.21)
project(own_problem CXX)

# An installed rapidiff, or with -DRAPIDIFF_URL=<git URL> one that is fetched and built along.
if(RAPIDIFF_URL)
  set(RAPIDIFF_TAG main CACHE STRING "The branch, tag or commit to fetch")
  include(FetchContent)
  FetchContent_Declare(rapidiff GIT_REPOSITORY ${RAPIDIFF_URL} GIT_TAG ${RAPIDIFF_TAG})
  FetchContent_MakeAvailable(rapidiff)
else()
  find_package(rapidiff 1.0 REQUIRED)
endif()

add_executable(own_problem main.cpp)
target_link_libraries(own_problem PRIVATE rapidiff::solver)
