#include "rapidiff/cluster/progress.hpp"

#include <gmock/gmock.h>

#include <algorithm>
#include <sstream>

namespace rapidiff::cluster {
namespace {

TEST(Progress, TimeLeftCountsOnlyThisRunsTasks) {
  std::ostringstream log;
  Progress progress(log, 0);
  progress.begin(900, 1000, 10);
  progress.show("start PbPb", 925, 40);
  EXPECT_EQ(log.str(), "progress: 925 of 1000 tasks (start PbPb), 1 min 30 s left\n");
}

TEST(Progress, ALogGetsNoLineFromAShortRunAndFewFromALongOne) {
  const auto lines_in = [](std::size_t seconds) {
    std::ostringstream log;
    Progress progress(log, 0);
    progress.begin(0, seconds, 0);
    for (std::size_t now = 0; now < seconds; ++now) {
      if (progress.is_due(now)) progress.show("start", now, now);
    }
    return std::ranges::count(log.str(), '\n');
  };
  EXPECT_EQ(lines_in(4), 0);
  EXPECT_THAT(lines_in(24 * 3600), testing::AllOf(testing::Gt(24), testing::Lt(200)));
}

TEST(Progress, TheBarFitsANarrowTerminalAndIsWiped) {
  const std::string wipe = "\r\x1b[K";
  std::ostringstream screen;
  Progress progress(screen, 30);
  progress.begin(0, 10, 0);
  progress.show("start", 5, 1);
  progress.end();
  EXPECT_EQ(screen.str(), wipe + "[############............] 5/" + wipe);
}

}  // namespace
}  // namespace rapidiff::cluster
