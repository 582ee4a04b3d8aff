#include "job/output/collisions.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "job/config/keys.hpp"
#include "job/output/curves.hpp"
#include "job/output/solution_warnings.hpp"
#include "job/parameters/relevance.hpp"
#include "job/tasks/solution_task.hpp"
#include "rapidiff/job/commands.hpp"
#include "rapidiff/job/results_access.hpp"

namespace rapidiff::job {
namespace {

std::vector<double> bin_edges(const DataSet& set, const physics::Setup& setup) {
  std::vector<double> edges;
  for (const physics::Bin& bin : set.bins) {
    const double top = physics::is_per_pT(bin.observable) ? bin.pT.hi : std::min(bin.pT.hi, setup.sqrt_s / 2);
    edges.insert(edges.end(), {bin.rapidity.lo, bin.rapidity.hi, bin.pT.lo, top});
  }
  return edges;
}

void write_data_set(const Job& job, std::size_t collision, const DataSet& set, Results& results) {
  const physics::Setup& setup = job.config.collisions[collision].setup;
  const std::string path = collision_path(job.config.collisions[collision]) + "/data/" + set.config.name;
  const std::string rapidity = physics::uses_eta(set.config.observable) ? "eta" : "y";
  put_array(results, path + "/bins", bin_edges(set, setup), {set.bins.size(), 4},
            {"1, 1, GeV, GeV", "Edges of each bin"})
      .attributes["names"] = std::vector<std::string>{rapidity + "_lo", rapidity + "_hi", "pT_lo", "pT_hi"};
  const std::string units = yield_units(set.bins.front());
  put_vector(results, path + "/value", set.value, {units, "Measured value, after 'scale'"});
  put_vector(results, path + "/error", set.error, {units, "Total error of the measurement"});
  std::vector<std::string> species;
  for (std::size_t s = 0; s < setup.species.size(); ++s) {
    if ((set.config.species >> s & 1) != 0) species.push_back(setup.species[s].name);
  }
  results.groups[path] = {{"file", set.config.file},
                          {"sha256", set.sha256},
                          {"index", std::int64_t{&set - job.data[collision].data()}},
                          {"observable", observable_name(set.config.observable)},
                          {"invariant", std::int64_t{set.config.invariant ? 1 : 0}},
                          {"fit", std::int64_t{set.config.fit ? 1 : 0}},
                          {"species", std::move(species)}};
  Attributes& attributes = results.groups[path];
  const physics::Orientation orientation = set.bins.front().orientation;
  attributes["y_shift"] = set.config.y_shift;
  attributes["mirror"] = std::int64_t{orientation == physics::Orientation::mirrored ? 1 : 0};
  attributes["both_sides"] = std::int64_t{orientation == physics::Orientation::both ? 1 : 0};
  if (!set.config.label.empty()) attributes["label"] = set.config.label;
  if (!set.centrality.empty()) attributes["centrality"] = set.centrality;
}

/// Writes one collision from the solutions of its components.
class CollisionWriter {
 public:
  CollisionWriter(const Job& job, std::size_t index, std::vector<ComponentSolution> solutions,
                  Results& results)
      : job_(job),
        index_(index),
        collision_(job.config.collisions[index]),
        path_(collision_path(collision_) + "/"),
        components_(components_of(collision_)),
        solutions_(std::move(solutions)),
        results_(results) {}

  void write(const Warn& warn) {
    judge_solutions(collision_, components_, solutions_, warn);
    describe_collision(job_.config, index_, results_);
    std::size_t first = 0;
    for (const DataSet& set : job_.data[index_]) {
      write_data_set(job_, index_, set, results_);
      judge_numerical_error(collision_, set, compare(set, first), warn);
      first += set.bins.size();
    }
    write_curves();
    for (std::size_t k = 0; k < components_.size(); ++k) {
      write_distributions(std::move(solutions_[k]), job_.config.output,
                          path_ + "species/" + components_[k].path(collision_.setup), results_);
    }
  }

 private:
  /// Writes the model beside the set, and returns the largest ratio of the numerical error to the data's.
  double compare(const DataSet& set, std::size_t first) {
    const std::size_t size = set.bins.size();
    std::vector<double> model(size), numerical(size),
        residual(size, std::numeric_limits<double>::quiet_NaN());
    double chi2 = 0;
    double share = 0;
    for (std::size_t i = 0; i < size; ++i) {
      for (const ComponentSolution& solution : solutions_) {
        model[i] += solution.data_yields[first + i];
        numerical[i] += solution.accuracy.yield_error[first + i];
      }
      if (set.error[i] == 0) continue;
      residual[i] = (set.value[i] - model[i]) / set.error[i];
      chi2 += residual[i] * residual[i];
      share = std::max(share, numerical[i] / set.error[i]);
    }
    const std::string path = path_ + "data/" + set.config.name;
    const std::string units = yield_units(set.bins.front());
    put_vector(results_, path + "/model", model, {units, "Mean of the model over the bin"});
    put_vector(results_, path + "/numerical_error", numerical,
               {units, "Estimated numerical error of the model"});
    put_vector(results_, path + "/residual", residual, {"1", "(value - model) / error"});
    const bool has_errors = std::any_of(set.error.begin(), set.error.end(), [](double e) { return e > 0; });
    results_.groups[path]["chi2"] = has_errors ? chi2 : std::numeric_limits<double>::quiet_NaN();
    results_.groups[path]["numerical_error_share"] = share;
    return share;
  }

