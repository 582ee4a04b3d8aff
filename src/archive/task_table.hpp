#pragma once

#include <cstddef>
#include <deque>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "cluster/wire.hpp"
#include "rapidiff/cluster/task_block.hpp"

namespace rapidiff::archive {

/// Finished tasks in memory, by stage and index. A stage is known by its kind, label and arguments.
/// Keys and records never move, so another thread may read them while tasks are added.
class TaskTable {
 public:
  /// The handle of the stage with this key, which is what WireWriter::stage_key() writes.
  [[nodiscard]] std::size_t stage(std::string_view key);
  [[nodiscard]] const std::string& key(std::size_t stage) const { return *stages_[stage].key; }

  [[nodiscard]] std::optional<job::RecordView> find(std::size_t stage, std::size_t index) const;
  /// Returns the block in its new place. A task that is already there stays as it is.
  const cluster::TaskBlock& add(std::size_t stage, cluster::TaskBlock tasks);
  /// Makes room for the tasks below `count`.
  void reserve(std::size_t stage, std::size_t count) { stages_[stage].records.reserve(count); }
  [[nodiscard]] std::size_t size() const { return size_; }

 private:
  struct StageTasks {
    const std::string* key;
    job::Records records;  ///< null where a task is missing
  };

  std::map<std::string, std::size_t, std::less<>> handles_;
  std::deque<StageTasks> stages_;
  std::deque<cluster::TaskBlock> blocks_;
  std::size_t size_ = 0;
};

/// Appends a list of entries to `bytes`, each of them either a stage's key or one task of the stage named
/// last.
class TaskListWriter {
 public:
  explicit TaskListWriter(std::string& bytes) : out_(bytes) {}

  /// `stage_key` must outlive the writer.
  void add(const std::string& stage_key, std::size_t index, job::RecordView record);

 private:
  cluster::WireWriter out_;
  const std::string* stage_key_ = nullptr;
};

/// Adds the list of a TaskListWriter to the table. Throws std::out_of_range if it is malformed.
void decode_tasks(std::string_view bytes, TaskTable& table);

}  // namespace rapidiff::archive
