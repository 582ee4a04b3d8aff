#include "rapidiff/cluster/signals.hpp"

#include <array>
#include <atomic>
#include <csignal>
#include <string>

namespace rapidiff::cluster {
namespace {

std::atomic<int> received_signal{0};

void note_signal(int signal) { received_signal = signal; }

void handle_stop_signals(void (*handler)(int)) {
  struct sigaction action {};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  for (const int signal : std::array{SIGTERM, SIGINT, SIGUSR1}) sigaction(signal, &action, nullptr);
}

std::string signal_name(int signal) {
  if (signal == SIGTERM) return "SIGTERM";
  return signal == SIGINT ? "SIGINT" : "SIGUSR1";
}

}  // namespace

Stopped::Stopped(int signal) : std::runtime_error("stopped by " + signal_name(signal)) {}

void catch_stop_signals() {
  received_signal = 0;
  handle_stop_signals(note_signal);
}

void release_stop_signals() {
  handle_stop_signals(SIG_DFL);
  if (stop_signal() != 0) std::raise(stop_signal());
}

int stop_signal() { return received_signal; }

}  // namespace rapidiff::cluster
