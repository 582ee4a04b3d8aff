#pragma once

#include <cstddef>
#include <optional>

#include "rapidiff/cluster/task_block.hpp"

namespace rapidiff::cluster {

/// Remembers finished tasks, so that none is computed twice.
class Journal {
 public:
  virtual ~Journal() = default;

  /// The handle of a stage that the run asks for. Stages that differ only in `count` share one.
  [[nodiscard]] virtual std::size_t open(const job::Stage& stage) = 0;

  /// The record stays valid as long as the journal.
  [[nodiscard]] virtual std::optional<job::RecordView> find(std::size_t stage, std::size_t index) const = 0;

  virtual void add(std::size_t stage, TaskBlock tasks) = 0;
};

}  // namespace rapidiff::cluster
