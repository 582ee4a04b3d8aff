#include "job/tasks/bands.hpp"

#include <algorithm>
#include <cmath>

#include "rapidiff/job/results_access.hpp"

namespace rapidiff::job {
namespace {

/// Yields that get a band.
struct Banded {
  std::string path;  ///< of the yields, within the collision
  std::vector<physics::Bin> bins;
};

constexpr std::string_view midrapidity_path = "/midrapidity";

std::vector<Banded> banded_yields(const Job& job, std::size_t collision) {
  std::vector<Banded> list;
  for (Spectrum& spectrum : spectra_of(job, collision)) {
    list.push_back({"/spectra/" + spectrum.name, std::move(spectrum.bins)});
    if (spectrum.name != "dN_deta") continue;
    list.push_back({std::string(midrapidity_path), {midrapidity_bin(job.config.collisions[collision])}});
  }
  for (const DataSet& set : job.data[collision])
    list.push_back({"/data/" + set.config.name + "/model", set.bins});
  return list;
}

/// sqrt(j^T C j) for each yield. The record holds the yields, then their derivatives by each parameter.
std::vector<double> propagate(RecordView record, const std::vector<double>& covariance, std::size_t n) {
  const std::size_t bins = record.size() / (n + 1);
  std::vector<double> errors(bins, 0.0);
  for (std::size_t j = 0; j < n; ++j) {
    for (std::size_t k = 0; k < n; ++k) {
      if (covariance[j * n + k] == 0) continue;
      for (std::size_t i = 0; i < bins; ++i) {
        errors[i] += record[(j + 1) * bins + i] * covariance[j * n + k] * record[(k + 1) * bins + i];
      }
    }
  }
  for (double& error : errors) error = std::sqrt(std::max(error, 0.0));
  return errors;
}

}  // namespace

TaskFunction band_tasks(const Job& job, const Stage& stage) {
  return [&job, map = ParameterMap(job.config), unknowns = stage.arguments](std::size_t collision) {
    const SlotValues values = map.resolve(unknowns);
    const std::vector<std::size_t> varied = map.moved_by(collision, indices(unknowns.size()));
    std::vector<physics::Bin> bins;
    for (const Banded& part : banded_yields(job, collision))
      bins.insert(bins.end(), part.bins.begin(), part.bins.end());
    if (varied.empty() || bins.empty()) return Record();

    physics::YieldModel model = map.model(collision, bins, values, varied);
    const std::vector<double> x = gather(values.value, varied);
    model.adapt(x);
    Record record(bins.size() * (x.size() + 1));
    model.evaluate(x, std::span(record).first(bins.size()), std::span(record).subspan(bins.size()));
    return record;
  };
}

void write_bands(const Job& job, const ParameterMap& map, const Estimate& estimate, Executor& executor,
                 Results& results) {
  const SlotValues values = map.resolve(estimate.values);
  const std::vector<std::size_t> unknowns = indices(estimate.values.size());
  const Records records = executor.run_one({"band", "all collisions", estimate.values, job.data.size()});
  for (std::size_t c = 0; c < records.size(); ++c) {
    if (records[c].empty()) continue;
    const std::vector<std::size_t> varied = map.moved_by(c, unknowns);
    const std::vector<double> errors =
        propagate(records[c], estimate.among(map, varied, values), varied.size());
    std::size_t first = 0;
    for (const Banded& part : banded_yields(job, c)) {
      const std::string path = collision_path(job.config.collisions[c]) + part.path;
      if (part.path == midrapidity_path) {
        results.datasets.at(path).attributes["error"] = errors[first];
      } else {
        // It has the units and the axis of its yields.
        Dataset& band = results.datasets[path + "_error"] = dataset(results, path);
        band.values = std::vector(errors.data() + first, errors.data() + first + part.bins.size());
        band.attributes["description"] = "one standard deviation, from the parameters' errors";
      }
      first += part.bins.size();
    }
  }
}

}  // namespace rapidiff::job
