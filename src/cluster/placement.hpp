#pragma once

#include <array>
#include <bitset>
#include <span>
#include <string>
#include <vector>

namespace rapidiff::cluster {

/// What one rank finds around itself. Plain bytes, since it travels between ranks.
struct Surroundings {
  std::bitset<2048> cores;    ///< that the rank may run on
  int requested_threads = 0;  ///< OMP_NUM_THREADS; 0 for no request
  int granted_cores = 0;      ///< to the rank by the scheduler, which may not bind it; 0 for no limit
  int node_quota = 0;         ///< cores that a container grants to all its ranks; 0 for no limit
  int host_cores = 0;         ///< that the machine has
};

/// One rank's place on its node. Plain bytes too.
struct Placement {
  int threads = 1;
  int cores = 1;
  int node_threads = 1;
  int node_cores = 1;
  bool is_bound = false;  ///< to fewer cores than the machine has
  std::array<char, 64> host{};
  std::array<char, 16> instruction_set{};
};

[[nodiscard]] Surroundings look_around();

/// The numbers of a placement, from the surroundings of all ranks on the node, `own` among them.
[[nodiscard]] Placement place(const Surroundings& own, std::span<const Surroundings> node);

/// At most one warning of each kind, however many ranks it concerns.
[[nodiscard]] std::vector<std::string> placement_warnings(std::span<const Placement> ranks);

}  // namespace rapidiff::cluster
