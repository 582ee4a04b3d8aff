#include "archive/output_lock.hpp"

#include "archive/scratch.hpp"
#include "rapidiff/data/input_error.hpp"

namespace rapidiff::archive {
namespace {

using namespace std::chrono_literals;
using testing::HasSubstr;

class Lock : public InScratch {
 protected:
  void leave_lock(const ProcessIdentity& owner, std::chrono::seconds age) {
    write_file(lock_file, owner.text());
    last_write_time(lock_file, last_write_time(lock_file) - age);
  }

  std::filesystem::path lock_file = folder / "out.h5.lock";
  ProcessIdentity elsewhere{"node7", "kernel", 42, "100", "555", 0};
};

TEST_F(Lock, ARunOnAnotherHostIsRespectedUntilItHasLongBeenSilent) {
  leave_lock(elsewhere, 10s);
  EXPECT_THAT([&] { OutputLock(output, 0ms); },
              testing::ThrowsMessage<data::InputError>(HasSubstr("process 42 on node7")));
  leave_lock(elsewhere, 100s);
  EXPECT_TRUE(OutputLock(output, 0ms).is_ours());
  EXPECT_TRUE(is_empty(folder));
}

TEST_F(Lock, ANewProcessWithTheOwnersNumberDoesNotKeepIt) {
  ProcessIdentity earlier = ProcessIdentity::own();
  earlier.start_time = "1";
  leave_lock(earlier, 0s);
  EXPECT_TRUE(OutputLock(output, 0ms).is_ours());
}

TEST_F(Lock, ARunThatWasTakenForDeadStopsAndLeavesTheNewLock) {
  {
    const OutputLock lock(output, 0ms);
    leave_lock(elsewhere, 0s);
    EXPECT_THROW(lock.verify(), std::runtime_error);
  }
  EXPECT_TRUE(exists(lock_file));
}

TEST_F(Lock, ARequeuedJobOnAnotherNodeKnowsThatItsEarlierLifeHasEnded) {
  EXPECT_EQ(liveness(elsewhere, {"node8", "other", 7, "200", "555", 1}), Liveness::dead);
  EXPECT_EQ(liveness(elsewhere, {"node8", "other", 7, "200", "556", 1}), Liveness::unknown);
}

}  // namespace
}  // namespace rapidiff::archive
