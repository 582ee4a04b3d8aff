#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "rapidiff/physics/bin.hpp"

namespace rapidiff::data {

/// A symmetric matrix with a positive diagonal.
struct Covariance {
  std::size_t size = 0;
  std::vector<double> values;  ///< row-major
  std::vector<physics::Interval>
      bins;                          ///< of each row, in order of first appearance; empty for a bare matrix
  std::vector<std::string> notes{};  ///< as Table::notes
};

/// Reads a square matrix, with or without labels, or a table whose two axes run over the same bins (one
/// triangle is enough).
/// `table` chooses as in ReadOptions. Throws InputError.
[[nodiscard]] Covariance read_covariance(std::string_view bytes, const std::string& file,
                                         const std::string& table = {});

}  // namespace rapidiff::data
