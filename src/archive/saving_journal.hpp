#pragma once

#include <exception>
#include <functional>
#include <mutex>

#include "archive/periodic.hpp"
#include "archive/task_table.hpp"
#include "rapidiff/cluster/journal.hpp"

namespace rapidiff::archive {

/// A journal whose new tasks a thread of its own saves every second, so that a slow disk holds up no rank.
class SavingJournal final : public cluster::Journal {
 public:
  /// One that saves nothing.
  SavingJournal() = default;
  /// `store` takes the list of a TaskListWriter. If it throws, so does the next call of add().
  SavingJournal(TaskTable earlier, std::function<void(std::string_view)> store);

  [[nodiscard]] std::size_t open(const job::Stage& stage) override;
  [[nodiscard]] std::optional<job::RecordView> find(std::size_t stage, std::size_t index) const override;
  void add(std::size_t stage, cluster::TaskBlock tasks) override;

  /// Stops the thread; save() still works.
  void stop_saving() { saver_.reset(); }
  void save();

  /// The tasks that the archive keeps, in an order that depends neither on their arrival nor on resuming.
  [[nodiscard]] std::string archived_tasks() const;
  /// How many of the tasks that this run asked for came from an earlier run.
  [[nodiscard]] std::size_t reused() const { return reused_; }
  [[nodiscard]] std::size_t size() const { return table_.size(); }

 private:
  struct Fresh {
    const std::string* stage_key;
    const cluster::TaskBlock* tasks;
  };

  void save_in_background() noexcept;

  TaskTable table_;
  std::function<void(std::string_view)> store_;
  std::vector<std::size_t> archived_stages_;
  std::map<std::size_t, std::size_t> used_counts_;  ///< by stage
  std::size_t reused_ = 0;

  std::mutex fresh_mutex_;  // guards the next two
  std::vector<Fresh> fresh_;
  std::exception_ptr failure_;
  std::mutex store_mutex_;  // guards the next one, and calls of store_
  std::string buffer_;
  std::optional<Periodic> saver_;
};

}  // namespace rapidiff::archive
