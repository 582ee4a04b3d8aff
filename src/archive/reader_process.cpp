#include "archive/reader_process.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstring>
#include <fstream>
#include <system_error>
#include <utility>
#include <vector>

#include "cluster/wire.hpp"
#include "rapidiff/archive/archive.hpp"

// A message is its length and its bytes. An empty one says that the reader has finished.

namespace rapidiff::archive {
namespace {

constexpr const char* reader_variable = "RAPIDIFF_READER_OF";
constexpr int message_descriptor = 3;
constexpr std::array crash_signals = {SIGSEGV, SIGBUS, SIGABRT, SIGFPE, SIGILL};

/// Calls read(2) or write(2) until all is through. False if the other side has gone.
template <class Call>
bool transfer(const Call& call, int descriptor, char* bytes, std::size_t size) {
  for (std::size_t done = 0; done < size;) {
    const ssize_t count = call(descriptor, bytes + done, size - done);
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) return false;
    done += count;
  }
  return true;
}

/// Starts `command` as the reader of `file`, which writes to `pipe`. Returns 0, or an errno.
int spawn_reader(pid_t& id, std::vector<std::string> command, const std::string& file, int pipe) {
  std::vector<char*> words(command.size() + 1);
  std::ranges::transform(command, words.begin(), [](std::string& word) { return word.data(); });
  std::string request = fmt::format("{}={}", reader_variable, file);
  std::vector<char*> environment = {request.data()};
  for (char** entry = environ; *entry != nullptr; ++entry) environment.push_back(*entry);
  environment.push_back(nullptr);

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, pipe, message_descriptor);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);  // a crash may print

  // A stop that is sent to the whole job is for the parent to act on.
  sigset_t blocked;
  sigemptyset(&blocked);
  for (const int signal : {SIGINT, SIGTERM, SIGUSR1}) sigaddset(&blocked, signal);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
  posix_spawnattr_setsigmask(&attributes, &blocked);

  const int error = posix_spawn(&id, words.front(), &actions, &attributes, words.data(), environment.data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  return error;
}

/// The link leads to this program even after a rebuild, but under valgrind only its text does.
std::string own_program() {
  const std::filesystem::path link = "/proc/self/exe";
  const std::filesystem::path target = read_symlink(link);
  return exists(target) ? target : link;
}

/// Empty for this program.
std::vector<std::string>& reader_command() {
  static std::vector<std::string> words;
  return words;
}

/// A running reader, and the pipe from it.
class ReaderChild {
 public:
  explicit ReaderChild(const std::filesystem::path& file) {
    const std::vector command = reader_command().empty() ? std::vector{own_program()} : reader_command();
    const std::string real_file = canonical(file);  // /dev/fd/3, say, is another file in the reader
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0) fail(errno);
    fcntl(ends[0], F_SETPIPE_SZ, 1 << 20);  // if allowed, the two then take turns less often
    const int error = spawn_reader(id_, command, real_file, ends[1]);
    close(ends[1]);
    pipe_ = ends[0];
    if (error == 0) return;
    close(pipe_);
    fail(error);
  }
  ~ReaderChild() {
    if (pipe_ >= 0) wait();
  }
  ReaderChild(const ReaderChild&) = delete;
  ReaderChild& operator=(const ReaderChild&) = delete;

  /// False if the reader has died.
  bool receive(std::string& message) const {
    std::uint64_t size = 0;
    if (!transfer(read, pipe_, reinterpret_cast<char*>(&size), sizeof size)) return false;
    message.resize(size);
    return transfer(read, pipe_, message.data(), size);
  }

  /// Returns the signal that ended it, or 0. A reader that is still at work ends at its next flush.
  int wait() {
    close(std::exchange(pipe_, -1));
    int status = 0;
    while (waitpid(id_, &status, 0) < 0 && errno == EINTR) continue;
    return WIFSIGNALED(status) ? WTERMSIG(status) : 0;
  }

 private:
  [[noreturn]] static void fail(int error) {
    throw std::system_error(error, std::generic_category(), "cannot start the process that reads archives");
  }

  pid_t id_ = 0;
  int pipe_ = -1;
};

void lower_limit(decltype(RLIMIT_AS) resource, rlim_t value) {
  rlimit limit{};
  getrlimit(resource, &limit);
  limit.rlim_cur = std::min(limit.rlim_cur, value);
  setrlimit(resource, &limit);
}

std::size_t mapped_bytes() {
  std::size_t pages = 0;
  std::ifstream("/proc/self/statm") >> pages;
  return pages * sysconf(_SC_PAGESIZE);
}

}  // namespace

void set_reader_command(std::vector<std::string> words) { reader_command() = std::move(words); }

ReaderEnd run_reader(const std::filesystem::path& file,
                     const std::function<void(std::string_view)>& receive) {
  ReaderChild child(file);
  for (std::string message; child.receive(message); receive(message)) {
    if (message.empty()) return ReaderEnd::finished;
  }
  const int signal = child.wait();
  if (signal == SIGVTALRM) return ReaderEnd::looped;
  if (std::ranges::count(crash_signals, signal) > 0) return ReaderEnd::crashed;
  throw std::runtime_error(fmt::format("{}: the process that reads the archive ended early{}{}",
                                       file.string(), signal != 0 ? ": " : "",
                                       signal != 0 ? strsignal(signal) : ""));
}

void ReaderProcess::take_over(void (*read)(ReaderProcess&)) noexcept {
  const char* file = std::getenv(reader_variable);
  if (file == nullptr) return;
  ReaderProcess process(file);
  read(process);
  process.send("");
  process.flush();
  _exit(0);
}

ReaderProcess::ReaderProcess(const char* file) : file_(file) {
  // Some network libraries install handlers as they load.
  for (const int signal : crash_signals) std::signal(signal, SIG_DFL);
  std::signal(SIGVTALRM, SIG_DFL);
  std::error_code gone;
  const std::uintmax_t size = std::filesystem::file_size(file, gone);
  const std::size_t megabytes = gone ? 0 : size >> 20;
  // An item takes under a millisecond, and about 10 ms more for each MB if it is compressed. The memory
  // leaves room for a few copies of a well compressed one, but not for what a damaged length asks for.
  time_allowed_ = std::chrono::seconds(2 + megabytes / 5);
  lower_limit(RLIMIT_AS, mapped_bytes() + ((512 + 64 * megabytes) << 20));
  lower_limit(RLIMIT_CORE, 0);
  flush();
}

void ReaderProcess::send(std::string_view message) { cluster::WireWriter(queue_).text(message); }

void ReaderProcess::flush() {
  if (!transfer(write, message_descriptor, queue_.data(), queue_.size())) _exit(1);
  queue_.clear();
  const itimerval timer{{}, {time_allowed_.count(), 0}};
  setitimer(ITIMER_VIRTUAL, &timer, nullptr);
}

}  // namespace rapidiff::archive
