#include "job/scan/scan_jobs.hpp"

#include "job/parameters/indices.hpp"
#include "rapidiff/data/text.hpp"
#include "rapidiff/job/results_access.hpp"

namespace rapidiff::job {
namespace {

constexpr std::size_t jobs_kept = 256;

GivenConfig sound_config(const Inputs& inputs) {
  Faults faults;
  GivenConfig config = given_config(inputs, faults);
  faults.raise();
  return config;
}

}  // namespace

ScanJobs::ScanJobs(const Inputs& inputs)
    : config_(sound_config(inputs)),
      grid_(read_grid(config_.scan)),
      files_(inputs.config_path, inputs.files) {
  for (std::size_t k = 0; k < grid_.axes.size(); ++k) {
    if (data::lower_case(grid_.axes[k].key) == "solver.m") axis_of_M_ = k;
  }
  for (std::size_t point = 0; point < grid_.size(); ++point) add(grid_.settings(point));
  point_behind_ = indices(grid_.size());
  for (std::size_t point = 0; axis_of_M_ && point < grid_.size(); ++point) {
    converged_fits_.push_back(add(converged_settings(point)));
    point_behind_.resize(names_.size(), point);
  }
}

std::size_t ScanJobs::add(const Settings& settings) {
  const auto [entry, is_new] = numbers_.emplace(settings_text(settings), names_.size());
  if (is_new) names_.push_back(entry->first);
  return entry->second;
}

Settings ScanJobs::converged_settings(std::size_t point) const {
  Settings settings = grid_.settings(point);
  const std::string& where = config_.scan.where;
  std::erase_if(settings, [](const Setting& setting) {
    return data::lower_case(setting.key) == "solver.m" || data::lower_case(setting.key) == "solver.method";
  });
  settings.push_back({"solver.method", read_value("elements", where)});
  settings.push_back({"solver.M", read_value("null", where)});
  return settings;
}

std::optional<std::size_t> ScanJobs::find(const std::string& name) const {
  const auto entry = numbers_.find(name);
  return entry == numbers_.end() ? std::nullopt : std::optional(entry->second);
}

std::shared_ptr<const Job> ScanJobs::job(std::size_t fit, const Warn& warn) {
  std::unique_lock lock(mutex_);
  if (std::shared_ptr<const Job> known = loaded_[fit].lock()) return known;
  lock.unlock();
  Faults faults;
  const Settings settings = fit < grid_.size() ? grid_.settings(fit) : converged_settings(point_behind_[fit]);
  auto job = std::make_shared<const Job>(load_job(at_point(config_, settings, faults), files_, faults, warn));
  lock.lock();
  loaded_[fit] = latest_.emplace_back(job);
  if (latest_.size() > jobs_kept) latest_.pop_front();
  return job;
}

std::map<std::string, std::string> groups_by_name(const Results& scan) {
  std::map<std::string, std::string> groups;
  for (const std::string parent : {"/scan/", "/scan/converged/"}) {
    for (const std::string& child : children(scan, parent)) {
      if (const auto name = optional_text(scan, parent + child, "settings")) groups[*name] = parent + child;
    }
  }
  return groups;
}

}  // namespace rapidiff::job
