#include "archive/output_lock.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>

#include <fstream>
#include <sstream>
#include <system_error>

#include "archive/posix_file.hpp"
#include "rapidiff/data/input_error.hpp"

namespace rapidiff::archive {
namespace {

using namespace std::chrono_literals;

constexpr auto renewal_interval = 5s;
constexpr double presumed_dead_after = 60;
constexpr auto time_to_sign = 500ms;  // from the creation of a lock file until it names its owner
constexpr auto retry_interval = 20ms;

std::string lock_content(const std::filesystem::path& path) {
  std::ostringstream content;
  content << std::ifstream(path).rdbuf();
  return content.str();
}

bool is_out_of_space(const std::error_code& code) {
  return code.value() == ENOSPC || code.value() == EDQUOT || code.value() == EFBIG;
}

}  // namespace

std::filesystem::path real_output(const std::filesystem::path& archive) {
  std::error_code error;
  const std::filesystem::file_status status = std::filesystem::status(archive, error);
  if (!archive.has_filename() || (exists(status) && !is_regular_file(status))) {
    throw data::InputError(fmt::format("'{}' is not a regular file; name the archive, as in -o {}",
                                       archive.string(),
                                       is_directory(status) ? (archive / "fit.h5").string() : "fit.h5"));
  }
  return exists(status) && is_symlink(archive) ? canonical(archive) : archive;
}

OutputLock::OutputLock(const std::filesystem::path& archive, std::chrono::milliseconds patience)
    : archive_(archive), path_(beside(archive, ".lock")) {
  const auto start = std::chrono::steady_clock::now();
  while (!try_to_create()) {
    const auto waited = std::chrono::steady_clock::now() - start;
    const std::string content = lock_content(path_);
    if (content.empty() && waited < time_to_sign) {
      std::this_thread::sleep_for(retry_interval);
    } else if (const std::optional<std::string> reason = objection(content)) {
      if (waited >= patience)
        throw data::InputError(archive.string() + ": another run is writing it: " + *reason);
      std::this_thread::sleep_for(retry_interval);
    } else {
      evict(content);
    }
  }
  renewal_.emplace(renewal_interval, [this] { utimensat(AT_FDCWD, path_.c_str(), nullptr, 0); });
}

OutputLock::~OutputLock() {
  renewal_.reset();
  if (is_ours()) discard(path_);
}

bool OutputLock::is_ours() const { return lock_content(path_) == own_.text(); }

void OutputLock::verify() const {
  if (is_ours()) return;
  throw std::runtime_error(archive_.string() +
                           ": this run's lock was removed or taken over by another, so it stops");
}

bool OutputLock::try_to_create() const {
  bool created = false;
  try {
    PosixFile file(path_, O_CREAT | O_EXCL);  // atomic on NFS too, from version 3 on
    created = true;
    file.write_at(0, own_.text());
    return true;
  } catch (const std::system_error& error) {
    if (created) discard(path_);
    if (error.code() == std::errc::file_exists) return false;
    if (is_out_of_space(error.code()))
      throw std::system_error(error.code(), archive_.string() + ": cannot write");
    const std::string folder = archive_.has_parent_path() ? archive_.parent_path().string() : ".";
    throw data::InputError(
        fmt::format("{}: cannot write in the folder '{}': {}; create it, or choose another output",
                    archive_.string(), folder, error.code().message()));
  }
}

std::optional<std::string> OutputLock::objection(const std::string& content) const {
  const std::optional<ProcessIdentity> owner = ProcessIdentity::parse(content);
  if (!owner) return std::nullopt;  // killed before it had signed
  const Liveness state = liveness(*owner, own_);
  if (state == Liveness::dead) return std::nullopt;
  const std::string who = fmt::format("process {} on {}", owner->pid, owner->host);
  if (state == Liveness::alive) return who + "; wait for it to end, or choose another output";
  const double age = seconds_since_renewal();
  if (age > presumed_dead_after) return std::nullopt;
  return fmt::format("{}, last seen {:.0f} s ago; if it has died, try again in {:.0f} s or delete {}", who,
                     age, presumed_dead_after + 1 - age, path_.string());
}

void OutputLock::evict(const std::string& content) const {
  // Two runs may both find the owner dead. A rename shows which file we really took, and the slower run puts
  // the quicker one's new lock back.
  const std::filesystem::path taken = scratch_path();
  std::error_code error;
  std::filesystem::rename(path_, taken, error);
  if (error == std::errc::no_such_file_or_directory) return;
  if (error) {
    throw data::InputError(
        fmt::format("{}: cannot remove the lock of a dead run: {}", path_.string(), error.message()));
  }
  if (lock_content(taken) != content) std::filesystem::rename(taken, path_, error);
  discard(taken);
}

double OutputLock::seconds_since_renewal() const {
  // A new file tells the time by the file server's clock, which the hosts' clocks need not agree with.
  const std::filesystem::path probe = scratch_path();
  std::ofstream(probe).close();
  std::error_code no_probe;
  std::error_code no_lock;
  const auto now = std::filesystem::last_write_time(probe, no_probe);
  const auto renewed = std::filesystem::last_write_time(path_, no_lock);
  discard(probe);
  return no_probe || no_lock ? 0 : std::chrono::duration<double>(now - renewed).count();
}

std::filesystem::path OutputLock::scratch_path() const {
  return beside(path_, fmt::format(".{}.{}", own_.host, own_.pid));
}

}  // namespace rapidiff::archive
