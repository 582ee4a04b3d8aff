#pragma once

#include <cstddef>

namespace rapidiff::numerics {

/// Part of a row-major matrix.
template <class Number>
struct Block {
  Number* first;
  std::size_t stride;  ///< from one row to the next
};

/// The left factor of a product. Its entries are read one at a time, so it may be a transpose.
struct Coefficients {
  const double* first;
  std::size_t row_step;
  std::size_t column_step = 1;
};

struct ProductSize {
  std::size_t rows;
  std::size_t inner;
  std::size_t columns;  ///< the rows of b and c are used up to the next multiple of the number of lanes
};

enum class Into { replace, add, subtract };

/// c = a b, c += a b or c -= a b, on the calling thread. Made for blocks that fit the cache.
void multiply(ProductSize size, Coefficients a, Block<const double> b, Block<double> c,
              Into into = Into::replace);

}  // namespace rapidiff::numerics
