find_package(OpenSSL REQUIRED COMPONENTS Crypto)
find_package(ZLIB REQUIRED)
find_package(LibArchive REQUIRED)
# libyaml streams, so that a limit stops it at once; yaml-cpp first scans a whole flow collection into memory.
find_path(LIBYAML_INCLUDE_DIR yaml.h REQUIRED)
find_library(LIBYAML_LIBRARY yaml REQUIRED)

rapidiff_layer(data
  PRIVATE fmt::fmt yaml-cpp::yaml-cpp ${LIBYAML_LIBRARY} OpenSSL::Crypto ZLIB::ZLIB LibArchive::LibArchive
  TEST fmt::fmt yaml-cpp::yaml-cpp ZLIB::ZLIB LibArchive::LibArchive)
target_include_directories(rapidiff_data SYSTEM PRIVATE ${LIBYAML_INCLUDE_DIR})
# GCC 12 sees overlapping copies in std::string where there are none (its bug 105329).
target_compile_options(rapidiff_data PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
