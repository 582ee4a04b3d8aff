#include <mutex>
#include <sstream>

#include "cli/build_info.hpp"
#include "cli/work.hpp"
#include "cluster/clock.hpp"
#include "python/bindings.hpp"
#include "rapidiff/archive/run_in_memory.hpp"
#include "rapidiff/job/commands.hpp"

namespace rapidiff::python {
namespace {

/// Collects warnings and progress without the interpreter's lock, and passes them to Python under it.
class Messenger {
 public:
  explicit Messenger(py::function report) : report_(std::move(report)) {}

  /// For any thread.
  [[nodiscard]] job::Warn warn() {
    return [this](const std::string& warning) {
      const std::lock_guard lock(mutex_);
      warnings_.push_back(warning);
    };
  }

  [[nodiscard]] std::ostream& progress() { return progress_; }

  /// Also after a failure, which its warnings often explain.
  void run(const std::function<void()>& work) {
    try {
      run_unlocked(work, [this] { deliver(); });
    } catch (const std::exception&) {
      deliver();
      throw;
    }
    deliver();
  }

 private:
  void deliver() {
    std::unique_lock lock(mutex_);
    const std::vector<std::string> warnings = std::exchange(warnings_, {});
    lock.unlock();
    const std::string shown = std::exchange(progress_, {}).str();
    if (!shown.empty() || !warnings.empty()) report_(text(shown), texts(warnings));
  }

  py::function report_;
  std::ostringstream progress_;
  std::mutex mutex_;
  std::vector<std::string> warnings_;
};

struct RunOptions {
  std::string mode;
  std::string command;  ///< for the archive
  int threads;          ///< 0 for the default
  int columns;          ///< as Progress takes them
  py::function report;
};

using Prepare = std::function<cli::Work(int threads, const job::Warn&)>;

SharedResults run_command(const RunOptions& options, const Prepare& prepare) {
  auto results = std::make_shared<job::Results>();
  Messenger messenger(options.report);
  messenger.run([&] {
    const cluster::Stopwatch stopwatch;
    const int threads = options.threads > 0 ? options.threads : default_threads();
    const ThreadLimit limit(threads);
    const cli::Work work = prepare(threads, messenger.warn());
    const cluster::Layout layout{threads, {threads}, {}};
    archive::RunInMemory store;
    cluster::Peers alone;
    cluster::Progress progress(messenger.progress(), options.columns);
    cluster::Master master(alone, layout, "", work.factory, store.journal(), progress);
    *results = work.run(master, store);
    cli::record_provenance(options.command, layout, *results);
    cli::record_timings(stopwatch.seconds(), master.timings(), *results);
    store.complete({options.mode, {}, cli::build_info.git_commit, cli::instruction_set()}, *results);
  });
  cli::refuse_failed_scan(*results);
  return results;
}

void bind_inputs(py::module_& core) {
  using job::Inputs;
  py::class_<Inputs>(core, "Inputs")
      .def(py::init([](std::string path, std::string config) {
        return Inputs{std::move(path), std::move(config), {}, {}};
      }))
      .def_static("of_file", [](const std::string& path) { return job::read_inputs(path); })
      .def_static("of_results", [](const job::Results& results,
                                   const std::string& name) { return job::stored_inputs(results, name); })
      .def("extended",
           [](Inputs inputs, const std::vector<std::string>& overrides,
              std::map<std::string, std::string> files) {
             inputs.overrides.insert(inputs.overrides.end(), overrides.begin(), overrides.end());
             inputs.files.merge(files);
             return inputs;
           })
      .def("inheriting",
           [](Inputs inputs, const Inputs& earlier_fit) {
             job::inherit_inputs(inputs, earlier_fit);
             return inputs;
           })
      .def("has_scan", job::has_scan)
      .def(py::pickle(
          [](const Inputs& inputs) {
            return py::make_tuple(py::bytes(job::to_bytes(inputs)), inputs.from_archive);
          },
          [](const py::tuple& state) {
            Inputs inputs = job::inputs_from_bytes(state[0].cast<std::string>());
            inputs.from_archive = state[1].cast<bool>();
            return inputs;
          }));
}

void bind_scans(py::module_& core) {
  core.def("check_scan", [](const job::Inputs& inputs) {
    std::optional<job::Scan> scan;
    std::string description;
    run_unlocked([&] { description = scan.emplace(inputs).check(default_threads(), {}); });
    return py::make_tuple(scan.value().inputs(), text(description));
  });
  core.def("run_scan", [](const job::Inputs& inputs, const RunOptions& options) {
    return run_command(
        options, [&](int threads, const job::Warn& warn) { return cli::scan_work(inputs, threads, warn); });
  });
}

}  // namespace

void bind_jobs(py::module_& core) {
  using SharedJob = std::shared_ptr<job::Job>;
  bind_inputs(core);
  py::class_<RunOptions>(core, "RunOptions")
      .def(py::init<std::string, std::string, int, int, py::function>());
  py::class_<job::Job, SharedJob>(core, "Job")
      .def(py::init([](const job::Inputs& inputs, py::function report) {
        auto job = std::make_shared<job::Job>();
        Messenger messenger(std::move(report));
        messenger.run([&] { *job = job::load_job(inputs, messenger.warn()); });
        return job;
      }))
      .def("inputs", [](const job::Job& job) { return job.inputs; })
      .def("config", [](const job::Job& job) { return text(job.config.resolved); })
      .def("describe",
           [](const job::Job& job, py::function report) {
             std::string description;
             Messenger messenger(std::move(report));
             messenger.run([&] { description = job::check(job, messenger.warn()); });
             return text(description);
           })
      .def("measurements", job::measurements_of)
      .def("run", [](const SharedJob& job, const RunOptions& options, const std::optional<SharedResults>& fit,
                     const std::string& fit_name) {
        return run_command(options, [&](int /*threads*/, const job::Warn& warn) {
          return cli::job_work(options.mode, job, {fit.value_or(nullptr), fit_name}, warn);
        });
      });
  bind_scans(core);
}

}  // namespace rapidiff::python
