#pragma once

#include <string>

#include "archive/hdf5.hpp"
#include "rapidiff/job/results.hpp"

namespace rapidiff::archive {

/// Attaches to each dataset in the file the datasets that its attribute "axes" names.
void attach_scales(hid_t file, const job::Results& results);

/// Whether the dataset at `path`, which has these attributes, is still attached to all of its axes.
[[nodiscard]] bool has_its_scales(hid_t file, hid_t dataset, const std::string& path,
                                  const job::Attributes& attributes);

}  // namespace rapidiff::archive
