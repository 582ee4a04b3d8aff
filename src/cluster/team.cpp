#include "cluster/team.hpp"

#include <omp.h>

#include <atomic>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <utility>

#include "cluster/scheduler.hpp"
#include "rapidiff/job/interruption.hpp"

namespace rapidiff::cluster {

/// A stage whose shared work is done by the first thread that needs it.
class LazyStage {
 public:
  explicit LazyStage(job::Stage definition) : definition_(std::move(definition)) {}

  const job::TaskFunction& task(const job::TaskFactory& factory) {
    const std::lock_guard lock(mutex_);
    if (!task_) task_ = factory(definition_);
    return task_;
  }

 private:
  job::Stage definition_;
  std::mutex mutex_;
  job::TaskFunction task_;
};

class Team::State {
 public:
  State(job::TaskFactory factory, int threads) : factory_(std::move(factory)), threads_(threads) {}

  void lead() {
    omp_set_dynamic(0);
    omp_set_max_active_levels(2);
    while (const int width = wait_for_tasks()) {
      if (width == 1) {
        work(threads_, threads_ == 1);
        continue;
      }
#pragma omp parallel num_threads(width)
      work(threads_ / width, width == threads_);
    }
  }

  void add(Assignment assignment) {
    const std::lock_guard lock(mutex_);
    for (Assignment::Part& part : assignment.parts) {
      if (part.definition) newest_stage_ = std::make_shared<LazyStage>(std::move(*part.definition));
      queue_.push_back({part.batch, newest_stage_});
      queued_ += part.batch.count;
    }
    low_water_ = low_water_mark(queued_);
    more_to_come_ = assignment.more_to_come;
    has_news_.notify_all();
  }

  std::optional<Report> next_report(Seconds timeout) {
    std::unique_lock lock(mutex_);
    if (timeout.count() > 0)
      has_report_.wait_for(lock, timeout, [&] { return interrupted_ || report_is_due(); });
    interrupted_ = false;
    if (!report_is_due()) return std::nullopt;
    if (queued_ <= low_water_) low_water_ = 0;
    return std::exchange(report_, {});
  }

  void lend_cores(int count) {
    const std::lock_guard lock(mutex_);
    if (std::exchange(lent_, count) > count) has_news_.notify_all();
  }

  void interrupt_wait() {
    const std::lock_guard lock(mutex_);
    interrupted_ = true;
    has_report_.notify_one();
  }

  Report take_report() {
    const std::lock_guard lock(mutex_);
    return std::exchange(report_, {});
  }

  bool has_queue() {
    const std::lock_guard lock(mutex_);
    return queued_ > 0;
  }

  /// Returns whether a task is still running.
  bool close() {
    const std::lock_guard lock(mutex_);
    abandoned_ = closed_ = true;
    has_news_.notify_all();
    return running_ > 0;
  }

 private:
  struct Queued {
    Batch batch;
    std::shared_ptr<LazyStage> stage;
  };

  struct Task {
    std::size_t stage = 0;
    std::size_t index = 0;
    double seconds = 0;
    job::Record record;
  };

  /// How many threads should take whole tasks, or 0 at the end.
  int wait_for_tasks() {
    std::unique_lock lock(mutex_);
    has_news_.wait(lock, [&] { return closed_ || queued_ > 0; });
    disbanding_ = false;
    if (closed_) return 0;
    return more_to_come_ ? threads_ : static_cast<int>(std::min<std::size_t>(queued_, threads_));
  }

  /// A narrow team takes one task a thread, and is then formed anew for whatever has come in the meantime.
  void work(int inner_threads, bool until_all_are_idle) {
    omp_set_num_threads(inner_threads);
    const job::StopCheck check([this] { return abandoned_.load(std::memory_order_relaxed); });
    std::unique_lock lock(mutex_);
    do {
      has_news_.wait(lock, [&] {
        if (closed_) return true;
        return queued_ > 0 ? running_ + lent_ < threads_ : !until_all_are_idle || running_ == 0;
      });
      // Once one thread has left, all must: the rest would go on without it for as long as tasks come.
      if (closed_ || queued_ == 0) disbanding_ = true;
      if (disbanding_) return;
      run_next_task(lock);
    } while (until_all_are_idle);
  }

