#include "cluster/team.hpp"

#include <omp.h>

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <deque>
#include <list>
#include <mutex>
#include <utility>

#include "cluster/scheduler.hpp"
#include "numerics/parallel.hpp"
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

class Team::State final : numerics::Colleagues {
 public:
  State(job::TaskFactory factory, int threads) : factory_(std::move(factory)), threads_(threads) {}

  void lead() {
    omp_set_dynamic(0);
#pragma omp parallel num_threads(threads_)
    work();
  }

  void add(Assignment assignment) {
    const std::lock_guard lock(mutex_);
    for (Assignment::Part& part : assignment.parts) {
      if (part.definition) newest_stage_ = std::make_shared<LazyStage>(std::move(*part.definition));
      queue_.push_back({part.batch, newest_stage_});
      queued_ += part.batch.count;
    }
    low_water_ = low_water_mark(queued_);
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

  struct OpenLoop {
    numerics::SharedLoop* loop;
    int helpers = 0;
  };

  /// Whole tasks come first, since they need no waiting for each other.
  void work() {
    omp_set_num_threads(1);
    of_thread = threads_ > 1 ? this : nullptr;
    const job::StopCheck check([this] { return abandoned_.load(std::memory_order_relaxed); });
    std::unique_lock lock(mutex_);
    while (!closed_) {
      const bool has_core = running_ + helping_ + lent_ < threads_;
      if (has_core && queued_ > 0) {
        run_next_task(lock);
      } else if (OpenLoop* open = has_core ? find_loop(nullptr) : nullptr) {
        ++helping_;
        help(*open, lock);
        --helping_;
      } else {
        has_news_.wait(lock);
      }
    }
    of_thread = nullptr;
  }

  void work_on(numerics::SharedLoop& loop) override {
    // No thread is idle while tasks wait, and many threads would contend for the lock.
    if (queued_ > 0) return loop.work();
    std::unique_lock lock(mutex_);
    const auto own = loops_.insert(loops_.end(), {&loop});
    const std::size_t wanted = std::min<std::size_t>(loop.unbegun(), threads_) - 1;
    lock.unlock();
    for (std::size_t k = 0; k < wanted; ++k) has_news_.notify_one();
    has_loop_news_.notify_all();
    loop.work();
    lock.lock();
    while (own->helpers > 0) {
      // Other work might use a thread's workspace that this thread's task is still using.
      if (OpenLoop* inner = find_loop(&loop)) {
        help(*inner, lock);
      } else {
        has_loop_news_.wait(lock);
      }
    }
    loops_.erase(own);
  }

  [[nodiscard]] OpenLoop* find_loop(const numerics::SharedLoop* within) {
    const auto found = std::ranges::find_if(loops_, [within](const OpenLoop& open) {
      return open.loop->unbegun() > 0 && (within == nullptr || open.loop->is_within(*within));
    });
    return found == loops_.end() ? nullptr : &*found;
  }

  void help(OpenLoop& open, std::unique_lock<std::mutex>& lock) {
    ++open.helpers;
    lock.unlock();
    open.loop->work();
    lock.lock();
    if (--open.helpers == 0) has_loop_news_.notify_all();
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
    --running_;
    if (closed_) has_news_.notify_all();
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
  std::condition_variable has_news_;       // for idle threads: tasks, loops or cores have come, or the end
  std::condition_variable has_loop_news_;  // for those that wait for helpers: a loop has opened, or one left
  std::condition_variable has_report_;
  std::deque<Queued> queue_;
  std::shared_ptr<LazyStage> newest_stage_;
  std::list<OpenLoop> loops_;  ///< the outer ones first
  std::atomic<std::size_t> queued_ = 0;
  std::size_t low_water_ = 0;
  int running_ = 0;
  int helping_ = 0;  ///< threads without a task that work in a loop
  int lent_ = 0;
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