  void write_curves() {
    Curves all = curves_of(job_, index_);
    for (auto& [path, axis] : all.axes.datasets) results_.datasets[path_ + path] = std::move(axis);
    for (auto& [path, attributes] : all.axes.groups) results_.groups[path_ + path] = std::move(attributes);
    std::size_t first = 0;
    for (const Curve& curve : all.curves) {
      // By the subgroup that they go to; the total is in the curve's group itself.
      std::map<std::string, std::vector<double>> sums = {{"", std::vector<double>(curve.bins.size())}};
      for (std::size_t k = 0; k < components_.size(); ++k) {
        for (const std::string& part : parts_with(components_[k], curve)) {
          std::vector<double>& sum = sums.try_emplace(part, curve.bins.size()).first->second;
          for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += solutions_[k].curve_yields[first + i];
        }
      }
      for (auto& [part, sum] : sums) {
        const char* scope = part.empty() ? "" : ": the yield of one species or source, not its fraction";
        const Meaning meaning{curve.meaning.units, curve.meaning.description + scope};
        const std::string group = curve.group.empty() ? "" : curve.group + part + "/";
        put_array(results_, path_ + group + curve.name, std::move(sum), curve.shape, meaning);
      }
      first += curve.bins.size();
    }
  }

  [[nodiscard]] std::vector<std::string> parts_with(const Component& component, const Curve& curve) const {
    if ((curve.bins.front().species >> component.species & 1) == 0) return {};
    if (curve.shape.size() != 1) return {""};
    return {"", "/species/" + collision_.setup.species[component.species].name,
            "/sources/" + component.source.name};
  }

  const Job& job_;
  std::size_t index_;
  const CollisionConfig& collision_;
  std::string path_;
  std::vector<Component> components_;
  std::vector<ComponentSolution> solutions_;
  Results& results_;
};

/// With data the user has said what matters. Without, the spectra are the whole result.
void warn_of_missing_spectra(const CollisionConfig& collision, const Warn& warn) {
  if (!collision.data.empty()) return;
  std::vector<std::string_view> names;
  for (const physics::Parameter id : missing_parameters(collision, {widest_bin})) {
    names.push_back(physics::info(collision.setup, id).name);
  }
  if (names.empty()) return;
  warn(fmt::format("{}: only dN/dy is computed; the spectra in eta and pT also need {}", collision.name,
                   fmt::join(names, ", ")));
}

}  // namespace

Results measurements_of(const Job& job) {
  Results results;
  for (std::size_t c = 0; c < job.data.size(); ++c) {
    describe_collision(job.config, c, results);
    for (const DataSet& set : job.data[c]) write_data_set(job, c, set, results);
  }
  return results;
}

std::vector<std::string> data_read_otherwise(const Job& job, const Results& archive) {
  const auto is_close = [](double a, double b) { return a == b || std::abs(a - b) <= 1e-9 * std::abs(a); };
  std::vector<std::string> lines;
  for (std::size_t c = 0; c < job.data.size(); ++c) {
    const CollisionConfig& collision = job.config.collisions[c];
    for (const DataSet& set : job.data[c]) {
      const std::string path = collision_path(collision) + "/data/" + set.config.name;
      const auto agrees = [&](const char* name, const std::vector<double>& now) {
        return !has(archive, path + name) || std::ranges::equal(numbers(archive, path + name), now, is_close);
      };
      if (agrees("/bins", bin_edges(set, collision.setup)) && agrees("/value", set.value) &&
          agrees("/error", set.error)) {
        continue;
      }
      lines.push_back(fmt::format("this rapidiff reads different numbers for the data set '{}' of {}",
                                  set.config.name, collision.name));
    }
  }
  return lines;
}

void write_collisions(const Job& job, std::span<const SpeciesValues> values, Executor& executor,
                      Results& results, const Warn& warn) {
  std::vector<Stage> stages;
  for (std::size_t c = 0; c < values.size(); ++c) {
    stages.push_back(solution_stage(job.config.collisions[c], values[c]));
    stages.back().checkpoint_only = true;
  }
  const std::vector<Records> records = executor.run(stages);
  for (std::size_t c = 0; c < values.size(); ++c) {
    CollisionWriter(job, c, unpack_solutions(records[c]), results).write(warn);
    warn_of_missing_spectra(job.config.collisions[c], warn);
  }
}

}  // namespace rapidiff::job
