#include "cli/work.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <ctime>

#include "cli/build_info.hpp"
#include "cli/summary.hpp"
#include "rapidiff/data/input_error.hpp"
#include "rapidiff/job/commands.hpp"
#include "rapidiff/job/results_access.hpp"
#include "rapidiff/job/scan_points.hpp"
#include "rapidiff/numerics/simd.hpp"

namespace rapidiff::cli {
namespace {

std::string utc_now() {
  const std::time_t now = std::time(nullptr);
  std::tm parts{};
  std::array<char, 32> text{};
  std::strftime(text.data(), text.size(), "%FT%TZ", gmtime_r(&now, &parts));
  return text.data();
}

}  // namespace

Work job_work(const std::string& mode, const std::shared_ptr<const job::Job>& job, const EarlierFit& earlier,
              const job::Warn& warn) {
  const auto run = [=](job::Executor& executor, archive::RunStore& /*store*/) {
    if (mode == "fit") return job::fit(*job, executor, warn);
    const bool solve = mode == "solve";
    if (!earlier.results) return (solve ? job::solve : job::converge)(*job, executor, warn);
    return (solve ? job::solve_from : job::converge_from)(*job, *earlier.results, earlier.name, executor,
                                                          warn);
  };
  return {job->inputs, owning_factory(job), run};
}

Work scan_work(job::Inputs inputs, int threads, const job::Warn& warn) {
  job::Scan scan(std::move(inputs));
  scan.check(threads, warn);
  return {scan.inputs(), scan.task_factory(),
          [scan, warn](job::Executor& executor, archive::RunStore& store) {
            const auto keep = [&](job::FinishedFit fit) { store.add(std::move(fit)); };
            return scan.run(executor, store.earlier_scan(), keep, warn);
          }};
}

job::TaskFactory owning_factory(std::shared_ptr<const job::Job> job) {
  job::TaskFactory factory = job::task_factory(*job);
  return [job = std::move(job), factory = std::move(factory)](const job::Stage& stage) {
    return factory(stage);
  };
}

std::string instruction_set() {
  try {
    return std::string(numerics::name(numerics::simd_level()));
  } catch (const std::invalid_argument& error) {
    throw data::InputError(error.what());
  }
}

void record_provenance(const std::string& command, const cluster::Layout& layout, job::Results& results) {
  job::Attributes& root = results.groups["/"];
  root["program_version"] = std::string(build_info.version);
  root["command"] = command;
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

void refuse_failed_scan(const job::Results& results) {
  const auto is_nan = [](double chi2) { return std::isnan(chi2); };
  if (job::is_scan(results) && std::ranges::all_of(job::numbers(results, "/scan/chi2"), is_nan))
    throw std::runtime_error("the fit failed at every point of the scan");
}

std::string results_text(const job::Results& results) {
  const std::string convergence = job::convergence_report(results);
  return convergence.empty() ? summary(results) : convergence;
}

}  // namespace rapidiff::cli
