#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "rapidiff/cluster/task_block.hpp"

namespace rapidiff::cluster {

/// Tasks first, ..., first + count - 1 of a stage. Stages are numbered through the whole run.
struct Batch {
  std::size_t stage = 0;
  std::size_t first = 0;
  std::size_t count = 0;
};

struct FinishedTasks {
  std::size_t stage = 0;
  double seconds = 0;  ///< of all of them
  TaskBlock tasks;
};

/// An exception on its way to the master.
struct Failure {
  bool bad_input = false;
  std::string message;

  /// Describes the exception that is being handled.
  [[nodiscard]] static Failure current();
  [[noreturn]] void rethrow() const;
};

/// Master to worker: the job's inputs follow in a broadcast.
struct JobFollows {};

/// Master to worker: more tasks. A batch has a definition unless its stage is that of the rank's last batch.
struct Assignment {
  struct Part {
    Batch batch;
    std::optional<job::Stage> definition;
  };
  std::vector<Part> parts;
};

/// Master to worker, and back as the worker's last message.
struct Exit {
  int status = 0;
};

/// Worker to master: what has happened since the last report. It is also the request for more tasks.
struct Report {
  std::vector<FinishedTasks> finished;
  std::optional<Failure> failure;
  int stop_signal = 0;
};

using Letter = std::variant<JobFollows, Assignment, Exit, Report>;

[[nodiscard]] std::string encode(const Letter& letter);
[[nodiscard]] Letter decode(std::string_view bytes);

}  // namespace rapidiff::cluster
