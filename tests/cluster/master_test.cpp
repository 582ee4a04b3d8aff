#include "rapidiff/cluster/master.hpp"

#include <gmock/gmock.h>
#include <omp.h>

#include <atomic>
#include <latch>
#include <sstream>

#include "cluster/messages.hpp"
#include "rapidiff/data/input_error.hpp"

namespace rapidiff::cluster {
namespace {

using testing::Each;
using testing::ElementsAre;
using testing::StrEq;
using testing::ThrowsMessage;

/// For a run of one stage.
class MemoryJournal final : public Journal {
 public:
  std::size_t open(const job::Stage& /*stage*/) override { return 0; }
  [[nodiscard]] std::optional<job::RecordView> find(std::size_t /*stage*/, std::size_t index) const override {
    return records.contains(index) ? std::optional<job::RecordView>(records.at(index)) : std::nullopt;
  }
  void add(std::size_t /*stage*/, TaskBlock tasks) override {
    tasks.for_each(
        [&](std::size_t i, job::RecordView record) { records[i].assign(record.begin(), record.end()); });
  }

  std::map<std::size_t, job::Record> records;
};

class OneRank : public testing::Test {
 protected:
  job::Records run(int threads, std::size_t count, const job::TaskFunction& task) {
    World world;
    std::ostringstream log;
    Progress progress(log, 0);
    const auto factory = [this, task](const job::Stage& /*stage*/) {
      ++preparations;
      return task;
    };
    return Master(world, {threads, {threads}, {}}, "", factory, journal, progress)
        .run_one({"kind", "", {}, count});
  }

  MemoryJournal journal;
  std::atomic<int> preparations = 0;
};

TEST_F(OneRank, ComputesOnlyWhatTheJournalLacksAndPreparesOnce) {
  journal.records = {{0, {-1}}, {500, {-1}}};
  const auto records = run(3, 1000, [](std::size_t i) { return job::Record{2.0 * i}; });
  for (std::size_t i = 0; i < 1000; ++i) ASSERT_THAT(records.at(i), ElementsAre(i % 500 == 0 ? -1 : 2.0 * i));
  EXPECT_EQ(journal.records.size(), 1000U);
  EXPECT_EQ(preparations, 1);
}

TEST_F(OneRank, ThreadsThatFindNoTaskHelpInsideTheTasks) {
  const auto inner_threads = [](std::size_t /*index*/) {
    double count = 0;
#pragma omp parallel reduction(+ : count)
    count += 1;
    return job::Record{count};
  };
  for (const auto& [tasks, expected] : {std::pair{1, 4}, {2, 2}, {4, 1}}) {
    journal.records.clear();
    EXPECT_THAT(run(4, tasks, inner_threads), Each(ElementsAre(expected))) << tasks << " tasks";
  }
}

TEST_F(OneRank, AFailureEndsTheRunWhileOtherTasksGoOn) {
  const auto released = std::make_shared<std::latch>(1);
  const auto task = [released](std::size_t index) {
    if (index == 1) throw data::InputError("no good");
    released->wait();
    return job::Record{};
  };
  EXPECT_THAT([&] { run(2, 10, task); }, ThrowsMessage<data::InputError>(StrEq("no good")));
  released->count_down();
}

TEST(Messages, AFailureKeepsItsKindOnTheWayToTheMaster) {
  for (const bool bad_input : {false, true}) {
    const auto report =
        std::get<Report>(decode(encode(Report{{{3, 0.5, {{4}, {2}, {1, 2}}}}, Failure{bad_input, "why"}})));
    ASSERT_TRUE(report.failure);
    EXPECT_EQ(report.failure->bad_input, bad_input);
    EXPECT_EQ(report.failure->message, "why");
    EXPECT_THAT(report.finished.at(0).tasks.values, ElementsAre(1, 2));
  }
}

}  // namespace
}  // namespace rapidiff::cluster
