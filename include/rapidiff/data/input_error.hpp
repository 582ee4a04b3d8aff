#pragma once

#include <stdexcept>

namespace rapidiff::data {

/// A fault in what the user gave us. Its text has one line for each fault: "file:line: cause; remedy".
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace rapidiff::data
