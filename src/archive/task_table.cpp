#include "archive/task_table.hpp"

#include <limits>
#include <utility>

namespace rapidiff::archive {
namespace {

constexpr std::uint64_t stage_mark = std::numeric_limits<std::uint64_t>::max();  // where a task has its index
constexpr std::uint64_t highest_index = std::uint64_t{1} << 32;

}  // namespace

std::size_t TaskTable::stage(std::string_view key) {
  const auto [entry, is_new] = handles_.emplace(key, stages_.size());
  if (is_new) stages_.push_back({&entry->first, {}});
  return entry->second;
}

std::optional<job::RecordView> TaskTable::find(std::size_t stage, std::size_t index) const {
  const job::Records& records = stages_[stage].records;
  if (index >= records.size() || records[index].data() == nullptr) return std::nullopt;
  return records[index];
}

const cluster::TaskBlock& TaskTable::add(std::size_t stage, cluster::TaskBlock tasks) {
  cluster::TaskBlock& block = blocks_.emplace_back(std::move(tasks));
  block.values.shrink_to_fit();
  block.values.reserve(1);  // so that an empty record has an address, unlike a missing one
  job::Records& records = stages_[stage].records;
  block.for_each([&](std::size_t index, job::RecordView record) {
    if (find(stage, index)) return;
    if (index >= records.size()) records.resize(index + 1);
    records[index] = record;
    ++size_;
  });
  return block;
}

void TaskListWriter::add(const std::string& stage_key, std::size_t index, job::RecordView record) {
  if (std::exchange(stage_key_, &stage_key) != &stage_key) {
    out_.integer(stage_mark);
    out_.text(stage_key);
  }
  out_.integer(index);
  out_.numbers(record);
}

void decode_tasks(std::string_view bytes, TaskTable& table) {
  std::optional<std::size_t> stage;
  cluster::TaskBlock block;
  const auto end_block = [&] {
    if (stage) table.add(*stage, std::exchange(block, {}));
  };
  for (cluster::WireReader in(bytes); !in.at_end();) {
    const std::uint64_t index = in.integer();
    if (index == stage_mark) {
      end_block();
      stage = table.stage(in.text());
    } else if (stage && index < highest_index) {
      block.add(index, in.numbers());
    } else {
      throw std::out_of_range("a task belongs to no stage");
    }
  }
  end_block();
}

}  // namespace rapidiff::archive
