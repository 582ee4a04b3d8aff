#include "cluster/placement.hpp"

#include <gmock/gmock.h>

namespace rapidiff::cluster {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

Surroundings on_cores(int first, int count) {
  Surroundings here;
  for (int core = first; core < first + count; ++core) here.cores.set(core);
  return here;
}

std::vector<Placement> place_all(const std::vector<Surroundings>& node) {
  std::vector<Placement> ranks;
  ranks.reserve(node.size());
  for (const Surroundings& rank : node) ranks.push_back(place(rank, node));
  return ranks;
}

TEST(Placement, UnboundRanksShareTheNode) {
  const auto ranks = place_all(std::vector(4, on_cores(0, 64)));
  EXPECT_EQ(ranks[3].threads, 16);
  EXPECT_THAT(placement_warnings(ranks), IsEmpty());
}

TEST(Placement, RanksBoundToASocketShareThatSocket) {
  const auto ranks = place_all({on_cores(0, 32), on_cores(32, 32), on_cores(0, 32)});
  EXPECT_EQ(ranks[0].threads, 16);
  EXPECT_EQ(ranks[1].threads, 32);
}

TEST(Placement, GrantsOfTheSchedulerAndOfAContainerLimitTheThreads) {
  Surroundings here = on_cores(0, 64);
  here.node_quota = 12;
  EXPECT_EQ(place_all({here, here})[0].threads, 6);
  here.granted_cores = 4;
  EXPECT_EQ(place_all({here, here})[0].threads, 4);
}

TEST(Placement, ARequestWinsAndIsWarnedOf) {
  Surroundings here = on_cores(0, 8);
  here.requested_threads = 8;
  const auto ranks = place_all({here, here});
  EXPECT_EQ(ranks[0].threads, 8);
  EXPECT_THAT(placement_warnings(ranks), ElementsAre(HasSubstr("16 threads share 8 cores")));
}

TEST(Placement, TooManyThreadsGetTheOneWarningThatNamesTheCause) {
  Surroundings here = on_cores(0, 2);
  here.requested_threads = 4;
  here.host_cores = 2;
  EXPECT_THAT(placement_warnings(place_all({here})), ElementsAre(HasSubstr("oversubscribed")));
  here.host_cores = 64;
  EXPECT_THAT(placement_warnings(place_all({here})), ElementsAre(HasSubstr("bound to 2 cores")));
}

TEST(Placement, NodesWithOtherInstructionsAreWarnedOfOnce) {
  std::vector<Placement> ranks(3);
  ranks[0].instruction_set = {"avx512"};
  ranks[1].instruction_set = ranks[2].instruction_set = {"avx2"};
  ranks[1].host = {"old7"};
  EXPECT_THAT(placement_warnings(ranks), ElementsAre(HasSubstr("rank 1 on old7 uses avx2")));
}

}  // namespace
}  // namespace rapidiff::cluster
