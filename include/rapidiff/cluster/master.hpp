#pragma once

#include <map>
#include <memory>
#include <string>

#include "rapidiff/cluster/journal.hpp"
#include "rapidiff/cluster/layout.hpp"
#include "rapidiff/cluster/progress.hpp"
#include "rapidiff/cluster/world.hpp"
#include "rapidiff/job/tasks.hpp"

namespace rapidiff::cluster {

struct Timings {
  double stages = 0;   ///< seconds by the clock, inside Master::run or Master::side_by_side
  double serving = 0;  ///< the part of it that went into taking and answering reports
  std::size_t reports = 0;
  std::map<std::string, double> tasks;  ///< seconds summed over all tasks, by kind
};

/// Rank 0's executor: it hands out tasks on demand, and computes with its own threads too.
class Master final : public job::Executor {
 public:
  /// Sends `inputs` to the other ranks, which are in serve(). After an exception tasks may still be running,
  /// so `factory` must own what they use.
  Master(Peers& world, const Layout& layout, std::string inputs, job::TaskFactory factory, Journal& journal,
         Progress& progress);
  ~Master() override;

  /// The records belong to the journal.
  /// Throws Stopped after a stop signal on any rank, or job::Interrupted, and repeats the exception of a task
  /// on any rank.
  [[nodiscard]] std::vector<job::Records> run(std::span<const job::Stage> stages) override;

  /// Each command has a thread, and all their tasks share one pool. The exception of a command ends them all.
  void side_by_side(std::size_t count, const Command& command) override;

  [[nodiscard]] const Timings& timings() const;

 private:
  class Service;
  std::unique_ptr<Service> service_;
};

/// Makes serve() return `status` on all other ranks. False if one did not answer, as when it was killed.
[[nodiscard]] bool dismiss_workers(Peers& world, int status);

}  // namespace rapidiff::cluster
