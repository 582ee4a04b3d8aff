#include "rapidiff/job/likelihood.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <atomic>
#include <cmath>

#include "python/bindings.hpp"
#include "rapidiff/data/input_error.hpp"
#include "rapidiff/job/interruption.hpp"

namespace rapidiff::python {
namespace {

using job::Likelihood;
using Shape = std::vector<py::ssize_t>;

/// A checked copy of x, which another thread might change once the lock is released.
struct Points {
  Points(const Likelihood& likelihood, const Numbers& x)
      : width(likelihood.parameters().size()),
        values(x.data(), x.data() + x.size()),
        shape(x.shape(), x.shape() + x.ndim()) {
    if (shape.empty() || shape.size() > 2 || shape.back() != static_cast<py::ssize_t>(width)) {
      throw data::InputError(
          fmt::format("x has the shape ({1}{2}), but the job has {0} free parameters; give ({0},) or "
                      "(points, {0}), in the order of job.names",
                      width, fmt::join(shape, ", "), shape.size() == 1 ? "," : ""));
    }
    shape.pop_back();
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (std::isfinite(values[i])) continue;
      throw data::InputError(fmt::format("{}{} is {}; give a finite number",
                                         shape.empty() ? "" : fmt::format("in row {} of x, ", i / width),
                                         likelihood.parameters()[i % width].name, values[i]));
    }
  }

  [[nodiscard]] std::size_t count() const { return shape.empty() ? 1 : shape.front(); }
  [[nodiscard]] std::span<const double> row(std::size_t n) const {
    return std::span(values).subspan(n * width, width);
  }

  std::size_t width;
  std::vector<double> values;
  Shape shape;  ///< without the last axis
};

/// One point keeps all threads for the loops inside it.
void for_each_point(std::size_t count, const std::function<void(std::size_t)>& compute) {
  if (count == 1) return compute(0);
  std::atomic<bool> has_failed = false;
  std::exception_ptr failure;
#pragma omp parallel num_threads(default_threads())
  {
    const ThreadLimit alone(1);
#pragma omp for schedule(dynamic)
    for (std::size_t n = 0; n < count; ++n) {
      try {
        if (has_failed) continue;
        job::stop_if_asked();
        compute(n);
      } catch (...) {
        if (!has_failed.exchange(true)) failure = std::current_exception();
      }
    }
  }
  if (failure) std::rethrow_exception(failure);
}

/// `each` is the shape of one point's result. The second item is the first point at which that is not finite.
template <class Compute>
py::tuple evaluate(const Likelihood& likelihood, const Numbers& x, const std::vector<std::size_t>& each,
                   const Compute& compute) {
  const Points points(likelihood, x);
  Shape shape = points.shape;
  shape.insert(shape.end(), each.begin(), each.end());
  py::array_t<double> results(shape);
  const std::span<double> all(results.mutable_data(), results.size());
  const std::size_t size = all.size() / std::max<std::size_t>(points.count(), 1);
  run_unlocked([&] {
    for_each_point(points.count(), [&](std::size_t n) {
      std::invoke(compute, likelihood, points.row(n), all.subspan(n * size, size));
    });
  });
  const auto lost = std::ranges::find_if(all, [](double value) { return !std::isfinite(value); });
  return py::make_tuple(results,
                        lost == all.end() ? py::object(py::none()) : py::int_((lost - all.begin()) / size));
}

void chi2_into(const Likelihood& likelihood, std::span<const double> x, std::span<double> out) {
  out.front() = likelihood.chi2(x);
}

py::list parameters_of(const Likelihood& likelihood) {
  py::list rows;
  for (const auto& [name, free] : likelihood.parameters())
    rows.append(py::make_tuple(text(name), free.min, free.max, free.initial()));
  return rows;
}

}  // namespace

void bind_likelihood(py::module_& core) {
  py::class_<Likelihood>(core, "Likelihood")
      .def(py::init([](const std::shared_ptr<job::Job>& job) { return std::make_unique<Likelihood>(job); }),
           py::arg("job").none(false))
      .def("parameters", parameters_of)
      .def("has_diverged", &Likelihood::has_diverged)
      .def("chi2", [](const Likelihood& self, const Numbers& x) { return evaluate(self, x, {}, chi2_into); })
      .def("residuals",
           [](const Likelihood& self, const Numbers& x) {
             return evaluate(self, x, {self.residual_count()}, &Likelihood::residuals);
           })
      .def("jacobian",
           [](const Likelihood& self, const Numbers& x) {
             return evaluate(self, x, {self.residual_count(), self.parameters().size()},
                             &Likelihood::jacobian);
           })
      .def("yields",
           [](const Likelihood& self, const Numbers& x) {
             return evaluate(self, x, {self.bin_count()}, &Likelihood::yields);
           })
      .def("fault", [](const Likelihood& self, const Numbers& x, std::size_t row) {
        const Points points(self, x);
        if (row >= points.count()) throw py::index_error();
        return text(self.fault(points.row(row)));
      });
}

}  // namespace rapidiff::python
