#include "cli/compute.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <ctime>
#include <iostream>

#include "cli/build_info.hpp"
#include "cli/operand.hpp"
#include "cli/summary.hpp"
#include "cli/terminal.hpp"
#include "cluster/clock.hpp"
#include "rapidiff/archive/archive.hpp"
#include "rapidiff/archive/run_files.hpp"
#include "rapidiff/cluster/master.hpp"
#include "rapidiff/cluster/signals.hpp"
#include "rapidiff/data/input_error.hpp"
#include "rapidiff/job/commands.hpp"
#include "rapidiff/job/results_access.hpp"
#include "rapidiff/job/scan.hpp"
#include "rapidiff/job/scan_points.hpp"
#include "rapidiff/numerics/simd.hpp"

namespace rapidiff::cli {
namespace {

/// An archive may replace itself, since it carries its inputs along. Other inputs would be lost.
void refuse_output_onto_input(const Arguments& arguments, const job::Inputs& inputs) {
  std::error_code absent;
  const auto is_output = [&](const std::string& path) {
    if (!std::filesystem::is_directory(path, absent))
      return std::filesystem::equivalent(path, arguments.output, absent);
    const auto inside = std::filesystem::relative(arguments.output, path, absent);
    return std::filesystem::exists(arguments.output, absent) && !inside.empty() && *inside.begin() != ".." &&
           !archive::looks_like_archive(arguments.output);
  };
  std::vector<std::string> paths;
  if (arguments.from) paths.push_back(Operand(*arguments.from).file);
  if (const Operand input(arguments.input); !input.point.empty()) {
    paths.push_back(input.file);
  } else if (!archive::looks_like_archive(arguments.input)) {
    paths.push_back(arguments.input);
    const std::filesystem::path folder = std::filesystem::path(arguments.input).parent_path();
    for (const auto& file : inputs.files) paths.push_back(folder / file.first);
  }
  if (std::any_of(paths.begin(), paths.end(), is_output)) {
    throw data::InputError(arguments.output + ": this file is an input of the run; choose another output");
  }
}

bool names_archive(const std::string& operand) { return archive::looks_like_archive(Operand(operand).file); }

archive::IfPresent policy_for_earlier_run(const Arguments& arguments) {
  if (arguments.resume) return archive::IfPresent::resume;
  return arguments.force ? archive::IfPresent::replace : archive::IfPresent::refuse;
}

/// An archive that stands for the config lends its fitted values too, so that it redoes its own run.
std::optional<job::Results> read_earlier_fit(const Arguments& arguments) {
  if (arguments.from) return std::move(open_runs({*arguments.from}).front());
  if (arguments.command == "fit" || !names_archive(arguments.input)) return {};
  job::Results own = std::move(open_runs({arguments.input}).front());
  if (!job::has(own, "/covariance")) return {};
  return own;
}

job::Results run_mode(const Arguments& arguments, const job::Job& job,
                      const std::optional<job::Results>& earlier_fit, job::Executor& executor) {
  if (arguments.command == "fit") return job::fit(job, executor, print_warning);
  const bool solve = arguments.command == "solve";
  if (!earlier_fit) return (solve ? job::solve : job::converge)(job, executor, print_warning);
  const std::string fit_path = arguments.from.value_or(arguments.input);
  return (solve ? job::solve_from : job::converge_from)(job, *earlier_fit, fit_path, executor, print_warning);
}

std::string utc_now() {
  const std::time_t now = std::time(nullptr);
  std::tm parts{};
  std::array<char, 32> text{};
  std::strftime(text.data(), text.size(), "%FT%TZ", gmtime_r(&now, &parts));
  return text.data();
}

void record_provenance(const Arguments& arguments, const cluster::Layout& layout, job::Results& results) {
  job::Attributes& root = results.groups["/"];
  root["program_version"] = std::string(build_info.version);
  root["command"] = arguments.command_line;
  root["created"] = utc_now();
  root["ranks"] = static_cast<std::int64_t>(layout.threads.size());
  root["threads"] = std::int64_t{layout.own_threads};
}

void record_timings(double total, const cluster::Timings& timings, job::Results& results) {
  job::put_scalar(results, "/timings/total", total,
                  {"s", "from reading the config until the archive is begun"});
  job::put_scalar(results, "/timings/stages", timings.stages,
                  {"s", "the part of the total in which tasks ran"});
  job::put_scalar(results, "/timings/serving", timings.serving,
                  {"s", "the master's time for taking and answering the ranks' reports"});
  for (const auto& [kind, seconds] : timings.tasks) {
    job::put_scalar(results, "/timings/tasks/" + kind, seconds,
                    {"s", "summed over this run's tasks of this kind"});
  }
}

job::Inputs read_config(const Arguments& arguments) {
  const std::string& path = arguments.input;
  return names_archive(path) ? job::stored_inputs(open_archive(path), path, arguments.overrides)
                             : job::read_inputs(path, arguments.overrides);
}

/// A factory that owns its job.
job::TaskFactory owning_factory(std::shared_ptr<const job::Job> job) {
  job::TaskFactory factory = job::task_factory(*job);
  return [job = std::move(job), factory = std::move(factory)](const job::Stage& stage) {
    return factory(stage);
  };
}

/// A command whose inputs have been read and checked.
struct Work {
  job::Inputs inputs;
  job::TaskFactory factory;
  std::function<job::Results(job::Executor&, archive::RunFiles&)> run;
};

Work prepare_scan(const Arguments& arguments, int threads) {
  job::Scan scan(read_config(arguments));
  scan.check(threads, print_warning);
  return {scan.inputs(), scan.task_factory(), [scan](job::Executor& executor, archive::RunFiles& files) {
            const auto keep = [&](job::FinishedFit fit) { files.add(std::move(fit)); };
            return scan.run(executor, files.earlier_scan(), keep, print_warning);
          }};
}

Work prepare_job(const Arguments& arguments) {
  std::optional<job::Results> earlier_fit = read_earlier_fit(arguments);
  const auto job = std::make_shared<const job::Job>(read_job(arguments, earlier_fit));
  return {job->inputs, owning_factory(job),
          [&arguments, job, earlier_fit = std::move(earlier_fit)](job::Executor& executor,
                                                                  archive::RunFiles& /*files*/) {
            return run_mode(arguments, *job, earlier_fit, executor);
          }};
}

/// Nothing if a signal stopped the run.
std::optional<job::Results> run_and_archive(const Arguments& arguments, cluster::World& world,
                                            const cluster::Layout& layout) {
  const cluster::Stopwatch stopwatch;
  const std::string instructions = instruction_set();
  const Work work =
      arguments.command == "scan" ? prepare_scan(arguments, layout.own_threads) : prepare_job(arguments);
  refuse_output_onto_input(arguments, work.inputs);
  archive::RunFiles files(arguments.output,
                          {arguments.command, work.inputs, build_info.git_commit, instructions},
                          policy_for_earlier_run(arguments), print_warning);
  for (const std::string& warning : layout.warnings) print_warning(warning);

  cluster::Progress progress(std::cerr, terminal_columns());
  cluster::Master master(world, layout, job::to_bytes(work.inputs), work.factory, files.journal(), progress);
  job::Results results;
  try {
    results = work.run(master, files);
  } catch (const cluster::Stopped& stop) {
    print_notice(
        fmt::format("{}; {} finished tasks are saved; give --resume to go on", stop.what(), files.save()));
    return std::nullopt;
  }

  record_provenance(arguments, layout, results);
  record_timings(stopwatch.seconds(), master.timings(), results);
  files.publish(results);
  return results;
}

}  // namespace

std::string instruction_set() {
  try {
    return std::string(numerics::name(numerics::simd_level()));
  } catch (const std::invalid_argument& error) {
    throw data::InputError(error.what());
  }
}

job::Job read_job(const Arguments& arguments, const std::optional<job::Results>& earlier_fit) {
  if (earlier_fit && !arguments.from) {
    return job::load_job(job::stored_inputs(*earlier_fit, arguments.input, arguments.overrides),
                         print_warning);
  }
  job::Inputs inputs = read_config(arguments);
  if (arguments.from && earlier_fit) {
    job::inherit_inputs(inputs, job::stored_inputs(*earlier_fit, *arguments.from));
  }
  return job::load_job(std::move(inputs), print_warning);
}

std::string check_scan(const Arguments& arguments) {
  return job::Scan(read_config(arguments)).check(1, print_warning);
}

job::TaskFactory worker_factory(const Arguments& arguments, const std::string& inputs) {
  (void)instruction_set();
  if (arguments.command == "scan") return job::Scan(job::inputs_from_bytes(inputs)).task_factory();
  return owning_factory(std::make_shared<const job::Job>(job::load_job(job::inputs_from_bytes(inputs))));
}

int compute(const Arguments& arguments, cluster::World& world, const cluster::Layout& layout) {
  const cluster::Stopwatch stopwatch;
  // The lock and the checkpoint are gone before anything is printed, since a closed pipe ends the process.
  const std::optional<job::Results> results = run_and_archive(arguments, world, layout);
  if (!results) return exit_status::resumable;
  print_summary(*results);
  const auto reused = std::get<std::int64_t>(results->groups.at("/").at("reused_tasks"));
  print_notice(fmt::format("wrote {} in {:.3g} s{}", arguments.output, stopwatch.seconds(),
                           reused > 0 ? fmt::format(", with {} tasks of an earlier run", reused) : ""));
  const auto is_nan = [](double chi2) { return std::isnan(chi2); };
  if (job::is_scan(*results) && std::ranges::all_of(job::numbers(*results, "/scan/chi2"), is_nan))
    throw std::runtime_error("the fit failed at every point of the scan");
  return exit_status::done;
}

void print_summary(const job::Results& results) {
  const std::string convergence = job::convergence_report(results);
  print_result(convergence.empty() ? summary(results) : convergence);
}

}  // namespace rapidiff::cli
