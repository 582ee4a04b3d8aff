#pragma once

#include <optional>
#include <string>

namespace rapidiff::cluster {

/// What the launcher says of this process in the environment, which is known without starting MPI.
struct Launch {
  std::string launcher = "the launcher";  ///< its name in a message
  int rank = 0;
  std::optional<int> size = 1;  ///< PMIx alone does not tell it
  bool wants_mpi = false;

  /// The fewest ranks that MPI must find.
  [[nodiscard]] int least_size() const { return size.value_or(rank + 1); }
};

[[nodiscard]] Launch find_launch();

/// Names the MPI library of this build, and the launchers that fit it.
[[nodiscard]] std::string launcher_advice();

}  // namespace rapidiff::cluster
