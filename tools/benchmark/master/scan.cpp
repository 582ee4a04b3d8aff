// Times each part of a scan whose points have equal tasks, and prints its simulated efficiency on many ranks.
// Only the first point's tasks are computed. All serial work is done for every point, and the archive is
// written. usage: benchmark_master_scan CONFIG OUT.h5 SECONDS_A_REPORT SECONDS_A_TASK RANKS...
#include "rapidiff/job/scan.hpp"

#include <iostream>
#include <numeric>

#include "cluster/simulation.hpp"
#include "rapidiff/archive/run_files.hpp"

namespace {

using namespace rapidiff;
using cluster::Stopwatch;

/// Computes and times the stages of the first command, and answers the others with the same records.
class Replay final : public job::Executor {
 public:
  Replay(job::TaskFactory factory, cluster::Workload& workload)
      : factory_(std::move(factory)), workload_(workload) {}

  std::vector<job::Records> run(std::span<const job::Stage> stages) override {
    std::vector<job::Records> answers;
    for (const job::Stage& stage : stages) {
      const double serial = serial_.seconds();
      if (step_ == records_.size()) compute(stage);
      workload_.steps[step_].before += serial / static_cast<double>(workload_.commands);
      answers.emplace_back(records_[step_].begin(), records_[step_].end());
      ++step_;
      serial_.restart();
    }
    return answers;
  }

  void side_by_side(std::size_t count, const Command& command) override {
    workload_.commands = count;
    for (std::size_t i = 0; i < count; ++i) {
      step_ = 0;
      serial_.restart();
      command(i, *this);
      workload_.after += serial_.seconds() / static_cast<double>(count);
    }
    since_last_command.restart();
  }

  Stopwatch since_last_command;

 private:
  void compute(const job::Stage& stage) {
    Stopwatch stopwatch;
    const job::TaskFunction task = factory_(stage);
    cluster::Workload::Step step{stage.count, {}, stopwatch.seconds()};
    std::vector<job::Record>& records = records_.emplace_back();
    for (std::size_t i = 0; i < stage.count; ++i) {
      stopwatch.restart();
      records.push_back(task(i));
      step.durations.push_back(stopwatch.seconds());
    }
    workload_.steps.push_back(std::move(step));
  }

  job::TaskFactory factory_;
  cluster::Workload& workload_;
  std::deque<std::vector<job::Record>> records_;
  std::size_t step_ = 0;
  Stopwatch serial_;
};

cluster::Workload measure(const std::string& config, const std::string& output) {
  cluster::Workload workload;
  const Stopwatch checking;
  job::Scan scan(job::read_inputs(config));
  scan.check(1, {});
  archive::RunFiles files(output, {"scan", scan.inputs(), "", ""}, archive::IfPresent::replace, {});
  workload.alone = checking.seconds();

  Replay replay(scan.task_factory(), workload);
  const auto keep = [&](job::FinishedFit fit) {
    const Stopwatch stopwatch;
    files.add(std::move(fit));
    workload.archiving += stopwatch.seconds() / static_cast<double>(workload.commands);
  };
  job::Results results = scan.run(replay, {}, keep, {});
  files.publish(results);
  workload.after -= workload.archiving;
  // Another rank loads the point's job before it prepares a stage. That is nearly all that checking does.
  for (auto& step : workload.steps)
    step.preparation += workload.alone / static_cast<double>(workload.commands);
  workload.alone += replay.since_last_command.seconds();
  return workload;
}

}  // namespace

int main(int argc, char** argv) try {
  const std::vector<std::string> words(argv + 1, argv + argc);
  const cluster::ServingCosts costs{std::stod(words.at(2)), std::stod(words.at(3))};
  const cluster::Workload workload = measure(words[0], words[1]);
  const cluster::Workload::Step& starts = workload.steps.front();
  double serial = workload.after;
  for (const auto& step : workload.steps) serial += step.before;
  std::cout << std::accumulate(starts.durations.begin(), starts.durations.end(), 0.0) /
                   static_cast<double>(starts.tasks)
            << ' ' << starts.preparation << ' ' << serial << ' ' << workload.archiving << ' '
            << workload.alone;
  for (std::size_t k = 4; k < words.size(); ++k)
    std::cout << ' ' << cluster::Simulation(std::stoi(words[k]), workload, costs).efficiency();
  std::cout << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
