#pragma once

#include <cstddef>
#include <deque>
#include <functional>
#include <span>
#include <string>
#include <vector>

namespace rapidiff::job {

/// The result of one task.
using Record = std::vector<double>;
using RecordView = std::span<const double>;

/// The results of one stage, in task order. They stay valid as long as the executor that gave them.
using Records = std::vector<RecordView>;

/// A list of like tasks, such as the starts of one fit. Task i is a pure function of the job's inputs, of
/// `kind`, `label` and `arguments`, and of i. It does not depend on `count`, so a longer list reuses a
/// shorter.
struct Stage {
  std::string kind;               ///< what to compute, such as "start"
  std::string label;              ///< for what, in words that a progress line can show, such as "PbPb2760"
  std::vector<double> arguments;  ///< what the tasks need of earlier results
  std::size_t count = 0;
  bool checkpoint_only =
      false;  ///< the records are large and all become results, so no archive keeps them twice
};

/// Computes task i of one stage. Several threads may call it at once.
using TaskFunction = std::function<Record(std::size_t)>;

/// Does once what a stage's tasks share. Every rank has one, made from the job's inputs alone.
using TaskFactory = std::function<TaskFunction(const Stage&)>;

/// Runs tasks somewhere. Only the master rank runs a command; the others serve the tasks that it asks for.
class Executor {
 public:
  virtual ~Executor() = default;

  /// The records of each stage. The stages are independent, and may run side by side.
  [[nodiscard]] virtual std::vector<Records> run(std::span<const Stage> stages) = 0;

  [[nodiscard]] Records run_one(const Stage& stage) { return std::move(run({&stage, 1}).front()); }

  /// Serial code that has its tasks run by the executor that it is given.
  using Command = std::function<void(std::size_t index, Executor&)>;

  /// Calls `command` with each index below `count`. The calls are independent, and may overlap in time.
  virtual void side_by_side(std::size_t count, const Command& command) {
    for (std::size_t i = 0; i < count; ++i) command(i, *this);
  }
};

/// Runs every task in the calling thread.
class SerialExecutor final : public Executor {
 public:
  explicit SerialExecutor(TaskFactory factory) : factory_(std::move(factory)) {}

  [[nodiscard]] std::vector<Records> run(std::span<const Stage> stages) override {
    std::vector<Records> records;
    for (const Stage& stage : stages) {
      const TaskFunction task = factory_(stage);
      Records& results = records.emplace_back(stage.count);
      for (std::size_t i = 0; i < stage.count; ++i) results[i] = kept_.emplace_back(task(i));
    }
    return records;
  }

 private:
  TaskFactory factory_;
  std::deque<Record> kept_;
};

}  // namespace rapidiff::job
