#include "cli/compare/compare.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cli/operand.hpp"
#include "cli/text_table.hpp"
#include "rapidiff/data/input_error.hpp"
#include "rapidiff/job/results_access.hpp"

namespace rapidiff::cli {
namespace {

/// A to Z, then AA.
std::string run_letter(std::size_t run) {
  return (run < 26 ? "" : run_letter(run / 26 - 1)) + static_cast<char>('A' + run % 26);
}

std::string run_legend(const std::vector<ComparedRun>& runs, const std::vector<std::string>& operands) {
  std::vector<TextRow> rows;
  for (std::size_t k = 0; k < runs.size(); ++k) {
    const job::Results& results = runs[k].results;
    std::string kind = job::has(results, "/joint") ? "joint fit" : "fit";
    if (optional_text(results, "/", "mode") == "solve") kind = "solve: nothing was fitted in this run";
    rows.push_back({runs[k].letter, single_line(operands[k]), kind});
  }
  return "Archives\n" + text_table(rows, "<");
}

std::string compared_configs(const std::vector<ComparedRun>& runs, const std::vector<job::Inputs>& inputs) {
  const std::size_t longest_cell = std::max<std::size_t>(68 / runs.size(), 12);  // to keep a row on one line
  const std::vector<job::ConfigDifference> differences = job::config_differences(inputs);
  if (differences.empty()) return "The configs and the data files are the same.\n";
  std::vector<TextRow> rows = {{"key"}};
  for (const ComparedRun& run : runs) rows.front().push_back(run.letter);
  std::string long_values;  // have a line each, since cutting them could hide the difference
  for (std::size_t d = 0; d < std::min(differences.size(), most_compared_rows); ++d) {
    TextRow row = {single_line(differences[d].key)};
    for (const std::string& value : differences[d].values)
      row.push_back(value.empty() ? "-" : single_line(value));
    if (std::all_of(row.begin() + 1, row.end(),
                    [&](const std::string& cell) { return cell.size() <= longest_cell; })) {
      rows.push_back(row);
      continue;
    }
    long_values += fmt::format("  {}\n", row.front());
    for (std::size_t k = 0; k < runs.size(); ++k)
      long_values += fmt::format("    {}  {}\n", runs[k].letter, row[k + 1]);
  }
  std::string text = "Differences in the configs\n" + (rows.size() > 1 ? text_blocks(rows, "<", 1) : "");
  text += long_values;
  if (differences.size() > most_compared_rows)
    text += fmt::format("  {} more are left out; see /config in each archive.\n",
                        differences.size() - most_compared_rows);
  return text;
}

}  // namespace

std::string comparison(const std::vector<std::string>& operands) {
  if (operands.size() < 2) {
    throw data::InputError(
        "rapidiff compare: give two or more archives, or points of a scan as in 'scan.h5:0 scan.h5:1'; "
        "'rapidiff show' prints a single one");
  }
  std::vector<ComparedRun> runs;
  std::vector<job::Inputs> inputs;
  std::vector<job::FittedData> fitted;
  for (job::Results& results : open_runs(operands)) {
    const std::string& operand = operands[runs.size()];
    inputs.push_back(job::stored_inputs(results, operand));
    try {
      job::Overview overview = job::overview_of(results);
      fitted.emplace_back(results, inputs.back());
      runs.push_back({run_letter(runs.size()), std::move(results), std::move(overview),
                      job::mismatches(fitted.front(), fitted.back())});
    } catch (const data::InputError& error) {
      throw data::InputError(operand + ": " + error.what());
    }
  }
  return fmt::format("{}\n{}\n{}\n{}", run_legend(runs, operands), compared_configs(runs, inputs),
                     compared_goodness(runs), compared_parameters(runs));
}

}  // namespace rapidiff::cli
