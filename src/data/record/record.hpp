#pragma once

#include "data/reader.hpp"
#include "data/record/archive.hpp"

namespace rapidiff::data {

/// Reads HEPData's "Download all": the tables that submission.yaml lists, in its order, or else every file.
void read_record(const std::vector<Entry>& entries, Reader& reader);

}  // namespace rapidiff::data
