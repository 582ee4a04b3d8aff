#include "rapidiff/cluster/master.hpp"

#include <gmock/gmock.h>

#include <atomic>
#include <latch>
#include <sstream>
#include <thread>

#include "cluster/messages.hpp"
#include "numerics/parallel.hpp"
#include "rapidiff/data/input_error.hpp"

namespace rapidiff::cluster {
namespace {

using testing::Each;
using testing::ElementsAre;
using testing::StrEq;
using testing::ThrowsMessage;

/// It tells stages apart by their labels.
class MemoryJournal final : public Journal {
 public:
  std::size_t open(const job::Stage& stage) override {
    return handles.emplace(stage.label, handles.size()).first->second;
  }
  [[nodiscard]] std::optional<job::RecordView> find(std::size_t stage, std::size_t index) const override {
    index += stage * stage_size;
    return records.contains(index) ? std::optional<job::RecordView>(records.at(index)) : std::nullopt;
  }
  void add(std::size_t stage, TaskBlock tasks) override {
    tasks.for_each([&](std::size_t i, job::RecordView record) {
      records[i + stage * stage_size].assign(record.begin(), record.end());
    });
  }

  static constexpr std::size_t stage_size = 10'000;
  std::map<std::string, std::size_t> handles;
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

  void side_by_side(int threads, std::size_t count, const job::Executor::Command& command,
                    const job::TaskFactory& factory) {
    World world;
    std::ostringstream log;
    Progress progress(log, 0);
    Master(world, {threads, {threads}, {}}, "", factory, journal, progress).side_by_side(count, command);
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

/// A loop that ends only if `count` threads are in it at once. Returns how many iterations saw them all.
double meet_in_a_loop(std::size_t count) {
  std::atomic<std::size_t> present = 0;
  std::atomic<int> met = 0;
  numerics::share_loop(count, [&](std::size_t /*i*/) {
    ++present;
    for (int wait = 0; wait < 30'000 && present < count; ++wait)
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    met += present == count ? 1 : 0;
  });
  return met;
}

TEST_F(OneRank, ThreadsThatFindNoTaskHelpInsideTheTasks) {
  for (const auto& [tasks, each] : {std::pair{1, 4}, {2, 2}}) {
    journal.records.clear();
    std::latch all_begun(tasks);
    const auto task = [&all_begun, each = each](std::size_t /*index*/) {
      all_begun.arrive_and_wait();
      return job::Record{meet_in_a_loop(each)};
    };
    EXPECT_THAT(run(4, tasks, task), Each(ElementsAre(each))) << tasks << " tasks";
  }
}

TEST_F(OneRank, AThreadThatFallsIdleJoinsALoopThatHasBegun) {
  std::latch all_begun(2);
  std::latch begun(1);
  const auto task = [&](std::size_t index) {
    all_begun.arrive_and_wait();
    if (index == 1) {
      begun.wait();
      return job::Record{2};
    }
    double met = 0;
    numerics::share_loop(2, [&](std::size_t i) {
      if (i == 1) return;
      begun.count_down();
      met = meet_in_a_loop(2);
    });
    return job::Record{met};
  };
  EXPECT_THAT(run(2, 2, task), Each(ElementsAre(2)));
}

TEST_F(OneRank, ASharedLoopFailsAsAPlainOneWould) {
  const auto task = [](std::size_t /*index*/) {
    numerics::share_loop(1000, [](std::size_t i) {
      if (i >= 500) throw data::InputError(std::to_string(i));
    });
    return job::Record{};
  };
  EXPECT_THAT([&] { run(4, 1, task); }, ThrowsMessage<data::InputError>(StrEq("500")));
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

job::TaskFunction adding(const job::Stage& stage) {
  return [x = stage.arguments.at(0)](std::size_t i) { return job::Record{x + i}; };
}

TEST_F(OneRank, EachOfManyCommandsGetsTheRecordsOfItsOwnStages) {
  for (const int threads : {1, 3}) {
    journal.records.clear();
    std::vector<double> ends(300);
    const auto command = [&](std::size_t n, job::Executor& executor) {
      double x = 1000.0 * n;
      for (std::size_t step = 0; step < n % 4; ++step) {
        x = executor.run_one({"add", std::to_string(4 * n + step), {x}, n % 7 + 1}).back().front();
        EXPECT_TRUE(executor.run({}).empty());
      }
      ends[n] = x;
    };
    side_by_side(threads, ends.size(), command, adding);
    for (std::size_t n = 0; n < ends.size(); ++n) ASSERT_EQ(ends[n], 1000 * n + (n % 4) * (n % 7)) << n;
  }
}

TEST_F(OneRank, NoCommandWaitsForAnEarlierOne) {
  // The first command's task ends only after all stages of all the others.
  constexpr std::size_t commands = 100;
  std::latch others(commands - 1);
  const auto factory = [&](const job::Stage& stage) -> job::TaskFunction {
    return [&, waits = stage.label == "0"](std::size_t /*index*/) {
      if (waits) others.wait();
      return job::Record{};
    };
  };
  const auto command = [&](std::size_t n, job::Executor& executor) {
    (void)executor.run_one({"first", std::to_string(n), {}, 1});
    (void)executor.run_one({"second", std::to_string(commands + n), {}, 1});
    if (n > 0) others.count_down();
  };
  side_by_side(2, commands, command, factory);
  EXPECT_EQ(journal.records.size(), 2 * commands);
}

TEST_F(OneRank, TheExceptionOfOneCommandEndsThemAll) {
  const auto command = [](std::size_t n, job::Executor& executor) {
    for (std::size_t step = 0; n != 5 || step < 2; ++step)
      (void)executor.run_one({"add", std::to_string(100 * step + n), {0}, 1});
    throw data::InputError("no good");
  };
  EXPECT_THAT([&] { side_by_side(8, 6, command, adding); },
              ThrowsMessage<data::InputError>(StrEq("no good")));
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
