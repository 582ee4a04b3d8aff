find_package(HDF5 1.10.2 REQUIRED COMPONENTS C)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)

rapidiff_layer(archive
  PUBLIC rapidiff::cluster
  PRIVATE fmt::fmt HDF5::HDF5 Threads::Threads ZLIB::ZLIB)
