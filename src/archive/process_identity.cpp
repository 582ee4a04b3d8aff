#include "archive/process_identity.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "cluster/environment.hpp"

namespace rapidiff::archive {
namespace {

std::string first_word(const std::string& text) {
  std::string word = "-";
  std::istringstream(text) >> word;
  return word;
}

struct ProcessStatus {
  std::string state;
  std::string start_time;
};

/// Fields 3 and 22 of /proc/<pid>/stat; see proc(5).
std::optional<ProcessStatus> process_status(long pid) {
  std::ifstream file(fmt::format("/proc/{}/stat", pid));
  std::string line;
  if (!std::getline(file, line)) return std::nullopt;
  std::istringstream fields(line.substr(line.rfind(')') + 1));  // field 2, the name, may hold spaces
  ProcessStatus status;
  fields >> status.state;
  for (int field = 4; field <= 22; ++field) fields >> status.start_time;
  return fields ? std::optional(status) : std::nullopt;
}

}  // namespace

ProcessIdentity ProcessIdentity::own() {
  std::array<char, 256> host{};
  gethostname(host.data(), host.size() - 1);
  std::string boot;
  std::ifstream("/proc/sys/kernel/random/boot_id") >> boot;
  std::error_code no_proc;
  const std::string pid_namespace = std::filesystem::read_symlink("/proc/self/ns/pid", no_proc);
  const char* job = std::getenv("SLURM_JOB_ID");
  return {first_word(host.data()),
          first_word(boot + pid_namespace),
          getpid(),
          process_status(getpid()).value_or(ProcessStatus{"", "-"}).start_time,
          first_word(job != nullptr ? job : ""),
          cluster::environment_integer("SLURM_RESTART_COUNT").value_or(0)};
}

std::optional<ProcessIdentity> ProcessIdentity::parse(const std::string& line) {
  ProcessIdentity process;
  std::istringstream fields(line);
  fields >> process.host >> process.pid >> process.kernel >> process.start_time >> process.slurm_job >>
      process.slurm_restarts;
  return fields && line.ends_with('\n') && process.pid > 0 ? std::optional(process) : std::nullopt;
}

std::string ProcessIdentity::text() const {
  return fmt::format("{} {} {} {} {} {}\n", host, pid, kernel, start_time, slurm_job, slurm_restarts);
}

Liveness liveness(const ProcessIdentity& process, const ProcessIdentity& observer) {
  if (process.host != observer.host || process.kernel != observer.kernel) {
    // SLURM restarts a job only after its earlier life has ended.
    const bool was_requeued =
        process.slurm_job == observer.slurm_job && process.slurm_restarts < observer.slurm_restarts;
    return was_requeued ? Liveness::dead : Liveness::unknown;
  }
  if (kill(static_cast<pid_t>(process.pid), 0) != 0 && errno == ESRCH) return Liveness::dead;
  const std::optional<ProcessStatus> status = process_status(process.pid);
  if (!status) return Liveness::unknown;
  const bool is_zombie = status->state == "Z" || status->state == "X";
  return is_zombie || status->start_time != process.start_time ? Liveness::dead : Liveness::alive;
}

}  // namespace rapidiff::archive
