#include "archive/hdf5.hpp"

#include <cstdlib>
#include <string>

namespace rapidiff::archive {
namespace {

std::string innermost_cause() {
  std::string cause;
  const auto keep_first = [](unsigned depth, const H5E_error2_t* error, void* text) -> herr_t {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_first, &cause);
  return "HDF5: " + cause.substr(0, cause.find('\n'));
}

}  // namespace

Hdf5Error::Hdf5Error() : std::runtime_error(innermost_cause()) {}

void prepare_hdf5() {
  // An archive is only ever replaced, never changed, so there is nothing for a lock to guard. The variable
  // is the one switch that all versions of the library have; the newer ones read it only as they start.
  setenv("HDF5_USE_FILE_LOCKING", "FALSE", 1);
  H5dont_atexit();  // its clean-up prints, or crashes, after some damaged files; all our files are closed
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

hid_t new_text_type() {
  const hid_t type = checked(H5Tcopy(H5T_C_S1));
  H5Tset_size(type, H5T_VARIABLE);
  H5Tset_cset(type, H5T_CSET_UTF8);
  return type;
}

}  // namespace rapidiff::archive
