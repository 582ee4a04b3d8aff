#include "cli/program/program.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <functional>

#include "cli/operand.hpp"
#include "cli/program/compute.hpp"
#include "cli/program/plot.hpp"
#include "cli/program/run_command.hpp"
#include "cli/program/terminal.hpp"
#include "cli/work.hpp"
#include "cluster/mpi/launch.hpp"
#include "cluster/start_up.hpp"
#include "rapidiff/cluster/master.hpp"
#include "rapidiff/cluster/signals.hpp"
#include "rapidiff/cluster/worker.hpp"
#include "rapidiff/data/input_error.hpp"

namespace rapidiff::cli {
namespace {

/// The survey must not fail on one rank alone. The fault is reported when the rank is about to compute.
std::string instruction_set_for_survey() {
  try {
    return instruction_set();
  } catch (const data::InputError&) {
    return "no valid";
  }
}

/// Runs `work`, and turns its exception into a message and an exit status.
template <class Work>
int reporting_faults(const Work& work) {
  try {
    return work();
  } catch (const data::InputError& error) {
    print_notice(error.what());
    return exit_status::bad_input;
  } catch (const std::bad_alloc&) {
    print_notice("error: out of memory");
  } catch (const std::exception& error) {
    print_notice(std::string("error: ") + error.what());
  }
  return exit_status::failed;
}

/// For a fault that each rank finds by itself.
int refuse(const std::string& message, bool is_first) {
  if (is_first) {
    print_notice(message);
  } else {
    cluster::let_first_rank_speak();
  }
  return exit_status::bad_input;
}

/// Discards what is written to a descriptor while it lives.
class MutedOutput {
 public:
  explicit MutedOutput(int descriptor) : descriptor_(descriptor), original_(dup(descriptor)) {
    const int nowhere = open("/dev/null", O_WRONLY);
    dup2(nowhere, descriptor_);
    close(nowhere);
  }
  ~MutedOutput() {
    dup2(original_, descriptor_);
    close(original_);
  }
  MutedOutput(const MutedOutput&) = delete;
  MutedOutput& operator=(const MutedOutput&) = delete;

 private:
  int descriptor_;
  int original_;
};

/// The first rank alone prints and writes. The others only read the input, so that bad input fails on all.
int stand_by(Arguments arguments, const cluster::Launch& launch) {
  if (launch.rank == 1) {
    print_warning(
        fmt::format("only the first task of {} carries out '{}'; set RAPIDIFF_MPI=0 if each task is "
                    "a run of its own",
                    launch.launcher, arguments.command));
  }
  std::error_code absent;
  const bool is_stream =
      arguments.input.starts_with("/dev/") || std::filesystem::is_other(arguments.input, absent);
  if (arguments.command == "init" || is_stream) return exit_status::done;
  if (arguments.command == "export") arguments.command = "show";
  const MutedOutput no_results(STDOUT_FILENO);
  const MutedOutput no_messages(STDERR_FILENO);
  const int status = reporting_faults([&] {
    if (arguments.command != "plot") return run_command(arguments);
    (void)open_archives(PlotPaths(arguments).archives);
    return exit_status::done;
  });
  if (status != exit_status::done) cluster::let_first_rank_speak();
  return status;
}

int compute_on_all_ranks(const Arguments& arguments, const cluster::Launch& launch) {
  cluster::watch_start_up([is_first = launch.rank == 0] {
    if (is_first)
      print_notice(cluster::Stopped(cluster::stop_signal()).what() + std::string(" while starting"));
    std::_Exit(exit_status::resumable);
  });
  cluster::World world;
  if (world.size() < launch.least_size()) {
    // Where the launcher gives no size, its first rank cannot know that there are others.
    return refuse(
        fmt::format("rapidiff: {} started {} tasks, but MPI does not connect them; {}", launch.launcher,
                    launch.size ? std::to_string(*launch.size) : "several", cluster::launcher_advice()),
        launch.rank == (launch.size ? 0 : 1));
  }
  const cluster::Layout layout = cluster::survey(world, instruction_set_for_survey());
  if (world.rank() != 0) return cluster::serve(world, layout, std::bind_front(worker_factory, arguments));

  const int status = reporting_faults([&] { return compute(arguments, world, layout); });
  if (!cluster::dismiss_workers(world, status))
    std::_Exit(status);  // MPI would wait for the lost rank for ever
  return status;
}

int run_words(const std::vector<std::string>& words) {
  const cluster::Launch launch = cluster::find_launch();
  const bool is_first = launch.rank == 0;
  std::optional<Arguments> arguments;
  try {
    std::optional<MutedOutput> no_help;
    if (!is_first) no_help.emplace(STDOUT_FILENO);
    arguments = parse_arguments(words);
  } catch (const data::InputError& error) {
    return refuse(error.what(), is_first);
  }
  if (!arguments) return exit_status::done;
  const std::string& command = arguments->command;
  if (command == "fit" || command == "scan" || command == "solve" || command == "converge")
    return compute_on_all_ranks(*arguments, launch);
  cluster::release_stop_signals();  // the other commands have nothing to save
  return is_first ? run_command(*arguments) : stand_by(*arguments, launch);
}

}  // namespace

int run_program(const std::vector<std::string>& words) {
  cluster::catch_stop_signals();
  std::signal(SIGXFSZ, SIG_IGN);  // a limit on file size is then reported like a full disk
  return reporting_faults([&] { return run_words(words); });
}

}  // namespace rapidiff::cli
