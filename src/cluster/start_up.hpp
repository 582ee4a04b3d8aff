#pragma once

// The start-up lasts until a rank has the job. It waits in calls that do not look for a stop signal, and MPI
// may end the process in them.

#include <sys/types.h>

#include <functional>
#include <string>

namespace rapidiff::cluster {

/// Has another thread call `give_up`, which must end the process, if the start-up outlasts a stop signal by
/// two seconds. A healthy one is over by then, and its ranks stop together.
void watch_start_up(std::function<void()> give_up);
void finish_start_up();

/// A launcher kills all ranks once one has failed. The others therefore call this before they fail, so that
/// the first can say why. A stop signal ends the wait.
void let_first_rank_speak();

/// A line for standard error, should the process end while this object lives. A child process holds it, since
/// an MPI library that cannot start may leave by _exit().
class LastWords {
 public:
  explicit LastWords(const std::string& line);
  ~LastWords();
  LastWords(const LastWords&) = delete;
  LastWords& operator=(const LastWords&) = delete;

 private:
  pid_t child_ = -1;
  int lifeline_ = -1;
};

}  // namespace rapidiff::cluster
