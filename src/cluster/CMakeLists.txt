set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI 3.0 REQUIRED COMPONENTS CXX)
find_package(Threads REQUIRED)

rapidiff_layer(cluster
  PUBLIC rapidiff::job
  PRIVATE fmt::fmt MPI::MPI_CXX OpenMP::OpenMP_CXX Threads::Threads
  TEST OpenMP::OpenMP_CXX)
