#pragma once

#include "archive/checkpoint.hpp"

namespace rapidiff::archive {

/// What a new run inherits.
struct Inheritance {
  TaskTable tasks;
  SavedCheckpoint checkpoint;  ///< to go on with, under the new run's identity
  bool checkpoint_has_tasks = false;
};

/// Looks at the archive and the checkpoint that are there. Throws data::InputError if they stand in the way.
[[nodiscard]] Inheritance inherit(const std::filesystem::path& archive, const RunIdentity& identity,
                                  IfPresent if_present, const job::Warn& warn);

/// Writes what inherit() reads from an archive: the identity, and a list of encode_tasks().
void bequeath(const RunIdentity& identity, const std::string& tasks, job::Results& results);

[[nodiscard]] std::filesystem::path checkpoint_path(const std::filesystem::path& archive);

}  // namespace rapidiff::archive
