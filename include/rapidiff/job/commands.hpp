#pragma once

#include <string>
#include <vector>

#include "rapidiff/job/job.hpp"
#include "rapidiff/job/results.hpp"
#include "rapidiff/job/tasks.hpp"

namespace rapidiff::job {

// A command's results are a whole archive but for the root's attributes and /timings.

/// Describes the collisions, their data and the tasks of each command, as text. Computes nothing.
[[nodiscard]] std::string check(const Job& job, const Warn& warn = {});

/// The model at the config's values.
[[nodiscard]] Results solve(const Job& job, Executor& executor, const Warn& warn);

/// The model at the values of an earlier fit, whose archive is called `fit_path` in messages.
[[nodiscard]] Results solve_from(const Job& job, const Results& fit, const std::string& fit_path,
                                 Executor& executor, const Warn& warn);

/// Eigenvalues, coefficients and errors of both methods against their resolution.
[[nodiscard]] Results converge(const Job& job, Executor& executor, const Warn& warn);

/// The same at the values of an earlier fit.
[[nodiscard]] Results converge_from(const Job& job, const Results& fit, const std::string& fit_path,
                                    Executor& executor, const Warn& warn);

/// Which quantities of a convergence study have converged, as text; empty for other results.
[[nodiscard]] std::string convergence_report(const Results& results);

/// The multi-start fit, its uncertainties and its predictions.
[[nodiscard]] Results fit(const Job& job, Executor& executor, const Warn& warn);

/// The collisions and their data sets as an archive has them, without the model.
[[nodiscard]] Results measurements_of(const Job& job);

/// One line for each data set whose bins, values or errors an archive of the same inputs holds otherwise, as
/// it does where its release misread the file.
[[nodiscard]] std::vector<std::string> data_read_otherwise(const Job& job, const Results& archive);

/// Computes the tasks of any command. `job` must outlive the factory and its tasks.
[[nodiscard]] TaskFactory task_factory(const Job& job);

}  // namespace rapidiff::job
