#include "rapidiff/cluster/master.hpp"

#include <numeric>

#include "cluster/command_threads.hpp"
#include "cluster/pool.hpp"
#include "cluster/start_up.hpp"
#include "cluster/team.hpp"
#include "rapidiff/cluster/signals.hpp"
#include "rapidiff/job/interruption.hpp"

namespace rapidiff::cluster {
namespace {

constexpr double longest_pause_of_master = 1e-3;
constexpr double pause_when_alone = 0.05;  // only signals and the progress bar wait for it
constexpr double farewell_timeout = 15;
constexpr int reports_in_a_row = 64;  // then the master's own team and signals get their turn

}  // namespace

class Master::Service {
 public:
  Service(Peers& world, const Layout& layout, job::TaskFactory factory, Journal& journal, Progress& progress)
      : world_(world),
        most_commands_{most_open_commands(std::accumulate(layout.threads.begin(), layout.threads.end(), 0)),
                       static_cast<std::size_t>(layout.own_threads)},
        pool_(layout.threads, journal),
        progress_(progress),
        team_(std::move(factory), layout.own_threads) {}

  std::vector<job::Records> run(std::span<const job::Stage> stages) {
    std::size_t total = 0;
    for (const job::Stage& stage : stages) total += stage.count;
    add_requests({{0, stages}});
    serve_until_done(total, "tasks", [&] { return total - pool_.scheduler().unfinished(); });
    return std::move(pool_.take_answers().front().records);
  }

  void side_by_side(std::size_t count, const Command& command) {
    CommandThreads commands(count, command, most_commands_, team_);
    serve_until_done(count, "fits", [&] {
      std::vector<Answer> answers = pool_.take_answers();
      do {
        const std::vector<Request> requests = commands.exchange(std::move(answers));
        add_requests(requests);
        answers = pool_.take_answers();
      } while (!answers.empty());
      return commands.ended();
    });
  }

  Timings timings;

 private:
  void add_requests(const std::vector<Request>& requests) {
    if (requests.empty()) return;
    const Stopwatch stopwatch;
    for (const Request& request : requests) pool_.add(request);
    for (const int rank : pool_.scheduler().hungry_ranks()) top_up(rank);
    timings.serving += stopwatch.seconds();
    silence_.restart();
  }

  /// `advance` does the caller's own part, and returns how many of the `total` are done.
  void serve_until_done(std::size_t total, const char* unit, const std::function<std::size_t()>& advance) {
    const Stopwatch stopwatch;
    std::size_t done = advance();
    progress_.begin(done, total, age_.seconds(), unit);
    try {
      for (Seconds pause(0); done < total; done = advance()) {
        if (progress_.is_due(age_.seconds())) progress_.show(pool_.activity(), done, age_.seconds());
        pause = serve_once(pause);
      }
    } catch (...) {
      progress_.end();
      throw;
    }
    progress_.end();
    timings.tasks = pool_.task_seconds();
    timings.stages += stopwatch.seconds();
  }

  /// Waits at most `pause` for the master's own team, and returns the next pause.
  Seconds serve_once(Seconds pause) {
    if (stop_signal() != 0) {
      pool_.collect(0, team_.take_report().finished);
      throw Stopped(stop_signal());
    }
    job::stop_if_asked();
    if (auto report = team_.next_report(pause)) {
      const Stopwatch stopwatch;
      answer(0, std::move(*report));
      timings.serving += stopwatch.seconds();
    }
    if (world_.size() == 1) return Seconds(pause_when_alone);
    if (serve_workers()) return Seconds(0);
    return team_.has_queue() ? busy_pause : pause_after(silence_, longest_pause_of_master);
  }

  /// Returns whether any report had come.
  bool serve_workers() {
    for (int served = 0; served < reports_in_a_row; ++served) {
      const Stopwatch stopwatch;
      const std::optional<Message> message = world_.try_receive();
      if (!message) return served > 0;
      answer(message->source, std::get<Report>(decode(message->bytes)));
      timings.serving += stopwatch.seconds();
      silence_.restart();
    }
    return true;
  }

  void answer(int rank, Report report) {
    ++timings.reports;
    pool_.collect(rank, std::move(report.finished));
    if (report.failure) report.failure->rethrow();
    if (report.stop_signal != 0) throw Stopped(report.stop_signal);
    top_up(rank);
  }

  void top_up(int rank) {
    Assignment assignment = pool_.assign(rank);
    if (assignment.parts.empty()) return;
    if (rank == 0) {
      team_.add(std::move(assignment));
    } else {
      world_.post(rank, encode(std::move(assignment)));
    }
  }

  Peers& world_;
  CommandThreads::Limits most_commands_;
  Pool pool_;
  Progress& progress_;
  Team team_;
  Stopwatch age_;
  Stopwatch silence_;
};

Master::Master(Peers& world, const Layout& layout, std::string inputs, job::TaskFactory factory,
               Journal& journal, Progress& progress)
    : service_(std::make_unique<Service>(world, layout, std::move(factory), journal, progress)) {
  for (int rank = 1; rank < world.size(); ++rank) world.post(rank, encode(JobFollows{}));
  world.broadcast(inputs);
  finish_start_up();
}

Master::~Master() = default;

std::vector<job::Records> Master::run(std::span<const job::Stage> stages) { return service_->run(stages); }

void Master::side_by_side(std::size_t count, const Command& command) {
  service_->side_by_side(count, command);
}

const Timings& Master::timings() const { return service_->timings; }

bool dismiss_workers(Peers& world, int status) {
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
