#include <malloc.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>

#include "cli/portable_libm.hpp"
#include "cli/program/program.hpp"
#include "cli/program/terminal.hpp"
#include "cluster/team.hpp"

static void restart_with_portable_libm(char** argv) {
  const std::string tunables = rapidiff::cli::tunables_for_portable_libm();
  if (tunables.empty()) return;
  setenv("GLIBC_TUNABLES", tunables.c_str(), 1);
  std::error_code unknown;
  execv(std::filesystem::read_symlink("/proc/self/exe", unknown).c_str(), argv);
  rapidiff::cli::print_warning(
      "the last bits may differ from those of a node without FMA; set GLIBC_TUNABLES=" + tunables);
}

int main(int argc, char** argv) {
  restart_with_portable_libm(argv);
#ifdef __GLIBC__
  // Freed blocks of a few MB stay with the process: faulting their pages in again costs more than filling
  // them.
  mallopt(M_MMAP_THRESHOLD, 16 << 20);
  mallopt(M_TRIM_THRESHOLD, 32 << 20);
#endif
  const int status = rapidiff::cli::run_program({argv + 1, argv + argc});
  // After a failure or a stop, tasks may still be running, and must not see static objects destroyed.
  // Otherwise exit handlers must run: MPICH signs off in one, or its launcher kills the other ranks.
  if (!rapidiff::cluster::await_abandoned_tasks()) std::_Exit(status);
  return status;
}
