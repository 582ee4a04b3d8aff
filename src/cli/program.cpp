#include "cli/program.hpp"

#include <fmt/format.h>

#include <csignal>
#include <cstdlib>

#include "cli/compute.hpp"
#include "cli/run_command.hpp"
#include "cli/terminal.hpp"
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

job::TaskFactory load_on_worker(const std::string& inputs) {
  (void)instruction_set();
  return owning_factory(std::make_shared<const job::Job>(job::load_job(job::inputs_from_bytes(inputs))));
}

int lead(const std::vector<std::string>& words, cluster::World& world, const cluster::Layout& layout) {
  try {
    const std::optional<Arguments> arguments = parse_arguments(words);
    if (!arguments) return exit_status::done;
    const std::string& command = arguments->command;
    if (command == "fit" || command == "solve" || command == "converge")
      return compute(*arguments, world, layout);
    cluster::release_stop_signals();  // the other commands have nothing to save
    return run_command(*arguments);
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

int refuse_unconnected(const cluster::UnconnectedTasks& tasks) {
  if (tasks.is_first) {
    print_notice(
        fmt::format("rapidiff: srun started {} tasks without MPI, so they cannot share the work; use 'srun "
                    "--mpi=pmix' or mpirun, or set RAPIDIFF_MPI=0 if each task is a run of its own",
                    tasks.count));
  }
  return exit_status::bad_input;
}

}  // namespace

int run_program(const std::vector<std::string>& words) {
  cluster::catch_stop_signals();
  std::signal(SIGXFSZ, SIG_IGN);  // a limit on file size is then reported like a full disk
  if (const auto tasks = cluster::unconnected_tasks()) return refuse_unconnected(*tasks);

  cluster::World world;
  const cluster::Layout layout = cluster::survey(world, instruction_set_for_survey());
  if (world.rank() != 0) return cluster::serve(world, layout, load_on_worker);

  const int status = lead(words, world, layout);
  if (!cluster::dismiss_workers(world, status))
    std::_Exit(status);  // MPI would wait for the lost rank for ever
  return status;
}

}  // namespace rapidiff::cli
