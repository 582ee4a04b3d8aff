#pragma once

#include <deque>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "job/measurements/load_job.hpp"

namespace rapidiff::job {

/// The fits that a scan may make, and their jobs. Threads may share it.
/// The grid's points come first. In a scan over M, a converged fit follows for each line along M.
class ScanJobs {
 public:
  /// Throws data::InputError.
  explicit ScanJobs(const Inputs& inputs);

  [[nodiscard]] const GivenConfig& config() const { return config_; }
  [[nodiscard]] const Grid& grid() const { return grid_; }
  [[nodiscard]] FileStore& files() { return files_; }

  [[nodiscard]] std::optional<std::size_t> axis_of_M() const { return axis_of_M_; }
  /// The converged fit of a point, in a scan over M.
  [[nodiscard]] std::size_t converged_fit(std::size_t point) const { return converged_fits_.at(point); }

  /// As in settings_text().
  [[nodiscard]] const std::string& name(std::size_t fit) const { return names_[fit]; }
  [[nodiscard]] std::optional<std::size_t> find(const std::string& name) const;

  /// Throws data::InputError. A job that is still in memory does not warn again.
  [[nodiscard]] std::shared_ptr<const Job> job(std::size_t fit, const Warn& warn = {});

 private:
  /// The number of the fit, which may be known already.
  std::size_t add(const Settings& settings);
  [[nodiscard]] Settings converged_settings(std::size_t point) const;

  GivenConfig config_;
  Grid grid_;
  FileStore files_;
  std::optional<std::size_t> axis_of_M_;
  std::vector<std::string> names_;
  std::map<std::string, std::size_t> numbers_;
  std::vector<std::size_t> converged_fits_;
  std::vector<std::size_t> point_behind_;  ///< each fit

  std::mutex mutex_;  // guards the next two
  std::map<std::size_t, std::weak_ptr<const Job>> loaded_;
  std::deque<std::shared_ptr<const Job>> latest_;
};

/// Of each fit in a scan's results, by its name.
[[nodiscard]] std::map<std::string, std::string> groups_by_name(const Results& scan);

}  // namespace rapidiff::job
