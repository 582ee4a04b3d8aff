#pragma once

#include <hdf5.h>

#include <stdexcept>
#include <string>

namespace rapidiff::archive {

/// A failed call, with the innermost cause that the library gives.
class Hdf5Error : public std::runtime_error {
 public:
  Hdf5Error();

  bool not_found;  ///< the cause is a name that the file does not have
};

/// Every HDF5 call reports failure by a negative result.
template <class Result>
Result checked(Result result) {
  if (result < 0) throw Hdf5Error();
  return result;
}

/// Owns an identifier of any kind.
class Handle {
 public:
  explicit Handle(hid_t id) : id_(checked(id)) {}
  ~Handle() { H5Idec_ref(id_); }
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;

  operator hid_t() const { return id_; }

 private:
  hid_t id_;
};

/// Comes before any other call. Stops the library from printing its error stack.
void prepare_hdf5();

/// A new identifier for text of any length in UTF-8, which h5py reads as str.
[[nodiscard]] hid_t new_text_type();

/// The place of an object in its file, which is the same under all of its names.
[[nodiscard]] hobj_ref_t address_of(hid_t file, const std::string& path);

/// Where a finished archive keeps its tasks for --resume. A scan has them below, for each point.
constexpr const char* tasks_path = "/tasks";

[[nodiscard]] inline bool holds_tasks(const std::string& path) { return (path + "/").starts_with("/tasks/"); }

}  // namespace rapidiff::archive
