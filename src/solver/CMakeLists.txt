rapidiff_layer(solver PUBLIC rapidiff::numerics PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen>)
