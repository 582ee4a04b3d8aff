# NLopt's own CMake package names its target differently from build to build; its C library is always there.
find_path(NLOPT_INCLUDE_DIR nlopt.h REQUIRED)
find_library(NLOPT_LIBRARY NAMES nlopt nlopt_cxx REQUIRED)

rapidiff_layer(inference PRIVATE Boost::boost Eigen3::Eigen ${NLOPT_LIBRARY})
target_include_directories(rapidiff_inference SYSTEM PRIVATE ${NLOPT_INCLUDE_DIR})
