#include "archive/hdf5.hpp"

#include <string>

namespace rapidiff::archive {
namespace {

/// It points into the library's error stack, and so lasts until the next call.
H5E_error2_t innermost_error() {
  H5E_error2_t innermost{};
  const auto keep_first = [](unsigned depth, const H5E_error2_t* error, void* kept) -> herr_t {
    if (depth == 0) *static_cast<H5E_error2_t*>(kept) = *error;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_first, &innermost);
  return innermost;
}

std::string innermost_cause() {
  const char* description = innermost_error().desc;
  const std::string cause = description != nullptr ? description : "";
  return "HDF5: " + cause.substr(0, cause.find('\n'));
}

}  // namespace

Hdf5Error::Hdf5Error()
    : std::runtime_error(innermost_cause()), not_found(innermost_error().min_num == H5E_NOTFOUND) {}

void prepare_hdf5() {
  H5dont_atexit();  // its clean-up prints, or crashes, after some damaged files; all our files are closed
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

hid_t new_text_type() {
  const hid_t type = checked(H5Tcopy(H5T_C_S1));
  H5Tset_size(type, H5T_VARIABLE);
  H5Tset_cset(type, H5T_CSET_UTF8);
  return type;
}

hobj_ref_t address_of(hid_t file, const std::string& path) {
  hobj_ref_t address{};
  checked(H5Rcreate(&address, file, path.c_str(), H5R_OBJECT, -1));
  return address;
}

}  // namespace rapidiff::archive
