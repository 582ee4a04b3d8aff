find_package(Threads REQUIRED)

rapidiff_layer(cluster WITHOUT mpi
  PUBLIC rapidiff::job
  PRIVATE fmt::fmt OpenMP::OpenMP_CXX Threads::Threads
  TEST rapidiff::mpi OpenMP::OpenMP_CXX)

if(RAPIDIFF_PROGRAM)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI 3.0 REQUIRED COMPONENTS CXX)
  file(GLOB sources CONFIGURE_DEPENDS mpi/*.cpp)
  rapidiff_library(mpi ${sources} PUBLIC rapidiff::cluster PRIVATE fmt::fmt MPI::MPI_CXX OpenMP::OpenMP_CXX)
endif()
