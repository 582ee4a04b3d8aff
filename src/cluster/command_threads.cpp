#include "cluster/command_threads.hpp"

#include <omp.h>

#include <system_error>
#include <utility>

namespace rapidiff::cluster {
namespace {

/// No std::exception, so that no command takes it for a failure of its own.
struct Cancelled {};

}  // namespace

class CommandThreads::Client final : public job::Executor {
 public:
  Client(CommandThreads& threads, std::size_t index) : threads_(threads), index_(index) {}

  std::vector<job::Records> run(std::span<const job::Stage> stages) override {
    return threads_.ask({index_, stages});
  }

 private:
  CommandThreads& threads_;
  std::size_t index_;
};

CommandThreads::CommandThreads(std::size_t count, const job::Executor::Command& command, Limits limits,
                               Team& team)
    : count_(count), command_(command), limits_(limits), team_(team) {}

CommandThreads::~CommandThreads() {
  std::unique_lock lock(mutex_);
  cancelled_ = true;
  lock.unlock();
  for (auto& entry : open_) entry.second.wakes.notify_one();
  for (auto& entry : open_) entry.second.thread.join();
  team_.lend_cores(0);
}

void CommandThreads::give_turns() {
  while (!cancelled_ && !failure_ && running_ < limits_.running && give_turn()) ++running_;
  team_.lend_cores(static_cast<int>(running_));
}

bool CommandThreads::give_turn() {
  if (!answered_.empty()) {
    auto next = answered_.extract(answered_.begin());
    OpenCommand& command = open_.at(next.key());
    command.records = std::move(next.mapped());
    command.wakes.notify_one();
    return true;
  }
  if (begun_ == count_ || open_.size() >= limits_.open) return false;
  try {
    open_[begun_].thread = std::thread(&CommandThreads::live, this, begun_);
    ++begun_;
    return true;
  } catch (const std::system_error&) {  // the system allows no further thread
    open_.erase(begun_);
    limits_.open = open_.size();
    if (open_.empty()) failure_ = std::current_exception();
    return false;
  }
}

void CommandThreads::live(std::size_t index) {
  omp_set_num_threads(1);
  std::exception_ptr failure;
  try {
    Client client(*this, index);
    command_(index, client);
  } catch (...) {
    failure = std::current_exception();
  }
  std::unique_lock lock(mutex_);
  if (!failure_) failure_ = failure;
  ended_.push_back(index);
  --running_;
  give_turns();
  lock.unlock();
  team_.interrupt_wait();
}

std::vector<job::Records> CommandThreads::ask(const Request& request) {
  std::unique_lock lock(mutex_);
  OpenCommand& self = open_.at(request.command);
  requests_.push_back(request);
  --running_;
  give_turns();
  team_.interrupt_wait();
  self.wakes.wait(lock, [&] { return cancelled_ || self.records; });
  if (cancelled_) {
    ++running_;  // without a turn, to its end
    throw Cancelled();
  }
  return std::exchange(self.records, std::nullopt).value();
}

std::vector<Request> CommandThreads::exchange(std::vector<Answer> answers) {
  const std::lock_guard lock(mutex_);
  for (const std::size_t index : std::exchange(ended_, {})) {
    open_.at(index).thread.join();
    open_.erase(index);
    ++joined_;
  }
  for (Answer& answer : answers) answered_[answer.command] = std::move(answer.records);
  give_turns();
  if (failure_) std::rethrow_exception(failure_);
  return std::exchange(requests_, {});
}

}  // namespace rapidiff::cluster
