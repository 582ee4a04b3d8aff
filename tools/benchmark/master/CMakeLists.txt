# The programs that tools/benchmark/many_ranks.py and scans.py run.
foreach(name cost scan simulation)
  add_executable(benchmark_master_${name} ${name}.cpp)
  rapidiff_compile_settings(benchmark_master_${name})
  target_include_directories(benchmark_master_${name} PRIVATE ${PROJECT_SOURCE_DIR}/src ${PROJECT_SOURCE_DIR}/tests)
  target_link_libraries(benchmark_master_${name} PRIVATE rapidiff::archive rapidiff::mpi)
  set_target_properties(benchmark_master_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endforeach()
