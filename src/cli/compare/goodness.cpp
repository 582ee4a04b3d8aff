// The chi2 of several runs, side by side.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <set>

#include "cli/compare/compare.hpp"
#include "cli/results_view.hpp"
#include "cli/text_table.hpp"

namespace rapidiff::cli {
namespace {

/// The name and the path of each data set that any run has.
std::vector<std::pair<std::string, std::string>> sets_of_any(const std::vector<ComparedRun>& runs) {
  std::vector<std::pair<std::string, std::string>> sets;
  std::set<std::string> seen;
  for (const ComparedRun& run : runs) {
    for (const std::string& collision : in_config_order(run.results, "/collisions")) {
      for (const std::string& path : in_config_order(run.results, collision + "/data")) {
        if (seen.insert(path).second) sets.emplace_back(last_name(collision) + "." + last_name(path), path);
      }
    }
  }
  return sets;
}

/// Its chi2, its bins and a note.
TextRow set_cells(const job::Results& results, const std::string& set) {
  if (!job::has(results, set)) return {"-", "-", ""};
  const double chi2 = job::number_attribute(results, set, "chi2");  // NaN for a set without errors
  return {std::isnan(chi2) ? "-" : fmt::format("{:.2f}", chi2),
          std::to_string(job::numbers(results, set + "/value").size()),
          job::number_attribute(results, set, "fit") == 0 ? "not fitted" : ""};
}

std::string compared_sets(const std::vector<ComparedRun>& runs) {
  const auto sets = sets_of_any(runs);
  if (sets.empty()) return {};
  std::vector<double> changes;
  for (const auto& set : sets) {
    const auto chi2 = [&](const ComparedRun& run) {
      return optional_number(run.results, set.second, "chi2").value_or(0);
    };
    double& change = changes.emplace_back(0);
    for (const ComparedRun& run : runs) change = std::fmax(change, std::abs(chi2(run) - chi2(runs.front())));
  }
  std::vector<TextRow> rows = {{"data set"}};
  for (const ComparedRun& run : runs) rows[0].insert(rows[0].end(), {run.letter + ": chi2", "bins", ""});
  for (const std::size_t s : heaviest(changes, most_compared_rows)) {
    TextRow& row = rows.emplace_back(TextRow{single_line(sets[s].first)});
    for (const ComparedRun& run : runs)
      std::ranges::copy(set_cells(run.results, sets[s].second), std::back_inserter(row));
  }
  std::string text = "Data sets\n" + text_blocks(rows, "<>><", 1, 3);
  if (sets.size() > most_compared_rows)
    text += fmt::format("  {} sets whose chi2 differs less are left out; 'rapidiff show' has them all.\n",
                        sets.size() - most_compared_rows);
  return text + '\n';
}

std::string compared_totals(const std::vector<ComparedRun>& runs) {
  std::vector<TextRow> rows = {{""}};
  for (const ComparedRun& run : runs)
    rows[0].insert(rows[0].end(), {run.letter, &run == runs.data() ? "" : run.letter + " - A"});
  const auto add_row = [&](const char* name, const auto& figure, int decimals) {
    TextRow& row = rows.emplace_back(TextRow{name});
    for (const ComparedRun& run : runs) {
      const double value = std::invoke(figure, run.overview);
      std::string change = fmt::format("{:+.{}f}", value - std::invoke(figure, runs[0].overview), decimals);
      const bool is_count = decimals == 0;
      if (!is_count && !run.mismatches.empty()) change = fmt::format("({})", change);
      row.insert(row.end(), {fmt::format("{:.{}f}", value, decimals), &run == runs.data() ? "" : change});
    }
  };
  add_row("chi2", &job::Overview::chi2, 2);
  add_row("bins and priors", &job::Overview::measurements, 0);
  add_row("free parameters", &job::Overview::free, 0);
  add_row("ndf", &job::Overview::ndf, 0);
  add_row("AIC", &job::Overview::aic, 2);
  add_row("BIC", &job::Overview::bic, 2);
  rows.push_back({"next minimum"});
  for (const ComparedRun& run : runs) {
    const std::vector<job::Overview::Rival>& rivals = run.overview.rivals;
    const auto next = std::ranges::min_element(rivals, {}, &job::Overview::Rival::delta_chi2);
    rows.back().insert(rows.back().end(),
                       {next == rivals.end() ? "-" : fmt::format("{:+.2f}", next->delta_chi2), ""});
  }
  return "Totals over the fitted bins and the priors\n" + text_blocks(rows, "<>>", 1, 2);
}

std::string comparability(const std::vector<ComparedRun>& runs) {
  std::string text;
  for (const ComparedRun& run : runs) {
    if (run.mismatches.empty()) continue;
    text += fmt::format(
        "  NOT COMPARABLE: the chi2, AIC and BIC of {} and A, which do not use the same bins, errors and "
        "priors.\n",
        run.letter);
    for (const auto& [what, names] : run.mismatches)
      text += fmt::format("    {} {} {}\n", run.letter, what, single_line(short_list(names, 4)));
  }
  if (!text.empty()) return '\n' + text;
  if (runs.front().overview.measurements == 0) return "\n  No archive has fitted bins.\n";
  return "\n  All use the same bins, errors and priors, so their chi2, AIC and BIC are comparable.\n";
}

}  // namespace

std::string compared_goodness(const std::vector<ComparedRun>& runs) {
  return compared_sets(runs) + compared_totals(runs) + comparability(runs);
}

}  // namespace rapidiff::cli
