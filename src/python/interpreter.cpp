#include "python/interpreter.hpp"

#include <omp.h>
#include <unistd.h>

#include <system_error>
#include <thread>

#include "cluster/clock.hpp"
#include "cluster/placement.hpp"
#include "cluster/team.hpp"
#include "rapidiff/data/input_error.hpp"
#include "rapidiff/job/interruption.hpp"

namespace rapidiff::python {
namespace {

// The interpreter's lock guards these.
int open_calls = 0;
std::thread::id exiting_thread;

void await_open_calls() {
  exiting_thread = std::this_thread::get_id();
  for (bool is_quiet = false; !is_quiet;) {
    is_quiet = open_calls == 0;
    const py::gil_scoped_release unlocked;
    if (!is_quiet) std::this_thread::sleep_for(cluster::busy_pause);
    is_quiet = is_quiet && cluster::await_abandoned_tasks();
  }
}

void raise_input_error(const std::exception& error) {
  PyErr_SetObject(py::module_::import("rapidiff.errors").attr("InputError").ptr(), text(error.what()).ptr());
}

void translate(std::exception_ptr thrown) {  // NOLINT(performance-unnecessary-value-param): pybind11's type
  try {
    if (thrown) std::rethrow_exception(thrown);
  } catch (const py::builtin_exception&) {
    throw;
  } catch (const data::InputError& error) {
    raise_input_error(error);
  } catch (const std::invalid_argument& error) {
    raise_input_error(error);
  } catch (const std::system_error& error) {
    PyErr_SetObject(PyExc_OSError, py::make_tuple(error.code().value(), text(error.what())).ptr());
  } catch (const std::runtime_error& error) {
    PyErr_SetObject(PyExc_RuntimeError, text(error.what()).ptr());
  }
}

}  // namespace

py::str text(std::string_view bytes) {
  PyObject* decoded = PyUnicode_DecodeUTF8(bytes.data(), std::ssize(bytes), "replace");
  if (decoded == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::str>(decoded);
}

py::list texts(const std::vector<std::string>& lines) {
  py::list list;
  for (const std::string& line : lines) list.append(text(line));
  return list;
}

OpenCall::OpenCall() {
  refuse_at_exit();
  ++open_calls;
}

OpenCall::~OpenCall() { --open_calls; }

int OpenCall::count() { return open_calls; }

void OpenCall::refuse_at_exit() {
  if (exiting_thread == std::thread::id() || exiting_thread == std::this_thread::get_id()) return;
  PyErr_SetNone(PyExc_SystemExit);
  throw py::error_already_set();
}

void run_unlocked(const std::function<void()>& work, const std::function<void()>& attend) {
  constexpr double seconds_between_looks = 0.04;
  const OpenCall call;
  struct {
    cluster::Stopwatch since_look;
    std::exception_ptr raised;
  } state;
  const job::StopCheck check([&state, &attend] {
    if (state.raised || state.since_look.seconds() < seconds_between_looks) return state.raised != nullptr;
    const py::gil_scoped_acquire locked;
    try {
      OpenCall::refuse_at_exit();
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      if (attend) attend();
    } catch (const std::exception&) {
      state.raised = std::current_exception();
    }
    state.since_look.restart();
    return state.raised != nullptr;
  });
  try {
    const py::gil_scoped_release unlocked;
    work();
  } catch (const job::Interrupted&) {
    std::rethrow_exception(state.raised);
  }
}

ThreadLimit::ThreadLimit(int threads) : before_(omp_get_max_threads()) { omp_set_num_threads(threads); }

ThreadLimit::~ThreadLimit() { omp_set_num_threads(before_); }

int default_threads() {
  const cluster::Surroundings here = cluster::look_around();
  return cluster::place(here, {&here, 1}).threads;
}

void join_interpreter() {
  py::register_local_exception_translator(translate);
  // A forked child has none of the threads that the counts stand for.
  py::module_::import("atexit").attr("register")(py::cpp_function([process = getpid()] {
    if (getpid() == process) await_open_calls();
  }));
  // GCC's OpenMP would wait in the child for the threads that it kept in the parent.
  py::module_::import("os").attr("register_at_fork")(
      py::arg("before") = py::cpp_function([] { omp_pause_resource_all(omp_pause_soft); }));
}

}  // namespace rapidiff::python
