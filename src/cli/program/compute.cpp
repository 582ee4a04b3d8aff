#include "cli/program/compute.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iostream>

#include "cli/build_info.hpp"
#include "cli/operand.hpp"
#include "cli/program/terminal.hpp"
#include "cli/work.hpp"
#include "cluster/clock.hpp"
#include "rapidiff/archive/archive.hpp"
#include "rapidiff/archive/run_files.hpp"
#include "rapidiff/cluster/master.hpp"
#include "rapidiff/cluster/signals.hpp"
#include "rapidiff/data/input_error.hpp"
#include "rapidiff/job/results_access.hpp"
#include "rapidiff/job/scan.hpp"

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

job::Inputs read_config(const Arguments& arguments) {
  const std::string& path = arguments.input;
  return names_archive(path) ? job::stored_inputs(open_archive(path), path, arguments.overrides)
                             : job::read_inputs(path, arguments.overrides);
}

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

Work prepare_job(const Arguments& arguments) {
  std::optional<job::Results> results = read_earlier_fit(arguments);
  const auto job = std::make_shared<const job::Job>(read_job(arguments, results));
  const EarlierFit earlier{results ? std::make_shared<job::Results>(std::move(*results)) : nullptr,
                           arguments.from.value_or(arguments.input)};
  return job_work(arguments.command, job, earlier, print_warning);
}

/// Nothing if a signal stopped the run.
std::optional<job::Results> run_and_archive(const Arguments& arguments, cluster::World& world,
                                            const cluster::Layout& layout) {
  const cluster::Stopwatch stopwatch;
  const std::string instructions = instruction_set();
  const Work work = arguments.command == "scan"
                        ? scan_work(read_config(arguments), layout.own_threads, print_warning)
                        : prepare_job(arguments);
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

  record_provenance(arguments.command_line, layout, results);
  record_timings(stopwatch.seconds(), master.timings(), results);
  files.publish(results);
  return results;
}

}  // namespace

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
  print_result(results_text(*results));
  const auto reused = std::get<std::int64_t>(results->groups.at("/").at("reused_tasks"));
  print_notice(fmt::format("wrote {} in {:.3g} s{}", arguments.output, stopwatch.seconds(),
                           reused > 0 ? fmt::format(", with {} tasks of an earlier run", reused) : ""));
  refuse_failed_scan(*results);
  return exit_status::done;
}

}  // namespace rapidiff::cli
