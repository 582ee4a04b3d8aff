#pragma once

// The parts of rapidiff._core. python/rapidiff/_core.pyi describes them, and the package makes them pleasant.

#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <memory>

#include "python/interpreter.hpp"
#include "rapidiff/job/results.hpp"

namespace rapidiff::python {

using Numbers = py::array_t<double, py::array::c_style | py::array::forcecast>;
using SharedResults = std::shared_ptr<job::Results>;

void bind_results(py::module_& core);
void bind_jobs(py::module_& core);
void bind_likelihood(py::module_& core);
void bind_tables(py::module_& core);
void bind_solver(py::module_& core);

}  // namespace rapidiff::python
