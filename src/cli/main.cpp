#include <malloc.h>

#include <cstdlib>

#include "cli/portable_libm.hpp"
#include "cli/program.hpp"
#include "cluster/team.hpp"

int main(int argc, char** argv) {
  rapidiff::cli::restart_with_portable_libm(argv);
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
