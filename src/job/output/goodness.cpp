#include "job/output/goodness.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "job/likelihood/joint_residuals.hpp"
#include "job/parameters/relevance.hpp"
#include "rapidiff/inference/problem.hpp"
#include "rapidiff/job/results_access.hpp"

namespace rapidiff::job {
namespace {

/// About five standard deviations.
constexpr double hopeless_p_value = 1e-6;

/// The terms of a chi2, and how many there are of each kind.
struct Tally {
  double data_chi2 = 0;
  double prior_chi2 = 0;
  std::int64_t bins = 0;
  std::int64_t priors = 0;
  std::int64_t free = 0;

  void add_unknown(const Free& range, double value) {
    ++free;
    if (!range.prior) return;
    ++priors;
    prior_chi2 += std::pow((value - range.prior->mean) / range.prior->sigma, 2);
  }

  void write_counts(Attributes& attributes) const {
    attributes["bins"] = bins;
    attributes["free"] = free;
    attributes["priors"] = priors;
    attributes["chi2_priors"] = prior_chi2;
  }

  /// A prior counts as one more measurement.
  void write_verdict(const std::string& label, Attributes& attributes, const Warn& warn) const {
    const double chi2 = data_chi2 + prior_chi2;
    const std::int64_t ndf = bins + priors - free;
    if (ndf > 0) attributes["p_value"] = inference::p_value(chi2, static_cast<double>(ndf));
    attributes["aic"] = chi2 + 2 * static_cast<double>(free);
    if (inference::p_value(chi2, std::max(static_cast<double>(ndf), 1.0)) >= hopeless_p_value) return;
    warn(fmt::format(
        "{}: chi2 = {:.6g} for ndf = {} is far too large, so the model at these values does not describe the "
        "data, and errors mean little; check the data's observable, units and errors, and the parameters' "
        "values and ranges",
        label, chi2, ndf));
  }
};

struct Pull {
  double value = 0;
  int users = 0;  ///< the data sets that it moves
};
using Pulls = std::map<std::string, Pull>;

Pulls named_pulls(const std::vector<std::string>& names, std::span<const double> values) {
  Pulls pulls;
  for (std::size_t k = 0; k < names.size(); ++k) pulls[names[k]].value = values[k];
  return pulls;
}

void put_pulls(Results& results, const std::string& path, std::vector<double> values,
               std::vector<std::string> names) {
  put_vector(results, path + "/pulls", std::move(values),
             {"1", "standard deviations by which each correlated error moves the data above the model"})
      .attributes["names"] = std::move(names);
}

/// Writes one set's pulls, and returns its chi2. The sets that share a pull share its square equally.
double write_set(const DataSet& set, const std::string& path, std::span<const double> residuals,
                 const Pulls& own, const Pulls& common, Results& results) {
  double chi2 = std::inner_product(residuals.begin(), residuals.end(), residuals.begin(), 0.0);
  std::vector<std::string> names;
  std::vector<double> values;
  for (const CorrelatedError& error : set.correlated) {
    const Pull& pull = (own.contains(error.name) ? own : common).at(error.name);
    names.push_back(error.name);
    values.push_back(pull.value);
    chi2 += pull.value * pull.value / pull.users;
  }
  results.groups[path]["chi2"] = chi2;
  if (names.empty()) return chi2;
  put_pulls(results, path, std::move(values), std::move(names));
  put_vector(results, path + "/shifted_residual", {residuals.begin(), residuals.end()},
             {"1", "(data - model - the pulls' shifts) / uncorrelated error"});
  return chi2;
}

struct Comparison {
  std::vector<double> chi2;  ///< of each collision's sets
  std::vector<std::string> common_names;
  std::vector<double> common_pulls;
};

/// Compares some sets of each collision, which may share correlated errors, with the archived model.
Comparison write_sets(const Job& job, const std::vector<std::vector<const DataSet*>>& sets,
                      Results& results) {
  const auto path_of = [&](std::size_t c, const DataSet* set) {
    return collision_path(job.config.collisions[c]) + "/data/" + set->config.name;
  };
  JointResiduals data(sets);
  for (std::size_t c = 0; c < sets.size(); ++c) {
    auto next = data.model(c).begin();
    for (const DataSet* set : sets[c])
      next = std::ranges::copy(numbers(results, path_of(c, set) + "/model"), next).out;
  }
  data.evaluate();

  Pulls common = named_pulls(data.common_names(), data.common_pulls());
  std::vector<Pulls> own(sets.size());
  for (std::size_t c = 0; c < sets.size(); ++c) {
    own[c] = named_pulls(data.own_names(c), data.residuals(c).last(data.own_names(c).size()));
    for (const DataSet* set : sets[c]) {
      for (const CorrelatedError& error : set->correlated)
        ++(own[c].contains(error.name) ? own[c] : common).at(error.name).users;
    }
  }
  std::vector<double> chi2(sets.size());
  for (std::size_t c = 0; c < sets.size(); ++c) {
    std::span<const double> residuals = data.residuals(c);
    for (const DataSet* set : sets[c]) {
      chi2[c] +=
          write_set(*set, path_of(c, set), residuals.first(set->value.size()), own[c], common, results);
      residuals = residuals.subspan(set->value.size());
    }
  }
  return {chi2, data.common_names(), {data.common_pulls().begin(), data.common_pulls().end()}};
}

/// Each collision's sets that are not fitted, but have the errors for a chi2.
std::vector<std::vector<const DataSet*>> compared_sets(const Job& job) {
  std::vector<std::vector<const DataSet*>> sets(job.data.size());
  for (std::size_t c = 0; c < sets.size(); ++c) {
    for (const DataSet& set : job.data[c]) {
      if (!set.config.fit && std::ranges::all_of(set.uncorrelated, [](double e) { return e > 0; }))
        sets[c].push_back(&set);
    }
  }
  return sets;
}

/// The unknowns that a collision's fitted data depend on.
std::set<std::size_t> measured_unknowns(const Job& job, const ParameterMap& map, std::size_t c) {
  std::set<std::size_t> measured;
  for (const std::size_t s :
       slots_behind(*job.config.slots, c, job.config.collisions[c], fitted_bins(job, c)))
    measured.insert(map.slots()[s].depends.begin(), map.slots()[s].depends.end());
  return measured;
}

}  // namespace

void write_goodness(const Job& job, const ParameterMap& map, std::span<const double> unknowns,
                    Results& results, const Warn& warn) {
  const Comparison fitted = write_sets(job, fitted_sets(job, indices(job.data.size())), results);
  write_sets(job, compared_sets(job), results);

  Tally joint;
  std::set<std::size_t> measured;
  for (std::size_t c = 0; c < job.data.size(); ++c) {
    Tally tally{.data_chi2 = fitted.chi2[c], .bins = std::ssize(fitted_bins(job, c))};
    for (const std::size_t u : measured_unknowns(job, map, c)) {
      measured.insert(u);
      const Unknown& unknown = map.unknowns()[u];
      if (!unknown.shared && map.slots()[unknown.slots.front()].collision == c)
        tally.add_unknown(unknown.free, unknowns[u]);
    }
    Attributes& attributes = results.groups[collision_path(job.config.collisions[c])];
    attributes["chi2"] = tally.data_chi2;
    attributes["ndf"] = tally.bins - tally.free;
    tally.write_counts(attributes);
    if (tally.bins > 0 && !job.config.fit.joint)
      tally.write_verdict(job.config.collisions[c].name, attributes, warn);
    joint.data_chi2 += tally.data_chi2;
    joint.bins += tally.bins;
  }

  if (!fitted.common_names.empty()) put_pulls(results, "/joint", fitted.common_pulls, fitted.common_names);
  if (!has(results, "/joint") && (!job.config.fit.joint || joint.bins == 0)) return;
  for (const std::size_t u : measured) joint.add_unknown(map.unknowns()[u].free, unknowns[u]);
  Attributes& attributes = results.groups["/joint"];
  attributes["chi2"] = joint.data_chi2 + joint.prior_chi2;
  attributes["ndf"] = joint.bins + joint.priors - joint.free;
  joint.write_counts(attributes);
  joint.write_verdict("joint", attributes, warn);
}

}  // namespace rapidiff::job
