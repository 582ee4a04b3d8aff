#include "archive/checkpoint.hpp"

#include "archive/saving_journal.hpp"
#include "archive/scratch.hpp"
#include "rapidiff/data/file.hpp"
#include "rapidiff/data/input_error.hpp"

namespace rapidiff::archive {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

cluster::TaskBlock block_of(std::size_t index, const job::Record& record) {
  return {{index}, {record.size()}, record};
}

/// A checkpoint with three frames, of one task each.
class Checkpoint : public InScratch {
 protected:
  Checkpoint() {
    CheckpointWriter writer(output, {identity});
    for (std::size_t index = 0; index < 3; ++index) {
      writer.append(one_task(index));
      frame_ends.push_back(file_size(output));
    }
    bytes = data::read_file(output);
  }

  static std::string one_task(std::size_t index) {
    const std::string key = "stage";
    const std::vector<double> record = {0.5 + index, -1};
    std::string list;
    TaskListWriter(list).add(key, index, record);
    return list;
  }

  [[nodiscard]] std::size_t frames_within(std::size_t length) const {
    return std::ranges::count_if(frame_ends, [&](std::size_t end) { return end <= length; });
  }

  RunIdentity identity{"fit", {"a.yaml", "text", {}, {}}, "commit", "avx2"};
  std::vector<std::size_t> frame_ends;
  std::string bytes;
};

TEST_F(Checkpoint, TornAtAnyByteItKeepsItsWholeFramesAndGoesOn) {
  for (std::size_t length = 0; length <= bytes.size(); ++length) {
    write_file(output, bytes.substr(0, length));
    TaskTable before;
    const auto saved = read_checkpoint(output, before);
    ASSERT_EQ(before.size(), frames_within(length)) << length;
    if (length % 16 != 0) continue;  // each append waits for the disk

    CheckpointWriter(output, saved.value_or(SavedCheckpoint{identity})).append(one_task(9));
    TaskTable after;
    ASSERT_TRUE(read_checkpoint(output, after));
    ASSERT_EQ(after.size(), before.size() + 1);
    const auto record = after.find(after.stage("stage"), 9).value();
    EXPECT_THAT(job::Record(record.begin(), record.end()), ElementsAre(9.5, -1));
  }
}

TEST_F(Checkpoint, AFlippedBitCostsOnlyItsFrameAndIsNeverRead) {
  for (std::size_t at = frame_ends.front(); at < bytes.size(); ++at) {
    std::string spoilt = bytes;
    spoilt[at] ^= 0x10;
    write_file(output, spoilt);
    TaskTable table;
    const std::size_t hit = frames_within(at);
    ASSERT_EQ(read_checkpoint(output, table).value().lost_bytes, frame_ends[hit] - frame_ends[hit - 1]) << at;
    ASSERT_EQ(table.size(), 2U) << at;
    ASSERT_FALSE(table.find(table.stage("stage"), hit)) << at;
  }
}

TEST_F(Checkpoint, TasksThatHaveLostTheirRunAreRefused) {
  bytes[bytes.find("a.yaml")] ^= 1;
  write_file(output, bytes);
  TaskTable table;
  EXPECT_THAT([&] { (void)read_checkpoint(output, table); },
              ThrowsMessage<data::InputError>(HasSubstr("the checkpoint is damaged")));
}

TEST_F(Checkpoint, OneOfANewerFormatOrOfAnotherKindIsRefused) {
  TaskTable table;
  const auto read = [&] { (void)read_checkpoint(output, table); };
  bytes[16] = 2;
  write_file(output, bytes);
  EXPECT_THAT(read, ThrowsMessage<data::InputError>(HasSubstr("format version 2")));
  write_file(output, "my notes");
  EXPECT_THAT(read, ThrowsMessage<data::InputError>(HasSubstr("not a rapidiff checkpoint")));
}

TEST(TaskTable, ABlockKeepsRecordsOfAnyLengthApartAndReplacesNone) {
  TaskTable table;
  const std::size_t stage = table.stage("stage");
  table.add(stage, block_of(4, {9}));
  table.add(stage, {{5, 0, 4, 2}, {2, 0, 1, 1}, {1, 2, 3, 4}});
  EXPECT_EQ(table.size(), 4U);
  EXPECT_THAT(table.find(stage, 5).value(), ElementsAre(1, 2));
  EXPECT_THAT(table.find(stage, 0).value(), ElementsAre());
  EXPECT_THAT(table.find(stage, 4).value(), ElementsAre(9));
  EXPECT_THAT(table.find(stage, 2).value(), ElementsAre(4));
  EXPECT_FALSE(table.find(stage, 1));
}

TEST(SavingJournal, WhatAFullDiskRefusedIsSavedLater) {
  bool is_full = true;
  TaskTable disk;
  SavingJournal journal({}, [&](std::string_view tasks) {
    if (is_full) throw std::runtime_error("full");
    decode_tasks(tasks, disk);
  });
  journal.stop_saving();
  const std::size_t stage = journal.open({"start", "", {}, 2});
  journal.add(stage, block_of(0, {1}));
  EXPECT_THROW(journal.save(), std::runtime_error);
  is_full = false;
  journal.add(stage, block_of(1, {}));
  journal.save();
  EXPECT_EQ(disk.size(), 2U);
}

TEST(SavingJournal, TheArchiveGetsNeitherTheOrderOfArrivalNorCheckpointOnlyStages) {
  const auto archived = [](std::initializer_list<std::size_t> order, bool with_solution) {
    SavingJournal journal({}, [](std::string_view /*tasks*/) {});
    const std::size_t starts = journal.open({"start", "", {}, 3});
    for (const std::size_t index : order) journal.add(starts, block_of(index, {1.0 * index}));
    if (with_solution) journal.add(journal.open({"solution", "", {}, 1, true}), block_of(0, {7}));
    return journal.archived_tasks();
  };
  TaskTable table;
  decode_tasks(archived({2, 0, 1}, true), table);
  EXPECT_EQ(table.size(), 3U);
  EXPECT_EQ(archived({2, 0, 1}, true), archived({0, 1, 2}, false));
}

}  // namespace
}  // namespace rapidiff::archive
