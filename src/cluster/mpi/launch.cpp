#include "cluster/mpi/launch.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <mpi.h>
#include <unistd.h>

#include <array>
#include <sstream>

#include "cluster/environment.hpp"

namespace rapidiff::cluster {
namespace {

bool is_set(const char* name) { return std::getenv(name) != nullptr; }

std::optional<Launch> read_launch(const char* launcher, const char* rank, const char* size, bool offers_mpi) {
  const std::optional<int> ranks = environment_integer(size);
  if (!ranks) return std::nullopt;
  return Launch{launcher, environment_integer(rank).value_or(0), ranks, offers_mpi && *ranks > 1};
}

/// A shell at a terminal gives each command a process group of its own; a launcher's task has no terminal, or
/// leads it.
bool is_typed_at_a_terminal() {
  const int terminal = open("/dev/tty", O_RDONLY | O_CLOEXEC);
  if (terminal < 0) return false;
  close(terminal);
  return getpgrp() != getsid(0);
}

/// The shell of `srun --pty` is the task, and hands the task's variables down to all that it runs.
bool is_command_of_pty_shell(bool offers_mpi) {
  if (!is_set("SLURM_PTY_PORT") || environment_integer("SLURM_TASK_PID") == getpid()) return false;
  return !offers_mpi || is_typed_at_a_terminal();
}

/// mpirun and mpiexec come first, since in a SLURM job they start their own helpers with srun.
Launch innermost_launch() {
  if (auto launch = read_launch("Open MPI's mpirun", "OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", true))
    return *launch;
  const bool is_hydra = is_set("MPI_LOCALNRANKS");
  const auto pmi = read_launch(is_hydra ? "the mpiexec of MPICH or Intel MPI" : "the launcher", "PMI_RANK",
                               "PMI_SIZE", true);
  if (pmi && is_hydra) return *pmi;

  const bool offers_mpi = pmi || is_set("PMI_RANK") || is_set("PMIX_RANK");
  if (is_command_of_pty_shell(offers_mpi)) return {};
  // Either may be left over from an outer launcher. To believe the smaller would let ranks run alone.
  const auto step = read_launch("srun", "SLURM_PROCID", "SLURM_STEP_NUM_TASKS", offers_mpi);
  if (step && (!pmi || step->size >= pmi->size)) return *step;
  if (pmi) return *pmi;
  for (const char* name : {"PMIX_RANK", "PMI_RANK"}) {
    if (const auto rank = environment_integer(name)) return {.rank = *rank, .size = {}, .wants_mpi = true};
  }
  return {};
}

/// Its first line up to a comma, such as "Open MPI v4.1.4". MPI answers this before it is started.
std::string mpi_library() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
  int length = 0;
  MPI_Get_library_version(text.data(), &length);
  const std::string all = text.data();
  std::istringstream words(all.substr(0, all.find_first_of(",\n")));
  std::string name;
  for (std::string word; words >> word;) name += (name.empty() ? "" : " ") + word;
  return name;
}

}  // namespace

Launch find_launch() {
  const std::optional<int> choice = environment_integer("RAPIDIFF_MPI");
  if (choice == 0) return {};
  Launch launch = innermost_launch();
  if (choice) launch.wants_mpi = true;
  return launch;
}

std::string launcher_advice() {
#ifdef OPEN_MPI
  const char* usual_type = "pmix";
#else
  const char* usual_type = "pmi2";
#endif
  return fmt::format(
      "this rapidiff uses '{0}': start it with that library's own mpiexec or with 'srun --mpi={1}' (for a "
      "job "
      "script, export SLURM_MPI_TYPE={1}), or set RAPIDIFF_MPI=0 if each task is a run of its own",
      mpi_library(), usual_type);
}

}  // namespace rapidiff::cluster
