#pragma once

#include <string>
#include <vector>

#include "rapidiff/cluster/world.hpp"

namespace rapidiff::cluster {

/// How a run lies on its cores. Only the master's copy has more than `own_threads`.
struct Layout {
  int own_threads = 1;
  std::vector<int> threads;  ///< of each rank
  std::vector<std::string> warnings;
};

/// Chooses each rank's threads: OMP_NUM_THREADS, else its share of the cores that it may run on.
/// All ranks call this, each with the name of its vector instruction set.
[[nodiscard]] Layout survey(World& world, const std::string& instruction_set);

}  // namespace rapidiff::cluster
