#include <cmath>

#include "python/bindings.hpp"
#include "rapidiff/solver/solve.hpp"

namespace rapidiff::python {
namespace {

numerics::GridSampler sampler_of(const py::function& function) {
  return [&function](std::span<const double> y, std::span<double> values) {
    OpenCall::refuse_at_exit();
    const Numbers result(function(py::array_t<double>(std::ssize(y), y.data())));
    if (result.size() != std::ssize(y))
      throw std::invalid_argument("a function must give one value for each y");
    std::copy_n(result.data(), values.size(), values.begin());
  };
}

solver::Solution evolve(const py::function& initial, const py::function& potential,
                        const py::function& diffusivity, double lo, double hi, double time,
                        std::vector<double> breaks, double tolerance) {
  const OpenCall call;
  return solver::solve_sampled(
      {sampler_of(initial), sampler_of(potential), sampler_of(diffusivity), lo, hi, time, std::move(breaks)},
      tolerance);
}

py::array_t<double> values_at(const solver::Solution& solution, const Numbers& y) {
  py::array_t<double> values(y.size());
  std::transform(y.data(), y.data() + y.size(), values.mutable_data(),
                 [&](double at) { return std::isnan(at) ? at : solution.f(at); });
  return values;
}

using SolutionState = std::tuple<std::vector<double>, std::vector<double>, double, bool>;

SolutionState state_of(const solver::Solution& solution) {
  const auto& [grid, values] = solution.f;
  return {grid.edges(), {values.begin(), values.end()}, solution.error, solution.tolerance_met};
}

solver::Solution solution_of(const SolutionState& state) {
  const auto& [edges, values, error, tolerance_met] = state;
  return {{numerics::PanelGrid(edges), {values.begin(), values.end()}}, error, tolerance_met};
}

}  // namespace

void bind_solver(py::module_& core) {
  using solver::Solution;
  py::class_<Solution>(core, "Solution")
      .def(py::pickle(&state_of, &solution_of))
      .def("values", values_at)
      .def_readonly("error", &Solution::error)
      .def_readonly("tolerance_met", &Solution::tolerance_met);
  core.def("evolve", evolve);
}

}  // namespace rapidiff::python
