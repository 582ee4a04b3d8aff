#pragma once

#include <span>

#include "job/likelihood/fit_group.hpp"

namespace rapidiff::job {

/// Writes the chi2 and the pulls of each data set, and each collision's chi2 and ndf, from the model values
/// in `results`. Unless the fit is joint, a collision also gets a p-value and an AIC. /joint gets these
/// figures if a fit has made that group, or if fitted data have common errors. A free parameter counts only
/// if the fitted data depend on it.
void write_goodness(const Job& job, const ParameterMap& map, std::span<const double> unknowns,
                    Results& results, const Warn& warn);

}  // namespace rapidiff::job
