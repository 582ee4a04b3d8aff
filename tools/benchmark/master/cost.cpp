// Runs tasks that compute nothing through the real master, workers and checkpoint, and prints the master's
// seconds of serving and saving, and the numbers of reports and of tasks.
// usage: mpirun -n 2 benchmark_master_cost OUT.h5 TASKS SECONDS_EACH VALUES_EACH
#include <chrono>
#include <ctime>
#include <iostream>
#include <sstream>
#include <thread>

#include "rapidiff/archive/run_files.hpp"
#include "rapidiff/cluster/master.hpp"
#include "rapidiff/cluster/worker.hpp"

namespace {

using namespace rapidiff;

job::TaskFunction idle_tasks(const job::Stage& stage) {
  return [arguments = stage.arguments](std::size_t index) {
    std::this_thread::sleep_for(std::chrono::duration<double>(arguments[0]));
    return job::Record(static_cast<std::size_t>(arguments[1]), static_cast<double>(index));
  };
}

/// On a master without tasks, that is the work of the thread that saves the checkpoint.
double cpu_seconds_of_other_threads() {
  const auto seconds = [](clockid_t clock) {
    timespec time{};
    clock_gettime(clock, &time);
    return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
  };
  return seconds(CLOCK_PROCESS_CPUTIME_ID) - seconds(CLOCK_THREAD_CPUTIME_ID);
}

void measure(cluster::World& world, cluster::Layout layout, const std::vector<std::string>& words) {
  layout.threads.front() = 0;  // as in a large run, so that every report crosses MPI
  archive::RunFiles files(words.at(0), {}, archive::IfPresent::replace, {});
  std::ostringstream log;
  cluster::Progress progress(log, 0);
  cluster::Master master(world, layout, "", idle_tasks, files.journal(), progress);
  const double before = cpu_seconds_of_other_threads();
  const auto records =
      master.run_one({"idle", "", {std::stod(words.at(2)), std::stod(words.at(3))}, std::stoul(words.at(1))});
  std::this_thread::sleep_for(std::chrono::milliseconds(1500));  // until the last tasks are saved
  const double saving = cpu_seconds_of_other_threads() - before;
  std::cout << master.timings().serving + saving << ' ' << master.timings().reports << ' ' << records.size()
            << '\n';
}

}  // namespace

int main(int argc, char** argv) try {
  cluster::World world;
  if (world.size() < 2) throw std::invalid_argument("this needs two ranks or more");
  const cluster::Layout layout = cluster::survey(world, "");
  if (world.rank() != 0) return cluster::serve(world, layout, [](const std::string&) { return idle_tasks; });
  measure(world, layout, {argv + 1, argv + argc});
  return cluster::dismiss_workers(world, 0) ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
