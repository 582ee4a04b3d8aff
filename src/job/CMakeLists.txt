rapidiff_layer(job
  PUBLIC rapidiff::physics rapidiff::data
  PRIVATE rapidiff::inference Eigen3::Eigen fmt::fmt yaml-cpp::yaml-cpp
  TEST rapidiff::inference fmt::fmt)
# GCC 12 sees overlapping copies in plain std::string code that has none.
target_compile_options(rapidiff_job PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
