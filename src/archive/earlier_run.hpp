#pragma once

#include "archive/checkpoint.hpp"

namespace rapidiff::archive {

/// What a new run inherits.
struct Inheritance {
  TaskTable tasks;
  SavedCheckpoint checkpoint;  ///< to go on with, under the new run's identity
  bool checkpoint_has_tasks = false;
  job::Results scan{};  ///< the archive of a scan by this commit, whose points need no computing again
};

/// Looks at the archive and the checkpoint that are there. Throws data::InputError if they stand in the way.
[[nodiscard]] Inheritance inherit(const std::filesystem::path& archive, const RunIdentity& identity,
                                  IfPresent if_present, const job::Warn& warn);

[[nodiscard]] std::filesystem::path checkpoint_path(const std::filesystem::path& archive);

}  // namespace rapidiff::archive
