#pragma once

#include <cstddef>
#include <span>

// Products of short, wide, row-major matrices whose rows are functions on a grid of `nodes` points, a
// multiple of 8. Unlike Eigen's, they choose their instructions at run time. Idle threads share large ones.

namespace rapidiff::numerics {

/// out[m] = sum_k coefficients[m][k] rows[k].
void combine_rows(std::span<const double> coefficients, std::span<const double> rows, std::size_t nodes,
                  std::span<double> out);

/// out[m] = sum_i rows[m][i] weight[i].
void dot_rows(std::span<const double> rows, std::span<const double> weight, std::span<double> out);

/// out[m][l] = sum_i rows[m][i] weight[i] rows[l][i]. Only the lower triangle, l <= m, is sure to be set.
void weighted_gram(std::span<const double> rows, std::span<const double> weight, std::span<double> out);

}  // namespace rapidiff::numerics
