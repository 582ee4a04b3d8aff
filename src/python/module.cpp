#include "cli/build_info.hpp"
#include "cli/portable_libm.hpp"
#include "cli/work.hpp"
#include "python/bindings.hpp"
#include "rapidiff/archive/archive.hpp"

PYBIND11_MODULE(_core, core) {
  using namespace rapidiff;
  core.attr("version") = cli::build_info.version;
  core.def("instruction_set", cli::instruction_set);
  core.def("tunables_for_portable_libm", cli::tunables_for_portable_libm);
  core.def("set_reader_command", archive::set_reader_command);
  core.def("open_calls", python::OpenCall::count);
  python::join_interpreter();
  python::bind_results(core);
  python::bind_jobs(core);
  python::bind_likelihood(core);
  python::bind_tables(core);
  python::bind_solver(core);
}