  void run_next_task(std::unique_lock<std::mutex>& lock) {
    Batch& batch = queue_.front().batch;
    const std::shared_ptr<LazyStage> stage = queue_.front().stage;
    Task task{batch.stage, batch.first++, 0, {}};
    if (--batch.count == 0) queue_.pop_front();
    --queued_;
    ++running_;

    lock.unlock();
    std::optional<Failure> failure = compute(*stage, task);
    lock.lock();

    if (failure) {
      if (!report_.failure) report_.failure = std::move(failure);
      closed_ = true;
    } else {
      add_to_report(task);
    }
    if (--running_ == 0 || closed_) has_news_.notify_all();
    if (report_is_due()) has_report_.notify_one();
  }

  std::optional<Failure> compute(LazyStage& stage, Task& task) const {
    try {
      const job::TaskFunction& function = stage.task(factory_);
      const Stopwatch stopwatch;
      task.record = function(task.index);
      task.seconds = stopwatch.seconds();
      return std::nullopt;
    } catch (...) {
      return Failure::current();
    }
  }

  void add_to_report(const Task& task) {
    std::vector<FinishedTasks>& finished = report_.finished;
    if (finished.empty()) report_age_.restart();
    if (finished.empty() || finished.back().stage != task.stage) finished.push_back({task.stage, 0, {}});
    finished.back().seconds += task.seconds;
    finished.back().tasks.add(task.index, task.record);
  }

  [[nodiscard]] bool report_is_due() const {
    if (report_.failure) return true;
    return !report_.finished.empty() &&
           (queued_ <= low_water_ || report_age_.seconds() > longest_report_delay);
  }

  const job::TaskFactory factory_;
  const int threads_;
  std::atomic<bool> abandoned_ = false;  // nobody waits for the running tasks

  std::mutex mutex_;
  std::condition_variable has_news_;  // for the team: tasks or cores have come, all are idle, or it is closed
  std::condition_variable has_report_;
  std::deque<Queued> queue_;
  std::shared_ptr<LazyStage> newest_stage_;
  std::size_t queued_ = 0;
  std::size_t low_water_ = 0;
  int running_ = 0;
  int lent_ = 0;
  bool more_to_come_ = false;
  bool disbanding_ = false;
  bool interrupted_ = false;
  bool closed_ = false;
  Report report_;
  Stopwatch report_age_;
};

namespace {
std::atomic<int> leaders_at_work{0};
}

Team::Team(job::TaskFactory factory, int threads)
    : state_(std::make_shared<State>(std::move(factory), threads)) {
  ++leaders_at_work;
  leader_ = std::thread([state = state_]() mutable {
    state->lead();
    state.reset();
    --leaders_at_work;
  });
}

Team::~Team() {
  if (state_->close()) {
    leader_.detach();
  } else {
    leader_.join();
  }
}

void Team::add(Assignment assignment) { state_->add(std::move(assignment)); }

std::optional<Report> Team::next_report(Seconds timeout) { return state_->next_report(timeout); }

void Team::lend_cores(int count) { state_->lend_cores(count); }

void Team::interrupt_wait() { state_->interrupt_wait(); }

bool Team::has_queue() const { return state_->has_queue(); }

Report Team::take_report() { return state_->take_report(); }

bool await_abandoned_tasks() {
  const Stopwatch waited;
  while (leaders_at_work > 0 && waited.seconds() < 1) std::this_thread::sleep_for(busy_pause);
  return leaders_at_work == 0;
}

}  // namespace rapidiff::cluster
