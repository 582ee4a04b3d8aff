#include <fmt/format.h>

#include <algorithm>

#include "cli/export/archive_columns.hpp"
#include "cli/export/csv_table.hpp"
#include "cli/results_view.hpp"
#include "rapidiff/data/write.hpp"

namespace rapidiff::cli {
namespace {

using job::Results;

std::string data_set_csv(const Results& results, const std::string& collision, const std::string& set) {
  const ExportedBins bins = exported_bins(results, collision, set);
  CsvTable table(results);
  for (std::size_t k = 0; k < bins.names.size(); ++k) table.add({bins.names[k]}, bins.edges[k]);
  table.add_datasets(
      set, {"value", "error", "model", "model_error", "numerical_error", "residual", "shifted_residual"});
  return table.text();
}

/// The spectra and data sets whose axis is not that of the nucleon-nucleon frame.
std::string frame_csv(const Results& results) {
  std::string rows;
  for (const std::string& collision : in_config_order(results, "/collisions")) {
    std::vector<std::string> paths = in_config_order(results, collision + "/data");
    paths.insert(paths.begin(), collision);
    for (const std::string& path : paths) {
      const auto number = [&](const char* name) { return optional_number(results, path, name).value_or(0); };
      if (number("y_shift") == 0 && number("mirror") == 0 && number("both_sides") == 0) continue;
      rows += fmt::format("{},{},{},{},{}\n", data::csv_cell(last_name(collision)),
                          path == collision ? "" : data::csv_cell(last_name(path)), number("y_shift"),
                          number("mirror"), number("both_sides"));
    }
  }
  return rows.empty() ? "" : "collision,data_set,y_shift,mirror,both_sides\n" + rows;
}

std::string pull_csv(const Results& results, const std::string& path) {
  if (!job::has(results, path)) return {};
  CsvTable table(results);
  table.add_text("error", names_at(results, path));
  table.add_dataset({"pull"}, path);
  return table.text();
}

/// Saves a spectrum, and returns a line of columns.csv for each of its columns.
std::string save_spectrum(const Results& results, const std::string& collision, const SpectrumNames& spectrum,
                          CsvFiles& files) {
  const std::string group = collision + "/spectra";
  const std::string values = group + "/" + spectrum.name;
  if (!job::has(results, values)) return {};
  CsvTable table(results);
  std::vector<std::string> lines;
  const auto add = [&](const std::string& heading, const std::string& path, const std::string& meaning) {
    if (!job::has(results, path)) return;
    table.add_dataset({heading}, path);
    lines.push_back(fmt::format("{},{},{}\n", data::csv_cell(heading),
                                data::csv_cell(job::text_attribute(results, path, "units")),
                                data::csv_cell(meaning)));
  };
  add(spectrum.axis, group + "/" + spectrum.axis, "where the spectrum is taken");
  add("value", values, fmt::format("the yield {} of all species and sources", spectrum.observable));
  add("error", values + "_error", "one standard deviation of the value");
  for (const auto& [folder, kind] : {std::pair("/species", "species"), std::pair("/sources", "source")}) {
    for (const std::string& share : in_config_order(results, group + folder)) {
      const bool is_taken =
          std::string_view(kind) == "source" && job::has(results, group + "/species/" + last_name(share));
      add((is_taken ? "share_source_" : "share_") + last_name(share),
          fmt::format("{}/{}", share, spectrum.name),
          fmt::format("the yield of the {} {} alone; not a fraction", kind, last_name(share)));
    }
  }
  const std::string file = files.save({last_name(collision), spectrum.name}, table.text());
  std::string legend;
  for (const std::string& line : lines) legend += fmt::format("{},{}", file, line);
  return legend;
}

std::string columns_csv(const Results& results, const std::string& group,
                        std::initializer_list<const char*> names) {
  CsvTable table(results);
  table.add_datasets(group, names);
  return table.text();
}

/// Arrays with one row for each entry of `outer` and one column for each y, as one line for each element.
std::string grid_csv(const Results& results, const std::string& source, const char* outer,
                     std::initializer_list<const char*> arrays) {
  const auto is_there = [&](const char* name) { return job::has(results, source + "/" + name); };
  if (std::none_of(arrays.begin(), arrays.end(), is_there)) return {};
  const std::vector<double>& rows = job::numbers(results, source + "/" + outer);
  const std::vector<double>& y = job::numbers(results, source + "/y");
  std::vector<double> tiled;
  for (std::size_t row = 0; row < rows.size(); ++row) tiled.insert(tiled.end(), y.begin(), y.end());
  CsvTable table(results);
  table.add({outer}, each_repeated(rows, y.size()));
  table.add({"y"}, tiled);
  table.add_datasets(source, arrays);
  return table.text();
}

std::string eigenvalue_csv(const Results& results, const std::string& source) {
  std::vector<std::string> degrees = job::children(results, source);
  std::stable_sort(degrees.begin(), degrees.end(),
                   [](const auto& a, const auto& b) { return a.size() < b.size(); });  // M5 before M10
  std::string text = "M,m,eigenvalue,coefficient\n";
  for (const std::string& degree : degrees) {
    const std::string path = fmt::format("{}/{}", source, degree);
    const std::vector<double>& eigenvalues = job::numbers(results, path + "/eigenvalues");
    const std::vector<double> coefficients =
        sized_numbers(results, path + "/coefficients", eigenvalues.size());
    for (std::size_t m = 0; m < eigenvalues.size(); ++m) {
      text += fmt::format("{},{},{},{}\n", data::csv_cell(degree.substr(1)), m, csv_number(eigenvalues[m]),
                          csv_number(coefficients[m]));
    }
  }
  return text;
}

/// A group <collision>/<kind>/<species>/<source>, and how the names of its files begin.
struct SourceGroup {
  std::string path;
  std::string stem;
};

std::vector<SourceGroup> source_groups(const Results& results, const std::string& collision,
                                       const char* kind) {
  std::vector<SourceGroup> groups;
  for (const std::string& species : in_config_order(results, collision + "/" + kind)) {
    for (const std::string& source : in_config_order(results, species)) {
      groups.push_back(
          {source, fmt::format("{}_{}_{}", last_name(collision), last_name(species), last_name(source))});
    }
  }
  return groups;
}

void add_source_tables(const Results& results, const std::string& collision, CsvFiles& files) {
  for (const auto& [path, stem] : source_groups(results, collision, "species")) {
    files.save({stem, "f"}, columns_csv(results, path, {"y", "f_initial", "f_final", "f_eq", "drift"}));
    files.save({stem, "f_h"}, columns_csv(results, path, {"h", "f_h_initial", "f_h_final"}));
    files.save({stem, "f_joint"}, grid_csv(results, path, "h", {"f_joint_initial", "f_joint_final"}));
    files.save({stem, "snapshots"}, grid_csv(results, path, "times", {"snapshots"}));
    files.save({stem, "modes"}, columns_csv(results, path, {"eigenvalues", "coefficients"}));
  }
  for (const auto& [path, stem] : source_groups(results, collision, "convergence_summary")) {
    files.save({stem, "polynomial"},
               columns_csv(results, path, {"M", "polynomial_unknowns", "polynomial_error"}));
    files.save({stem, "elements"},
               columns_csv(results, path, {"tolerance", "elements_unknowns", "elements_error"}));
  }
  for (const auto& [path, stem] : source_groups(results, collision, "convergence")) {
    files.save({stem, "eigenvalues"}, eigenvalue_csv(results, path));
  }
}

}  // namespace

void add_model_tables(const Results& results, CsvFiles& files) {
  std::string legend;
  for (const std::string& collision : in_config_order(results, "/collisions")) {
    const std::string name = last_name(collision);
    for (const std::string& set : in_config_order(results, collision + "/data")) {
      files.save({name, "data", last_name(set)}, data_set_csv(results, collision, set));
      files.save({name, "pulls", last_name(set)}, pull_csv(results, set + "/pulls"));
    }
    for (const SpectrumNames& spectrum : exported_spectra) {
      legend += save_spectrum(results, collision, spectrum, files);
    }
    add_source_tables(results, collision, files);
  }
  files.save({"frames"}, frame_csv(results));
  if (!legend.empty()) files.save({"columns"}, "file,column,unit,meaning\n" + legend);
}

}  // namespace rapidiff::cli
