#include "job/commands/fit_warnings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "rapidiff/inference/multistart.hpp"

namespace rapidiff::job {
namespace {

using inference::Determination;

/// A minimum that n starts found is missed by another seed with a chance of about exp(-n): 5 % for 3.
constexpr std::size_t trusted_count = 3;

std::vector<std::string> names_in_state(const FittedGroup& fit, Determination state) {
  std::vector<std::string> names;
  for (std::size_t k = 0; k < fit.group.names.size(); ++k) {
    if (fit.covariance.state[k] == state) names.push_back(fit.group.names[k]);
  }
  return names;
}

/// An edge of the physical range is a result; any other bound is only the user's guess.
void warn_about_bounds(const ParameterMap& map, const FittedGroup& fit, const Warn& warn) {
  for (std::size_t k = 0; k < fit.group.names.size(); ++k) {
    if (fit.covariance.state[k] != Determination::at_bound) continue;
    const Unknown& unknown = map.unknowns()[fit.group.unknowns[k]];
    const Slot& slot = map.slots()[unknown.slots.front()];
    const physics::Range& physical = slot.range;
    const double x = fit.minima.front().x[k];
    if (x > unknown.free.min && x < unknown.free.max) {
      warn(
          fmt::format("{}: {} ends at {:.4g}, beyond which a formula is not valid; the errors of the other "
                      "parameters are computed with it fixed there. If that limit depends on other "
                      "parameters, rewrite the formula so that their ranges are independent",
                      fit.group.label, fit.group.names[k], x));
      continue;
    }
    if (slot.role == Slot::Role::given && (x == physical.min || x == physical.max)) continue;
    warn(fmt::format(
        "{}: {} ends at its bound, {} = {:g}; the errors of the other parameters are computed with it fixed "
        "there, and a wider range may fit better",
        fit.group.label, fit.group.names[k], x - unknown.free.min < unknown.free.max - x ? "min" : "max", x));
  }
}

}  // namespace

void warn_about_starts(const FitGroup& group, std::span<const inference::Minimum> ends,
                       const std::string& causes, const Warn& warn) {
  const auto count = [&](inference::Status status) {
    return static_cast<std::size_t>(std::count_if(
        ends.begin(), ends.end(), [&](const inference::Minimum& end) { return end.status == status; }));
  };
  if (const std::size_t failed = count(inference::Status::failed); failed > 0) {
    warn(fmt::format("{}: {} of {} starts failed on a chi2 that is not finite{}", group.label, failed,
                     ends.size(), causes.empty() ? "" : ". " + causes));
  }
  if (const std::size_t open = count(inference::Status::not_converged); open * 10 > ends.size()) {
    warn(fmt::format("{}: {} of {} starts did not converge", group.label, open, ends.size()));
  }
}

std::vector<std::string> doubts_about_minima(const FittedGroup& fit) {
  std::vector<std::string> doubts;
  if (const std::size_t count = fit.counts.front(); count < trusted_count) {
    doubts.push_back(
        fmt::format("only {} start{} found the best minimum, too few to trust it; raise fit.starts", count,
                    count == 1 ? "" : "s"));
  }
  if (fit.minima.size() > 1 && fit.minima[1].chi2 < fit.minima[0].chi2 + inference::rival_delta_chi2) {
    doubts.push_back(
        fmt::format("another minimum lies within {:.2f} of the best chi2; the errors do not cover it",
                    fit.minima[1].chi2 - fit.minima[0].chi2));
  }
  return doubts;
}

void warn_about_minimum(const ParameterMap& map, const FittedGroup& fit, const Warn& warn) {
  const std::string& label = fit.group.label;
  if (fit.minima.front().status != inference::Status::converged) {
    warn(label + ": the search did not converge at the best minimum, so its values and errors are rough");
  }
  for (std::size_t k = 0; k < fit.group.names.size(); ++k) {
    // One that no yield depends on has had its warning.
    if (fit.covariance.state[k] != Determination::no_effect || map.is_unused(fit.group.unknowns[k])) continue;
    warn(fmt::format("{}: {} has no effect on chi2, so its value is arbitrary and has no error; fix it",
                     label, fit.group.names[k]));
  }
  if (const auto names = names_in_state(fit, Determination::singular); !names.empty()) {
    warn(fmt::format(
        "{}: the Hessian is singular in {}, so the data do not determine them and no error or band "
        "includes them; fix one, or give it a prior",
        label, fmt::join(names, ", ")));
  }
  warn_about_bounds(map, fit, warn);
}

void warn_about_unfitted(const ParameterMap& map, std::span<const FitGroup> groups, const Warn& warn) {
  if (map.unknowns().empty()) warn("no parameter is free, so there is nothing to fit");
  std::vector<bool> fitted(map.unknowns().size(), false);
  for (const FitGroup& group : groups) {
    for (const std::size_t u : group.unknowns) fitted[u] = true;
  }
  for (std::size_t u = 0; u < fitted.size(); ++u) {
    if (fitted[u] || map.is_unused(u)) continue;
    const Unknown& unknown = map.unknowns()[u];
    warn(
        fmt::format("{}: {} is free but has no effect on any fit, since its collision has no fitted data; it "
                    "stays at {:g}, with no error",
                    map.slots()[unknown.slots.front()].where, unknown.label, unknown.free.initial()));
  }
}

void warn_about_mid_range(const ParameterMap& map, const Warn& warn) {
  std::vector<std::string> names;
  for (const Unknown& unknown : map.unknowns()) {
    if (!unknown.free.start && std::find(names.begin(), names.end(), unknown.name) == names.end()) {
      names.push_back(unknown.name);
    }
  }
  if (names.empty()) return;
  warn(
      fmt::format("a free parameter without a 'start' is taken in the middle of its range ({}); for a fit's "
                  "values, give --from",
                  fmt::join(names, ", ")));
}

}  // namespace rapidiff::job
