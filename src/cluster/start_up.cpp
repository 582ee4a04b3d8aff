#include "cluster/start_up.hpp"

#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>
#include <thread>

#include "cluster/clock.hpp"
#include "rapidiff/cluster/signals.hpp"

namespace rapidiff::cluster {
namespace {

constexpr Seconds grace_after_signal{2};
constexpr double time_for_first_rank = 3;
constexpr Seconds pause_between_looks{0.02};

std::atomic<bool> is_starting{false};

}  // namespace

void watch_start_up(std::function<void()> give_up) {
  is_starting = true;
  std::thread([give_up = std::move(give_up)] {
    sigset_t none;
    sigemptyset(&none);
    pthread_sigmask(SIG_SETMASK, &none, nullptr);  // this thread takes a signal that all others block
    while (is_starting && stop_signal() == 0) std::this_thread::sleep_for(pause_between_looks);
    if (is_starting) std::this_thread::sleep_for(grace_after_signal);
    if (is_starting) give_up();
  }).detach();
}

void finish_start_up() { is_starting = false; }

void let_first_rank_speak() {
  const Stopwatch waited;
  while (stop_signal() == 0 && waited.seconds() < time_for_first_rank)
    std::this_thread::sleep_for(pause_between_looks);
}

LastWords::LastWords(const std::string& line, bool is_first_rank) {
  if (!is_first_rank) return;
  const std::string text = line + '\n';  // the child of a process with threads must not allocate
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) return;
  lifeline_ = ends[1];
  child_ = fork();
  if (child_ == 0) {
    close(lifeline_);
    char none = 0;
    const bool parent_has_ended = read(ends[0], &none, 1) == 0;
    _exit(parent_has_ended && write(STDERR_FILENO, text.data(), text.size()) > 0 ? 0 : 1);
  }
  close(ends[0]);
}

LastWords::~LastWords() {
  if (!is_due_) return;
  if (child_ > 0) {
    await_child();
  } else {
    let_first_rank_speak();
  }
}

void LastWords::withdraw() {
  is_due_ = false;
  if (child_ <= 0) return;
  kill(child_, SIGKILL);
  await_child();
}

void LastWords::await_child() const {
  close(lifeline_);
  waitpid(child_, nullptr, 0);
}

}  // namespace rapidiff::cluster
