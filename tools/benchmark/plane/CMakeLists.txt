# The program that tools/benchmark/two_dimensions.py runs.
add_executable(benchmark_plane plane.cpp)
rapidiff_compile_settings(benchmark_plane)
target_link_libraries(benchmark_plane PRIVATE rapidiff::physics Eigen3::Eigen)
set_target_properties(benchmark_plane PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
