#include "cli/uncertainty_summary.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "cli/results_view.hpp"
#include "cli/text_table.hpp"
#include "rapidiff/data/input_error.hpp"
#include "rapidiff/job/results_access.hpp"

namespace rapidiff::cli {
namespace {

template <class Value>
const std::vector<Value>& with_size(const std::vector<Value>& values, std::size_t size,
                                    const std::string& path) {
  if (values.size() == size) return values;
  throw data::InputError("the archive is damaged: the datasets in " + path + " differ in size");
}

/// `value` to the decimal place of the third figure of `width`.
std::string to_precision_of(double width, double value) {
  if (!(width > 0) || !std::isfinite(width)) return significant(value, 6);
  const double decimals = 2 - std::floor(std::log10(width));
  return fmt::format("{:.{}f}", value, static_cast<int>(std::clamp(decimals, 0.0, 15.0)));
}

TextRow profile_row(const job::Results& results, const std::string& path, const std::string& name) {
  const std::vector<double>& ends = with_size(job::numbers(results, path + "/intervals"), 4, path);
  const std::vector<std::int64_t>& open = with_size(job::integers(results, path + "/open"), 4, path);
  const std::vector<std::int64_t>& gap = with_size(job::integers(results, path + "/gap"), 2, path);
  const double best = job::number_attribute(results, path, "best");
  const auto number = [&](double value) { return to_precision_of((ends[1] - ends[0]) / 2, value); };
  const auto interval = [&](std::size_t level) -> std::string {
    const std::size_t lower = 2 * level;
    const std::size_t upper = lower + 1;
    if (open[lower] && open[upper]) return "whole range";
    if (open[lower]) return "< " + number(ends[upper]);
    if (open[upper]) return "> " + number(ends[lower]);
    return number(ends[lower]) + " to " + number(ends[upper]);
  };
  std::vector<std::string> notes;
  if (open[0] != open[1]) notes.push_back(fmt::format("one-sided, bound at {:g}", ends[open[0] ? 0 : 1]));
  if (gap[0] || gap[1])
    notes.push_back(fmt::format("{} % region has a gap between minima", gap[0] ? 68 : 95));
  return {name,
          number(best),
          open[0] ? "-" : fmt::format("-{}", number(best - ends[0])),
          open[1] ? "-" : fmt::format("+{}", number(ends[1] - best)),
          interval(0),
          interval(1),
          fmt::format("{}", fmt::join(notes, "; "))};
}

std::string profile_table(const job::Results& results, const std::string& group) {
  const std::string path = group + "/profiles";
  if (!job::has(results, path)) return {};
  if (found_lower_chi2(results, group)) {
    return "\n  No profile intervals: a profile found a lower chi2, so this is not the best minimum.\n";
  }
  std::vector<TextRow> rows = {{"parameter", "best", "minus", "plus", "68 %", "95 %"}};
  for (const std::string& name : job::names_attribute(results, path, "names")) {
    rows.push_back(profile_row(results, fmt::format("{}/{}", path, name), name));
  }
  return "\n  Profile likelihood intervals:\n" + text_table(rows, "<>>>>><");
}

std::string contour_line(const job::Results& results, const std::string& path) {
  std::vector<std::string> pairs(job::children(results, path).size());
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    const auto& names = job::names_attribute(results, fmt::format("{}/{}", path, i), "names");
    pairs[i] = fmt::format("({})", fmt::join(names, ", "));
  }
  return pairs.empty() ? "" : fmt::format("\n  Contours in the archive: {}\n", fmt::join(pairs, ", "));
}

std::vector<TextRow> spread_rows(const job::Results& results, const std::string& path) {
  const std::vector<std::string>& names = job::names_attribute(results, path, "names");
  const std::vector<double>& deviations = with_size(job::numbers(results, path + "/std"), names.size(), path);
  const std::vector<double>& quantiles =
      with_size(job::numbers(results, path + "/quantiles"), 3 * names.size(), path);
  std::vector<TextRow> rows = {{"parameter", "median", "68 %", "std"}};
  for (std::size_t k = 0; k < names.size(); ++k) {
    const auto number = [&](double value) { return to_precision_of(deviations[k], value); };
    rows.push_back({names[k], number(quantiles[3 * k + 1]),
                    number(quantiles[3 * k]) + " to " + number(quantiles[3 * k + 2]), number(deviations[k])});
  }
  return rows;
}

/// Empty where all draws belong to the best minimum.
std::string share_line(const job::Results& results, const std::string& path) {
  const std::vector<double>& shares = job::numbers(results, path + "/share");
  if (shares.empty() || shares.front() == 1) return {};
  std::vector<std::string> parts;
  for (std::size_t m = 0; m < shares.size(); ++m) {
    if (shares[m] >= 5e-4) parts.push_back(fmt::format("{:.1f} % at minimum {}", 100 * shares[m], m + 1));
  }
  return fmt::format("  Of these draws, {}.\n", fmt::join(parts, ", "));
}

std::string bootstrap_table(const job::Results& results, const std::string& path) {
  if (!job::has(results, path)) return {};
  std::vector<TextRow> rows = spread_rows(results, path);
  const std::vector<double>& at_bound =
      with_size(job::numbers(results, path + "/at_bound"), rows.size() - 1, path);
  for (std::size_t k = 0; k < at_bound.size(); ++k) {
    if (std::isnan(job::numbers(results, path + "/std")[k])) {
      rows[k + 1] = {rows[k + 1].front(), "-", "-", "-", "not determined"};
      continue;
    }
    // Beyond this share the bound is an end of the 68 % interval, which can then shrink to a point.
    if (at_bound[k] > 0.1587) {
      rows[k + 1].push_back(fmt::format("{:.0f} % at a bound; quote its profile", 100 * at_bound[k]));
    }
  }
  return fmt::format("\n  Bootstrap, {} replicas:\n", job::numbers(results, path + "/chi2").size()) +
         text_table(rows, "<>>><") + share_line(results, path);
}

std::string mcmc_table(const job::Results& results, const std::string& path) {
  if (!job::has(results, path)) return {};
  std::vector<TextRow> rows = spread_rows(results, path);
  const std::vector<double>& r_hat = with_size(job::numbers(results, path + "/r_hat"), rows.size() - 1, path);
  const std::vector<double>& sizes = with_size(job::numbers(results, path + "/ess"), rows.size() - 1, path);
  rows.front().insert(rows.front().end(), {"R-hat", "ESS"});
  for (std::size_t k = 0; k < r_hat.size(); ++k) {
    rows[k + 1].insert(rows[k + 1].end(), {fmt::format("{:.3f}", r_hat[k]), fmt::format("{:.0f}", sizes[k])});
  }
  const auto& shape = with_size(job::dataset(results, path + "/chi2").shape, 2, path);
  const auto number = [&](const char* name) { return job::number_attribute(results, path, name); };
  std::string text = fmt::format("\n  MCMC, {} chain{} of {:.0f} steps, {:.0f} % accepted:\n", shape[0],
                                 shape[0] == 1 ? "" : "s", static_cast<double>(shape[1]) * number("thinning"),
                                 100 * number("acceptance")) +
                     text_table(rows, "<>") + share_line(results, path);
  if (number("mixed") == 0 || number("crossings") > 0) {
    text += fmt::format("  Crossings between the minima: {:.0f}{}.\n", number("crossings"),
                        number("mixed") == 0 ? "; the chains have NOT mixed" : "");
  }
  return text;
}

}  // namespace

std::string uncertainty_section(const job::Results& results, const std::string& group) {
  return profile_table(results, group) + contour_line(results, group + "/contours") +
         bootstrap_table(results, group + "/bootstrap") + mcmc_table(results, group + "/mcmc");
}

}  // namespace rapidiff::cli
