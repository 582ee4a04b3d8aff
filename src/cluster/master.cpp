#include "rapidiff/cluster/master.hpp"

#include "cluster/round.hpp"
#include "cluster/start_up.hpp"
#include "cluster/team.hpp"
#include "rapidiff/cluster/signals.hpp"

namespace rapidiff::cluster {
namespace {

constexpr double longest_pause_of_master = 1e-3;
constexpr double pause_when_alone = 0.05;  // only signals and the progress bar wait for it
constexpr double farewell_timeout = 15;
constexpr int reports_in_a_row = 64;  // then the master's own team and signals get their turn

}  // namespace

class Master::Service {
 public:
  Service(World& world, const Layout& layout, job::TaskFactory factory, Journal& journal, Progress& progress)
      : world_(world),
        threads_(layout.threads),
        journal_(journal),
        progress_(progress),
        team_(std::move(factory), layout.own_threads) {}

  std::vector<job::Records> run(std::span<const job::Stage> stages) {
    const Stopwatch stopwatch;
    Round round(stages, stages_so_far_, threads_, journal_);
    stages_so_far_ += stages.size();
    progress_.begin(round.done(), round.total(), age_.seconds());
    try {
      complete(round);
    } catch (...) {
      progress_.end();
      throw;
    }
    progress_.end();
    for (std::size_t s = 0; s < stages.size(); ++s) timings.tasks[stages[s].kind] += round.task_seconds()[s];
    timings.stages += stopwatch.seconds();
    return round.records();
  }

  Timings timings;

 private:
  void complete(Round& round) {
    for (int rank = 0; rank < world_.size(); ++rank) top_up(round, rank);
    silence_.restart();
    while (round.done() < round.total()) {
      if (stop_signal() != 0) {
        round.collect(0, team_.take_report().finished);
        throw Stopped(stop_signal());
      }
      Seconds pause(pause_when_alone);
      if (world_.size() > 1) {
        const bool more_may_wait = serve_workers(round);
        pause = team_.has_queue() ? busy_pause : pause_after(silence_, longest_pause_of_master);
        if (more_may_wait) pause = Seconds(0);
      }
      if (auto report = team_.next_report(pause)) {
        const Stopwatch stopwatch;
        answer(round, 0, std::move(*report));
        timings.serving += stopwatch.seconds();
      }
      const double now = age_.seconds();
      if (progress_.is_due(now) && round.done() < round.total()) {
        progress_.show(round.activity(), round.done(), now);
      }
    }
  }

  /// Returns whether any report had come.
  bool serve_workers(Round& round) {
    for (int served = 0; served < reports_in_a_row; ++served) {
      const Stopwatch stopwatch;
      const std::optional<Message> message = world_.try_receive();
      if (!message) return served > 0;
      answer(round, message->source, std::get<Report>(decode(message->bytes)));
      timings.serving += stopwatch.seconds();
      silence_.restart();
    }
    return true;
  }

  void answer(Round& round, int rank, Report report) {
    ++timings.reports;
    round.collect(rank, std::move(report.finished));
    if (report.failure) report.failure->rethrow();
    if (report.stop_signal != 0) throw Stopped(report.stop_signal);
    top_up(round, rank);
  }

  void top_up(Round& round, int rank) {
    Assignment assignment = round.assign(rank);
    if (assignment.parts.empty()) return;
    if (rank == 0) {
      team_.add(std::move(assignment));
    } else {
      world_.post(rank, encode(std::move(assignment)));
    }
  }

  World& world_;
  std::vector<int> threads_;
  Journal& journal_;
  Progress& progress_;
  Team team_;
  std::size_t stages_so_far_ = 0;
  Stopwatch age_;
  Stopwatch silence_;
};

Master::Master(World& world, const Layout& layout, std::string inputs, job::TaskFactory factory,
               Journal& journal, Progress& progress)
    : service_(std::make_unique<Service>(world, layout, std::move(factory), journal, progress)) {
  for (int rank = 1; rank < world.size(); ++rank) world.post(rank, encode(JobFollows{}));
  world.broadcast(inputs);
  finish_start_up();
}

Master::~Master() = default;

std::vector<job::Records> Master::run(std::span<const job::Stage> stages) { return service_->run(stages); }

const Timings& Master::timings() const { return service_->timings; }

bool dismiss_workers(World& world, int status) {
  for (int rank = 1; rank < world.size(); ++rank) world.post(rank, encode(Exit{status}));
  // Reports may still be on their way, and MPI may end only once every message has been received.
  Stopwatch silence;
  for (int present = world.size() - 1; present > 0;) {
    if (const std::optional<Message> message = world.try_receive()) {
      if (std::holds_alternative<Exit>(decode(message->bytes))) --present;
      silence.restart();
    } else if (silence.seconds() > farewell_timeout) {
      return false;
    } else {
      std::this_thread::sleep_for(pause_after(silence, longest_pause_of_master));
    }
  }
  return true;
}

}  // namespace rapidiff::cluster
