#include "cluster/scheduler.hpp"

#include <gmock/gmock.h>

#include <random>

#include "cluster/simulation.hpp"

namespace rapidiff::cluster {
namespace {

void finish(Scheduler& scheduler, int rank, const std::vector<Batch>& batches, double seconds_each) {
  for (const Batch& batch : batches) {
    scheduler.finished(rank, batch.stage, {seconds_each * batch.count, batch.count});
  }
}

Scheduler scheduler_of(std::vector<int> threads, const std::vector<Batch>& pending) {
  Scheduler scheduler(std::move(threads));
  scheduler.add(pending, "kind", 0);
  return scheduler;
}

using Tally = std::map<std::pair<std::size_t, std::size_t>, int>;

void count_tasks(const std::vector<Batch>& batches, Tally& tally) {
  for (const Batch& batch : batches) {
    for (std::size_t i = 0; i < batch.count; ++i) ++tally[{batch.stage, batch.first + i}];
  }
}

TEST(Scheduler, HandsOutEachPendingTaskOnceInAnyOrderOfReports) {
  std::mt19937 random(1);
  for (const int ranks : {1, 2, 7, 200}) {
    std::vector<int> threads(ranks);
    for (int& count : threads) count = 1 + static_cast<int>(random() % 4);
    const std::vector<Batch> pending = {{0, 0, 3}, {0, 10, 5000}, {1, 0, 1}, {2, 7, 900}};
    Scheduler scheduler = scheduler_of(threads, pending);
    std::vector<std::vector<Batch>> held(ranks);
    Tally done;
    for (int turn = 0; scheduler.unfinished() > 0; ++turn) {
      ASSERT_LT(turn, 100'000);
      const int rank = static_cast<int>(random() % ranks);
      finish(scheduler, rank, held[rank], 1e-3);
      count_tasks(held[rank], done);
      held[rank] = scheduler.top_up(rank);
    }
    Tally each_once;
    count_tasks(pending, each_once);
    EXPECT_EQ(done.size(), 5904U);
    EXPECT_EQ(done, each_once);
  }
}

TEST(Scheduler, BatchesQuickTasksButNotSlowOnes) {
  const auto second_batch = [](double seconds) {
    Scheduler scheduler = scheduler_of({1, 1}, {{0, 0, 100'000}});
    finish(scheduler, 1, scheduler.top_up(1), seconds);
    return scheduler.top_up(1).at(0).count;
  };
  EXPECT_GE(second_batch(1e-3), 50U);
  EXPECT_EQ(second_batch(10), 1U);
}

TEST(Scheduler, SpreadsFewTasksOverTheRanks) {
  Scheduler scheduler = scheduler_of({8, 8, 8}, {{0, 0, 3}});
  for (int rank = 0; rank < 3; ++rank) EXPECT_EQ(scheduler.top_up(rank).at(0).count, 1U);
}

TEST(Scheduler, HandsLaterStagesToTheRanksThatWaitAndEarlyCommandsFirst) {
  Scheduler scheduler = scheduler_of({1, 1, 1}, {{0, 0, 1}});
  ASSERT_EQ(scheduler.top_up(0).size(), 1U);
  EXPECT_THAT(scheduler.hungry_ranks(), testing::IsEmpty());
  scheduler.add({{1, 0, 1}}, "kind", 7);
  scheduler.add({{2, 0, 1}}, "kind", 3);
  EXPECT_THAT(scheduler.hungry_ranks(), testing::ElementsAre(1, 2));
  EXPECT_EQ(scheduler.top_up(1).at(0).stage, 2U);
}

TEST(Scheduler, TrustsTheCostOfAKindForAFewTasksOnly) {
  Scheduler scheduler = scheduler_of({1, 1}, {{0, 0, 1}});
  finish(scheduler, 0, scheduler.top_up(0), 1e-6);
  scheduler.add({{1, 0, 1'000'000}}, "kind", 0);
  EXPECT_THAT(scheduler.top_up(1).at(0).count, testing::AllOf(testing::Gt(1U), testing::Le(8U)));
}

TEST(Simulation, CountsTheSerialWorkOfCommands) {
  // On one rank all times add up: 3 (1 + 0.5 + 2 * 1 + 0.25 + 0.25) + 4.
  const Workload one_rank{{{2, {1}, 0.5, 1}}, 3, 0.25, 0.25, 4};
  EXPECT_NEAR(Simulation(1, one_rank, {0, 0, 0}).efficiency(), 6.0 / 16, 1e-3);
  // Archiving for a second each, the master ends one command a second, however many ranks there are.
  const Workload archive_bound{{{1, {1}}}, 200, 0, 1};
  EXPECT_NEAR(Simulation(200, archive_bound, {0, 0, 0}).efficiency(), 1.0 / 201, 1e-6);
}

TEST(Scheduler, KeepsRanksOnOneStageWhereChangingIsDear) {
  // If every rank took part in every command, preparing would take longer than the tasks.
  const Workload scan{{{4000, {5e-3}, 0.1}, {1, {0.01}}}, 150};
  EXPECT_GT(Simulation(256, scan, {1e-5, 1e-6}).efficiency(), 0.7);
}

TEST(Simulation, GivesTheClosedFormsOfItsLimits) {
  const std::vector<double> second = {1};
  // Five equal tasks take two turns on four ranks.
  EXPECT_NEAR(Simulation(4, 5, second, {0, 0, 0}).efficiency(), 5.0 / 8, 1e-12);
  // A master that needs 0.1 s for each task keeps only ten ranks busy.
  EXPECT_NEAR(Simulation(200, 20'000, second, {0, 0.1, 0}).efficiency(), 10.0 / 200, 1e-3);
}

TEST(Scheduler, KeepsAThousandRanksBusyWithUnevenTasks) {
  std::mt19937 random(2);
  std::lognormal_distribution<double> factor(0, 0.6);
  std::vector<double> durations(10'007);
  for (double& seconds : durations) seconds = 5e-3 * factor(random);
  EXPECT_GT(Simulation(1024, 500'000, durations, {1e-5, 1e-6}).efficiency(), 0.9);
}

TEST(Scheduler, AMasterThatCannotKeepUpStillServesNearItsLimit) {
  // At 1 us for each task of 0.1 ms the master could keep 100 ranks busy, if reports cost nothing.
  const std::vector<double> durations = {0.5e-4, 1e-4, 1.5e-4};
  EXPECT_GT(Simulation(256, 1'000'000, durations, {2e-5, 1e-6}).efficiency() * 256, 70);
}

}  // namespace
}  // namespace rapidiff::cluster
