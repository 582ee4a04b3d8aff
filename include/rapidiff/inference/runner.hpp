#pragma once

#include <functional>
#include <span>
#include <vector>

#include "rapidiff/inference/problem.hpp"

// Profiles, contours, the bootstrap and MCMC split their work into pure tasks. A plan describes a list of
// such tasks in plain numbers, so that another process can compute them and a checkpoint can keep them.
namespace rapidiff::inference {

/// Computes task i of one plan. Several threads may call it at once.
using Task = std::function<std::vector<double>(std::size_t)>;

/// The tasks of `plan`. They keep their own copy of the problem.
[[nodiscard]] Task prepare_tasks(const Problem& problem, std::span<const double> plan);

/// Returns the results of tasks 0 ... count - 1 of a plan, wherever it computes them.
using Runner =
    std::function<std::vector<std::vector<double>>(const std::vector<double>& plan, std::size_t count)>;

/// Runs the tasks in the calling thread. `problem` must outlive the runner.
[[nodiscard]] Runner serial_runner(const Problem& problem);

}  // namespace rapidiff::inference
