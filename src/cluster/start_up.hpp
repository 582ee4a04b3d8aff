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

/// A line that the first rank prints if the process ends before withdraw(). A child process holds it, for the
/// case of _exit(). Make the object static, so that exit() waits until the line is out.
class LastWords {
 public:
  LastWords(const std::string& line, bool is_first_rank);
  ~LastWords();
  LastWords(const LastWords&) = delete;
  LastWords& operator=(const LastWords&) = delete;

  void withdraw();

 private:
  void await_child() const;

  bool is_due_ = true;
  pid_t child_ = -1;
  int lifeline_ = -1;
};

}  // namespace rapidiff::cluster
