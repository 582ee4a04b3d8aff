#include <gtest/gtest.h>

#include <cstdlib>

#include "rapidiff/cluster/world.hpp"

namespace rapidiff::cluster {
namespace {

TEST(Launch, TasksOfSrunAreUnconnectedUnlessItOffersMpi) {
  setenv("SLURM_STEP_NUM_TASKS", "3", 1);
  setenv("SLURM_PROCID", "1", 1);
  const UnconnectedTasks tasks = unconnected_tasks().value_or(UnconnectedTasks{});
  EXPECT_EQ(tasks.count, 3);
  EXPECT_FALSE(tasks.is_first);
  setenv("PMIX_RANK", "1", 1);
  EXPECT_FALSE(unconnected_tasks());
  for (const char* name : {"SLURM_STEP_NUM_TASKS", "SLURM_PROCID", "PMIX_RANK"}) unsetenv(name);
}

}  // namespace
}  // namespace rapidiff::cluster
