#pragma once

#include <condition_variable>
#include <exception>
#include <map>
#include <mutex>
#include <optional>
#include <thread>
#include <vector>

#include "cluster/pool.hpp"
#include "cluster/team.hpp"

namespace rapidiff::cluster {

/// Runs serial commands side by side on the master. Each has a thread, which sleeps while its tasks run.
/// They take turns, the lowest first, and go before the master's own tasks, since other ranks wait for them.
class CommandThreads {
 public:
  struct Limits {
    std::size_t open = 1;     ///< begun and not ended
    std::size_t running = 1;  ///< awake
  };

  /// The commands borrow the cores of `team`, and interrupt its wait when exchange() has something to do.
  CommandThreads(std::size_t count, const job::Executor::Command& command, Limits limits, Team& team);
  /// Ends the commands that are still open, each at its next request.
  ~CommandThreads();
  CommandThreads(const CommandThreads&) = delete;
  CommandThreads& operator=(const CommandThreads&) = delete;

  /// Delivers answers, and returns the new requests. Repeats the exception of a command.
  [[nodiscard]] std::vector<Request> exchange(std::vector<Answer> answers);

  /// As of the last exchange().
  [[nodiscard]] std::size_t ended() const { return joined_; }

 private:
  class Client;

  struct OpenCommand {
    std::thread thread;
    std::condition_variable wakes;
    std::optional<std::vector<job::Records>> records;  ///< set when it has the turn again
  };

  void live(std::size_t index);
  std::vector<job::Records> ask(const Request& request);
  // These need the lock.
  void give_turns();
  /// False if no command can take one.
  bool give_turn();

  const std::size_t count_;
  const job::Executor::Command& command_;
  Limits limits_;
  Team& team_;
  std::size_t joined_ = 0;

  std::mutex mutex_;  // guards all that follows
  std::map<std::size_t, OpenCommand> open_;
  std::map<std::size_t, std::vector<job::Records>> answered_;  ///< these wait for a turn
  std::vector<Request> requests_;
  std::vector<std::size_t> ended_;
  std::size_t begun_ = 0;
  std::size_t running_ = 0;
  std::exception_ptr failure_;
  bool cancelled_ = false;
};

}  // namespace rapidiff::cluster
