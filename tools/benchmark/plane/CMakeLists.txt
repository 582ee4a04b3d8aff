# The program that tools/benchmark/two_dimensions.py runs.
add_executable(benchmark_plane plane.cpp)
rapidiff_compile_settings(benchmark_plane)
target_include_directories(benchmark_plane PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(benchmark_plane PRIVATE rapidiff::physics)
set_target_properties(benchmark_plane PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
