#pragma once

#include <cstdint>

#include "archive/reader_process.hpp"

namespace rapidiff::archive {

/// A message of the reader is one of these, a path, and a text.
enum class Finding : std::uint64_t {
  begun,        ///< the reader turns to this path, which is to blame if it dies
  version,      ///< the text is the number
  values,       ///< the text is from encode_array()
  attributes,   ///< the text holds each name, and its value from encode_array()
  checked,      ///< the item matches its checksums
  lost_scales,  ///< the dataset is not attached to its axes
  damage,       ///< the text says what is hurt
};

/// Reads the process's file, checks it, and sends all that it finds.
void send_findings(ReaderProcess& process);

}  // namespace rapidiff::archive
