#pragma once

#include <optional>
#include <string>

namespace rapidiff::archive {

/// Names one process among all that share a file system, also after its id has been reused.
struct ProcessIdentity {
  std::string host;
  std::string kernel;  ///< the boot and the process namespace, within which `pid` means something
  long pid = 0;
  std::string start_time;
  std::string slurm_job;  ///< "-" outside SLURM
  int slurm_restarts = 0;

  [[nodiscard]] static ProcessIdentity own();
  [[nodiscard]] static std::optional<ProcessIdentity> parse(const std::string& line);
  /// One line.
  [[nodiscard]] std::string text() const;
};

enum class Liveness { alive, dead, unknown };

/// What `observer` can tell of `process`.
[[nodiscard]] Liveness liveness(const ProcessIdentity& process, const ProcessIdentity& observer);

}  // namespace rapidiff::archive
