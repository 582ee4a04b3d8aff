#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <tuple>

#include "rapidiff/data/file.hpp"
#include "rapidiff/data/input_error.hpp"
#include "rapidiff/job/comparison.hpp"
#include "rapidiff/job/job.hpp"
#include "rapidiff/job/overview.hpp"
#include "rapidiff/job/results_access.hpp"

namespace rapidiff::job {
namespace {

using FittedBins = std::vector<FittedData::Bin>;

FittedBins archived_bins(const Results& results, const std::string& collision, const std::string& set) {
  const std::vector<double>& edges = numbers(results, set + "/bins");
  const std::vector<double>& values = numbers(results, set + "/value");
  const std::vector<double>& errors = numbers(results, set + "/error");
  if (edges.size() != 4 * values.size() || errors.size() != values.size())
    throw data::InputError("the archive is damaged: the datasets in " + set + " differ in size");
  const double top = number_attribute(results, collision, "sqrt_s") / 2;
  FittedBins bins;
  for (std::size_t i = 0; i < values.size(); ++i) {
    // A range that takes in all pT ends where the energy says, which is no property of the data.
    const double pT_hi = edges[4 * i + 3] >= top ? -1 : edges[4 * i + 3];
    bins.push_back({{edges[4 * i], edges[4 * i + 1], edges[4 * i + 2], pT_hi}, values[i], errors[i]});
  }
  return bins;
}

/// The same text for all uses of one nuisance parameter.
std::string pull_identity(const Job& job, std::size_t collision, const CorrelatedError& error) {
  for (const DataSet& set : job.data[collision]) {
    if (set.config.fit && set.config.common &&
        std::ranges::count(set.correlated, error.name, &CorrelatedError::name) > 0)
      return "/" + error.name;
  }
  return fmt::format("{}/{}", collision, error.name);
}

/// Describes each pull without its name: by its shift of the bin, and by the sum of its squared shifts of all
/// bins, which tells the sets that share it.
void add_correlations(const Job& job, std::vector<FittedData::Set>& sets) {
  std::map<std::string, double> reach;
  std::map<std::string, std::pair<std::size_t, const DataSet*>> by_name;
  for (std::size_t c = 0; c < job.data.size(); ++c) {
    for (const DataSet& set : job.data[c]) {
      if (!set.config.fit) continue;
      by_name[job.config.collisions[c].name + "." + set.config.name] = {c, &set};
      for (const CorrelatedError& error : set.correlated)
        reach[pull_identity(job, c, error)] +=
            std::inner_product(error.shift.begin(), error.shift.end(), error.shift.begin(), 0.0);
    }
  }
  for (auto& [name, bins] : sets) {
    const auto [c, set] = by_name[name];
    if (set == nullptr || set->value.size() != bins.size())
      throw data::InputError("its data set " + name + " is now read with other bins; fit it again");
    std::vector<std::vector<std::pair<double, double>>> pulls(bins.size());
    for (const CorrelatedError& error : set->correlated) {
      const double size = reach[pull_identity(job, c, error)];
      for (std::size_t i = 0; i < bins.size(); ++i) {
        if (error.shift[i] != 0) pulls[i].emplace_back(size, error.shift[i]);
      }
    }
    for (std::size_t i = 0; i < bins.size(); ++i) {
      std::ranges::sort(pulls[i]);
      for (const auto& [size, shift] : pulls[i])
        bins[i].correlation.insert(bins[i].correlation.end(),
                                   {size, shift, set->config.additive ? 1.0 : 0.0});
    }
  }
}

std::map<std::string, std::string> priors_of(const Results& results) {
  std::map<std::string, std::string> priors;
  std::set<std::string> seen;  // a shared parameter counts once
  for (const Overview::Parameter& parameter : overview_of(results).parameters) {
    const auto mean = optional_number(results, parameter.path, "prior_mean");
    if (!mean || !seen.insert(parameter.name).second) continue;
    const std::string collision = parameter.path.substr(0, parameter.path.rfind("/parameters/"));
    const std::string law =
        fmt::format(" = {} +- {}", *mean, number_attribute(results, parameter.path, "prior_sigma"));
    priors[fmt::format("{} {}{}", number_attribute(results, collision, "index"), last_name(parameter.path),
                       law)] = parameter.name + law;
  }
  return priors;
}

void sort_bins(FittedBins& bins) {
  std::ranges::sort(bins, {}, [](const FittedData::Bin& bin) {
    return std::tie(bin.edges, bin.value, bin.error, bin.correlation);
  });
}

/// Allows for rounding, as between a scaled table and its export.
bool agree(double a, double b) { return std::abs(a - b) <= 1e-9 * std::abs(a); }

bool all_agree(const std::vector<double>& a, const std::vector<double>& b) {
  return std::ranges::equal(a, b, agree);
}

/// The first respect in which the bins differ, whatever their order; null if there is none.
const char* first_difference(FittedBins a, FittedBins b) {
  sort_bins(a);
  sort_bins(b);
  const auto same = [&](auto member, auto test) { return std::ranges::equal(a, b, test, member, member); };
  if (!same(&FittedData::Bin::edges, all_agree)) return "has other bins in";
  if (!same(&FittedData::Bin::value, agree)) return "has other values in";
  if (!same(&FittedData::Bin::error, agree)) return "has other errors in";
  if (!same(&FittedData::Bin::correlation, all_agree)) return "correlates the errors otherwise in";
  return nullptr;
}

FittedBins pooled_bins(const FittedData& data) {
  FittedBins bins;
  for (const FittedData::Set& set : data.sets) bins.insert(bins.end(), set.bins.begin(), set.bins.end());
  return bins;
}

void add_mismatch(const std::string& what, const std::string& name, std::vector<Mismatch>& found) {
  const auto known = std::ranges::find(found, what, &Mismatch::what);
  (known == found.end() ? found.emplace_back(Mismatch{what, {}}) : *known).names.push_back(name);
}

void add_set_mismatches(const FittedData& first, const FittedData& second, std::vector<Mismatch>& found) {
  for (const auto& [name, bins] : first.sets) {
    const auto other = std::ranges::find(second.sets, name, &FittedData::Set::name);
    const char* what = other == second.sets.end() ? "does not fit" : first_difference(bins, other->bins);
    if (what != nullptr) add_mismatch(what, name, found);
  }
  for (const FittedData::Set& set : second.sets) {
    if (std::ranges::count(first.sets, set.name, &FittedData::Set::name) == 0)
      add_mismatch("also fits", set.name, found);
  }
}

}  // namespace

FittedData::FittedData(const Results& results) : priors(priors_of(results)) {
  for (const std::string& collision : in_config_order(results, "/collisions")) {
    for (const std::string& set : in_config_order(results, collision + "/data")) {
      if (number_attribute(results, set, "fit") == 0) continue;
      sets.push_back({last_name(collision) + "." + last_name(set), archived_bins(results, collision, set)});
      has_pulls_ = has_pulls_ || has(results, set + "/pulls");
    }
  }
}

FittedData::FittedData(const Results& results, const Inputs& inputs) : FittedData(results) {
  if (has_pulls_) add_correlations(load_job(inputs), sets);
}

FittedData::FittedData(const Results& results, const Job& job) : FittedData(results) {
  if (has_pulls_) add_correlations(job, sets);
}

std::string FittedData::fingerprint() const {
  FittedBins bins = pooled_bins(*this);
  sort_bins(bins);
  std::string text;
  for (const Bin& bin : bins) {
    text += fmt::format("{:.9g} {:.9g} {:.9g} {:.9g}\n", fmt::join(bin.edges, " "), bin.value, bin.error,
                        fmt::join(bin.correlation, " "));
  }
  for (const auto& prior : priors) text += prior.first + '\n';
  return "data_" + data::sha256(text).substr(0, 12);
}

std::vector<Mismatch> mismatches(const FittedData& first, const FittedData& second) {
  std::vector<Mismatch> found;
  // The numbers decide, since a set may be renamed or split. The names only serve to explain.
  if (first_difference(pooled_bins(first), pooled_bins(second)) != nullptr)
    add_set_mismatches(first, second, found);
  const auto add_priors = [&](const char* what, const FittedData& one, const FittedData& other) {
    for (const auto& [key, prior] : one.priors) {
      if (!other.priors.contains(key)) add_mismatch(what, prior, found);
    }
  };
  add_priors("lacks the prior", first, second);
  add_priors("adds the prior", second, first);
  return found;
}

}  // namespace rapidiff::job
