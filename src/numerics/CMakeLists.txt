find_library(SLEEF_LIBRARY sleef REQUIRED)
rapidiff_layer(numerics
  PUBLIC OpenMP::OpenMP_CXX
  PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen> $<BUILD_INTERFACE:Boost::boost> ${SLEEF_LIBRARY})
