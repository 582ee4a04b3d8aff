// A collision's residuals are linear in the common pulls b, with its own pulls at their best for each b:
//   r = r0 + U b,   so that   (1 + sum U^T U) b = -sum U^T r0,
// with sums over the collisions. With A the scaled common shifts, b = sum A^T r over the bins. Hence
//   (1 + sum U^T U) b' = sum (A^T r' + A'^T r),   with r' taken at fixed b.
#include "job/likelihood/joint_residuals.hpp"

#include <algorithm>
#include <map>

#include "inference/linearisation.hpp"

namespace rapidiff::job {
namespace {

using inference::dot;

std::set<std::string> common_errors(std::span<const DataSet* const> sets) {
  std::set<std::string> names;
  for (const DataSet* set : sets) {
    if (!set->config.common) continue;
    for (const CorrelatedError& error : set->correlated) names.insert(error.name);
  }
  return names;
}

}  // namespace

/// One collision.
struct JointResiduals::Part {
  struct Common {
    std::vector<double> shift;     ///< s_i / u_i
    std::vector<double> response;  ///< its column of U
  };

  DataResiduals data;
  std::vector<double> model, residuals;
  std::map<std::size_t, Common> errors;  ///< by the number of their pull
  // These have an entry for each bin.
  std::vector<double> slope;   ///< scale_slope()
  std::vector<double> moved;   ///< sum of shift b
  std::vector<double> by_bin;  ///< scratch

  Part(std::span<const DataSet* const> sets, const std::set<std::string>& common,
       std::vector<std::string>& names)
      : data(sets, common), model(data.bin_count()), residuals(data.size()) {
    if (common.empty()) return;
    moved = by_bin = model;
    for (const DataSet* set : sets) {
      const std::size_t first = slope.size();
      for (std::size_t i = 0; i < set->value.size(); ++i) slope.push_back(scale_slope(*set, i));
      for (const CorrelatedError& error : set->correlated) {
        if (!common.contains(error.name)) continue;
        const std::size_t l = std::find(names.begin(), names.end(), error.name) - names.begin();
        if (l == names.size()) names.push_back(error.name);
        std::vector<double>& shift = errors.try_emplace(l, Common{model, residuals}).first->second.shift;
        for (std::size_t i = 0; i < set->value.size(); ++i)
          shift[first + i] += error.shift[i] / set->uncorrelated[i];
      }
    }
  }

  [[nodiscard]] double scale(std::size_t i) const { return shift_scale(slope[i], model[i]); }

  /// Finds r0 and U, and adds their terms to the equations.
  void add_to(PullEquations& equations) {
    data.evaluate(model, residuals);
    const std::size_t count = equations.pulls().size();
    for (auto& [l, error] : errors) {
      for (std::size_t i = 0; i < model.size(); ++i) by_bin[i] = scale(i) * error.shift[i];
      data.respond(by_bin, error.response);
      equations.pulls()[l] -= dot(error.response, residuals);
      for (const auto& [m, other] : errors) {
        if (m <= l) equations.gram()[l * count + m] += dot(error.response, other.response);
      }
    }
  }

  void shift_by(std::span<const double> pulls) {
    if (errors.empty()) return;
    std::fill(moved.begin(), moved.end(), 0.0);
    for (const auto& [l, error] : errors) {
      for (std::size_t i = 0; i < model.size(); ++i) moved[i] += error.shift[i] * pulls[l];
    }
    for (std::size_t i = 0; i < model.size(); ++i) by_bin[i] = scale(i) * moved[i];
    data.evaluate(model, residuals, by_bin);
  }
};

JointResiduals::JointResiduals(std::span<const std::vector<const DataSet*>> collisions) {
  parts_.reserve(collisions.size());
  for (const std::vector<const DataSet*>& sets : collisions)
    parts_.emplace_back(sets, common_errors(sets), names_);
  pulls_.resize(names_.size());
  equations_ = PullEquations(names_.size());
}

JointResiduals::JointResiduals(const JointResiduals& other) = default;
JointResiduals& JointResiduals::operator=(const JointResiduals& other) = default;
JointResiduals::~JointResiduals() = default;

const std::vector<std::string>& JointResiduals::own_names(std::size_t c) const {
  return parts_[c].data.names();
}

std::span<double> JointResiduals::model(std::size_t c) { return parts_[c].model; }

std::span<const double> JointResiduals::residuals(std::size_t c) const { return parts_[c].residuals; }

std::span<const double> JointResiduals::response(std::size_t c, std::size_t l) const {
  const auto found = parts_[c].errors.find(l);
  if (found == parts_[c].errors.end()) return {};
  return found->second.response;
}

void JointResiduals::evaluate() {
  std::ranges::fill(equations_.gram(), 0.0);
  std::ranges::fill(equations_.pulls(), 0.0);
  for (Part& part : parts_) part.add_to(equations_);
  if (pulls_.empty()) return;
  equations_.factorise();
  equations_.solve();
  std::ranges::copy(equations_.pulls(), pulls_.begin());
  for (Part& part : parts_) part.shift_by(pulls_);
}

double JointResiduals::chi2() const {
  double sum = dot(pulls_, pulls_);
  for (const Part& part : parts_) sum += dot(part.residuals, part.residuals);
  return sum;
}

void JointResiduals::differentiate(std::size_t c, std::span<const double> model_derivative,
                                   std::span<double> derivative, std::span<double> pull_derivative) {
  Part& part = parts_[c];
  std::vector<double>& by_bin = part.by_bin;  // empty without common errors
  for (std::size_t i = 0; i < by_bin.size(); ++i)
    by_bin[i] = part.slope[i] * model_derivative[i] * part.moved[i];
  part.data.differentiate(model_derivative, derivative, by_bin);
  if (pulls_.empty()) return;
  for (std::size_t i = 0; i < by_bin.size(); ++i)
    by_bin[i] = part.scale(i) * derivative[i] + part.slope[i] * model_derivative[i] * part.residuals[i];
  std::ranges::fill(equations_.pulls(), 0.0);
  for (const auto& [l, error] : part.errors) equations_.pulls()[l] = dot(error.shift, by_bin);
  equations_.solve();
  std::ranges::copy(equations_.pulls(), pull_derivative.begin());
}

}  // namespace rapidiff::job
