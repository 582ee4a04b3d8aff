#include "rapidiff/cluster/worker.hpp"

#include "cluster/start_up.hpp"
#include "cluster/team.hpp"
#include "rapidiff/cluster/signals.hpp"

namespace rapidiff::cluster {
namespace {

constexpr double longest_pause_of_worker = 5e-3;

/// A failure to load shows in the first task, and so reaches the master like any other.
job::TaskFactory load_or_fail_later(const FactoryLoader& load, const std::string& inputs) {
  try {
    return load(inputs);
  } catch (...) {
    return [failure = Failure::current()](const job::Stage&) -> job::TaskFunction { failure.rethrow(); };
  }
}

std::optional<Report> wait_for_report(std::optional<Team>& team, Seconds pause) {
  if (team) return team->next_report(team->has_queue() ? busy_pause : pause);
  std::this_thread::sleep_for(pause);
  return std::nullopt;
}

}  // namespace

int serve(World& world, const Layout& layout, const FactoryLoader& load) {
  std::optional<Team> team;
  Stopwatch silence;
  bool stop_is_reported = false;
  while (true) {
    if (const std::optional<Message> message = world.try_receive()) {
      Letter letter = decode(message->bytes);
      if (const auto* exit = std::get_if<Exit>(&letter)) {
        world.send(0, encode(*exit));
        return exit->status;
      }
      if (auto* assignment = std::get_if<Assignment>(&letter)) {
        team.value().add(std::move(*assignment));
      } else {
        std::string inputs;
        world.broadcast(inputs);
        team.emplace(load_or_fail_later(load, inputs), layout.own_threads);
        finish_start_up();
        silence.restart();
      }
      continue;
    }

    std::optional<Report> report = wait_for_report(team, pause_after(silence, longest_pause_of_worker));
    if (team && stop_signal() != 0 && !stop_is_reported) {
      if (!report) report = team->take_report();
      report->stop_signal = stop_signal();
      stop_is_reported = true;
    }
    if (report) {
      world.send(0, encode(std::move(*report)));
      silence.restart();
    }
  }
}

}  // namespace rapidiff::cluster
