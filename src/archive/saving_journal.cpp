#include "archive/saving_journal.hpp"

namespace rapidiff::archive {

SavingJournal::SavingJournal(TaskTable earlier, std::function<void(std::string_view)> store)
    : table_(std::move(earlier)), store_(std::move(store)) {
  saver_.emplace(std::chrono::seconds(1), [this] { save_in_background(); });
}

std::size_t SavingJournal::open(const job::Stage& stage) {
  std::string key;
  cluster::WireWriter(key).stage_key(stage);
  const std::size_t handle = table_.stage(key);
  const auto [used, is_new] = used_counts_.emplace(handle, 0);
  if (is_new && !stage.checkpoint_only) archived_stages_.push_back(handle);
  table_.reserve(handle, stage.count);
  for (std::size_t& count = used->second; count < stage.count; ++count) {
    if (table_.find(handle, count)) ++reused_;
  }
  return handle;
}

std::optional<job::RecordView> SavingJournal::find(std::size_t stage, std::size_t index) const {
  return table_.find(stage, index);
}

void SavingJournal::add(std::size_t stage, cluster::TaskBlock tasks) {
  const Fresh fresh{&table_.key(stage), &table_.add(stage, std::move(tasks))};
  if (!store_) return;
  const std::lock_guard lock(fresh_mutex_);
  fresh_.push_back(fresh);
  if (failure_) std::rethrow_exception(failure_);
}

void SavingJournal::save() {
  const std::lock_guard store_lock(store_mutex_);
  std::unique_lock fresh_lock(fresh_mutex_);
  const std::vector<Fresh> batch = fresh_;
  fresh_lock.unlock();
  if (batch.empty()) return;

  buffer_.clear();
  TaskListWriter list(buffer_);
  for (const Fresh& fresh : batch) {
    fresh.tasks->for_each(
        [&](std::size_t index, job::RecordView record) { list.add(*fresh.stage_key, index, record); });
  }
  store_(buffer_);
  // Only now, so that what a failure leaves unsaved is tried again.
  fresh_lock.lock();
  fresh_.erase(fresh_.begin(), fresh_.begin() + std::ssize(batch));
}

void SavingJournal::save_in_background() noexcept {
  try {
    save();
  } catch (...) {
    const std::lock_guard lock(fresh_mutex_);
    failure_ = std::current_exception();
  }
}

std::string SavingJournal::archived_tasks() const {
  std::string bytes;
  TaskListWriter list(bytes);
  for (const std::size_t stage : archived_stages_) {
    const std::size_t count = used_counts_.at(stage);
    for (std::size_t index = 0; index < count; ++index) {
      if (const auto record = table_.find(stage, index)) list.add(table_.key(stage), index, *record);
    }
  }
  return bytes;
}

}  // namespace rapidiff::archive
