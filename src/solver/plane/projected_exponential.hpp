#pragma once

#include <Eigen/Core>
#include <vector>

namespace rapidiff::solver::plane {

/// The first column of exp(-ratio (Z^-1 - 1)) for a small matrix Z, which need not be invertible. The columns
/// after it hold its derivative along each of `changes`.
[[nodiscard]] Eigen::MatrixXd projected_exponential(Eigen::MatrixXd Z, std::vector<Eigen::MatrixXd> changes,
                                                    double ratio);

}  // namespace rapidiff::solver::plane
