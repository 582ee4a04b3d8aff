#include "job/output/systems.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "job/config/parse.hpp"
#include "rapidiff/job/results_access.hpp"

namespace rapidiff::job {
namespace {

constexpr std::size_t least_path_steps = 48;  ///< enough for a smooth curve

/// Geometric where it can be, which keeps a power law between two properties.
double interpolated(double from, double to, double share) {
  if (share == 0) return from;
  return from > 0 && to > 0 ? from * std::pow(to / from, share) : from + share * (to - from);
}

/// A system's first class, with properties that move through those of all its classes.
class PropertyPath {
 public:
  PropertyPath(const Config& config, std::vector<std::size_t> classes)
      : config_(config), classes_(std::move(classes)) {
    std::ranges::stable_sort(classes_, {}, [&](std::size_t c) { return properties(c).front().second; });
    const std::size_t gaps = classes_.size() - 1;
    steps_ = (least_path_steps + gaps - 1) / gaps;
    for (std::size_t point = 0; point <= gaps * steps_; ++point) add_point(point);
    config_.slots = std::make_shared<const SlotTable>(build_slots(config_));
  }

  void write(const std::string& group, const Estimate& estimate, Results& results) const {
    const std::size_t first = points_.front();
    for (std::size_t k = 0; k < properties(first).size(); ++k) {
      std::vector<double> values;
      for (const std::size_t point : points_) values.push_back(properties(point)[k].second);
      put_vector(results, group + "/properties/" + properties(first)[k].first, std::move(values),
                 {"", "a property on a path through the classes"});
    }
    const SlotValues values = ParameterMap(config_).resolve(estimate.values);
    for (const ParameterSpec& spec : config_.collisions[first].parameters) {
      if (std::holds_alternative<Derived>(spec.rule) && is_law(spec.name, values))
        write_law(group + "/laws/" + spec.name, spec.name, estimate, values, results);
    }
  }

 private:
  [[nodiscard]] const std::vector<std::pair<std::string, double>>& properties(std::size_t collision) const {
    return config_.collisions[collision].setup.properties;
  }

  /// The point keeps the first class's name, and so its free parameters.
  void add_point(std::size_t point) {
    CollisionConfig moved = config_.collisions[classes_.front()];
    const auto& from = properties(classes_[point / steps_]);
    const auto& to = properties(classes_[std::min(point / steps_ + 1, classes_.size() - 1)]);
    const double share = static_cast<double>(point % steps_) / static_cast<double>(steps_);
    for (std::size_t k = 0; k < from.size(); ++k)
      moved.setup.properties[k].second = interpolated(from[k].second, to[k].second, share);
    for (ParameterSpec& spec : moved.parameters) {
      if (auto* rule = std::get_if<Derived>(&spec.rule))
        rule->formula = with_constants(rule->text, moved.setup);
    }
    points_.push_back(config_.collisions.size());
    config_.collisions.push_back(std::move(moved));
  }

  [[nodiscard]] std::optional<std::size_t> slot_of(std::size_t collision, const std::string& name) const {
    for (const std::size_t s : config_.slots->slots_of[collision]) {
      if (config_.slots->slots[s].name == name) return s;
    }
    return {};
  }

  /// A law changes along the path, and meets every class. A formula that reads a class's own value does not.
  [[nodiscard]] bool is_law(const std::string& name, const SlotValues& values) const {
    const std::vector<Slot>& slots = config_.slots->slots;
    const double start = values.value[slot_of(points_.front(), name).value()];
    bool changes = false;
    for (std::size_t k = 0; k < classes_.size(); ++k) {
      const std::size_t on_path = slot_of(points_[k * steps_], name).value();
      const std::optional<std::size_t> own = slot_of(classes_[k], name);
      if (!own || values.value[*own] != values.value[on_path] ||
          slots[*own].depends != slots[on_path].depends)
        return false;
      changes = changes || values.value[on_path] != start;
    }
    return changes;
  }

  void write_law(const std::string& path, const std::string& name, const Estimate& estimate,
                 const SlotValues& values, Results& results) const {
    std::vector<double> value, error;
    for (const std::size_t point : points_) {
      const std::size_t index = slot_of(point, name).value();
      const Slot& slot = config_.slots->slots[index];
      if (!std::isfinite(values.value[index])) return;  // it has a pole between two classes
      value.push_back(values.value[index]);
      error.push_back(estimate.error_of(slot, values));
    }
    const std::string units = text_attribute(
        results, collision_path(config_.collisions[classes_.front()]) + "/parameters/" + name, "units");
    put_vector(results, path + "/value", std::move(value),
               {units, "its formula, along the system's properties"});
    put_vector(results, path + "/error", std::move(error),
               {units, "one standard deviation, from the parameters' errors"});
  }

  Config config_;                     ///< with the points after the job's collisions
  std::vector<std::size_t> classes_;  ///< by their first property
  std::vector<std::size_t> points_;
  std::size_t steps_ = 1;  ///< from one class to the next
};

}  // namespace

void write_systems(const Config& config, const Estimate& estimate, Results& results) {
  std::map<std::string, std::vector<std::size_t>> systems;
  for (std::size_t c = 0; c < config.collisions.size(); ++c) {
    if (!config.collisions[c].system.empty()) systems[config.collisions[c].system].push_back(c);
  }
  for (const auto& [system, classes] : systems) {
    std::vector<std::string> names;
    for (const std::size_t c : classes) names.push_back(config.collisions[c].name);
    const std::string group = "/systems/" + system;
    results.groups[group] = {{"collisions", std::move(names)},
                             {"index", static_cast<std::int64_t>(classes.front())}};
    if (classes.size() > 1 && !config.collisions[classes.front()].setup.properties.empty())
      PropertyPath(config, classes).write(group, estimate, results);
  }
}

}  // namespace rapidiff::job
