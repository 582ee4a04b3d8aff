# Defines rapidiff::numerics, rapidiff::solver and rapidiff::physics.
include(CMakeFindDependencyMacro)
find_dependency(OpenMP COMPONENTS CXX)
include(${CMAKE_CURRENT_LIST_DIR}/rapidiff-targets.cmake)
