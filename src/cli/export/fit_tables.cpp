#include <fmt/format.h>

#include <algorithm>

#include "cli/export/archive_columns.hpp"
#include "cli/export/csv_table.hpp"
#include "cli/results_view.hpp"
#include "rapidiff/data/write.hpp"

namespace rapidiff::cli {
namespace {

using data::csv_cell;
using job::Results;

std::string attribute_cell(const Results& results, const std::string& path, const char* name) {
  return csv_number(optional_number(results, path, name));
}

/// A free parameter's value at a nearby second minimum.
std::optional<double> value_at_rival(const Results& results, const std::string& collision,
                                     const std::string& name) {
  const std::string group = fit_of(results, collision);
  if (!rival_distance(results, group)) return {};
  const std::vector<std::string> names = names_at(results, group + "/minima");
  const std::string label = group == collision ? name : joint_name(results, collision, name);
  const auto column = std::find(names.begin(), names.end(), label);
  if (column == names.end()) return {};
  const std::size_t size = names.size() * job::numbers(results, group + "/minima/chi2").size();
  return sized_numbers(results, group + "/minima/parameters", size)[names.size() + (column - names.begin())];
}

std::string parameter_csv(const Results& results) {
  std::string rows;
  for (const std::string& collision : in_config_order(results, "/collisions")) {
    for (const std::string& name : names_at(results, collision + "/parameters")) {
      const std::string path = fmt::format("{}/parameters/{}", collision, name);
      const bool shared = is_shared(results, path);
      rows += fmt::format("{},{},{},{},{},{},{},{:d},{},{},{}\n", csv_cell(last_name(collision)),
                          csv_cell(name), job::scalar(results, path), attribute_cell(results, path, "error"),
                          attribute_cell(results, path, "total_error"),
                          csv_cell(job::text_attribute(results, path, "units")),
                          csv_cell(job::text_attribute(results, path, "state")), shared,
                          csv_number(value_at_rival(results, collision, name)),
                          caveat_text(caveat_of(results, path)), csv_cell(formula_of(results, path)));
    }
  }
  return rows.empty()
             ? ""
             : "collision,parameter,value,error,total_error,unit,state,shared,second_minimum,note,formula\n" +
                   rows;
}

std::string particle_csv(const Results& results) {
  std::string rows;
  for (const std::string& collision : in_config_order(results, "/collisions")) {
    for (const std::string& path : particle_paths(results, collision)) {
      rows += fmt::format("{},{},{},{},{}\n", csv_cell(last_name(collision)), csv_cell(last_name(path)),
                          job::scalar(results, path), attribute_cell(results, path, "error"),
                          caveat_text(caveat_of(results, path)));
    }
  }
  return rows.empty() ? "" : "collision,species,particles,error,note\n" + rows;
}

std::string derived_csv(const Results& results) {
  std::string rows;
  for (const std::string& collision : in_config_order(results, "/collisions")) {
    for (const char* name : {"midrapidity", "fragmentation_share", "rapidity_loss", "rapidity_loss_target"}) {
      const std::string path = collision + "/" + name;
      if (!job::has(results, path)) continue;
      rows += fmt::format("{},{},{},{}\n", csv_cell(last_name(collision)), name, job::scalar(results, path),
                          attribute_cell(results, path, "error"));
    }
  }
  return rows.empty() ? "" : "collision,quantity,value,error\n" + rows;
}

std::string property_csv(const Results& results) {
  std::string rows;
  for (const std::string& collision : in_config_order(results, "/collisions")) {
    const auto text = [&](const char* name) {
      return csv_cell(optional_text(results, collision, name).value_or(""));
    };
    for (const std::string& name : optional_names(results, collision, "properties")) {
      rows += fmt::format("{},{},{},{},{}\n", csv_cell(last_name(collision)), text("system"), text("class"),
                          csv_cell(name), job::number_attribute(results, collision, name));
    }
  }
  return rows.empty() ? "" : "collision,system,class,property,value\n" + rows;
}

std::string law_csv(const Results& results, const std::string& system, const std::string& law) {
  CsvTable table(results);
  for (const std::string& property : in_config_order(results, system + "/properties"))
    table.add_dataset({last_name(property)}, property);
  table.add_datasets(law, {"value", "error"});
  return table.text();
}

std::string goodness_csv(const Results& results, const std::vector<std::string>& groups) {
  std::string rows;
  for (const std::string& group : groups) {
    const auto cell = [&](const char* name) { return attribute_cell(results, group, name); };
    const std::string name = group == "/joint" ? "" : csv_cell(last_name(group));
    if (optional_number(results, group, "bins") > 0) {
      rows += fmt::format("{},,1,{},{},{},{},{},{}\n", name, cell("bins"), cell("chi2"), cell("ndf"),
                          cell("p_value"), cell("aic"), csv_number(rival_distance(results, group)));
    }
    for (const std::string& set : in_config_order(results, group + "/data")) {
      rows += fmt::format("{},{},{},{},{},,,,\n", name, csv_cell(last_name(set)),
                          attribute_cell(results, set, "fit"), job::numbers(results, set + "/value").size(),
                          attribute_cell(results, set, "chi2"));
    }
  }
  return rows.empty()
             ? ""
             : "collision,data_set,fitted,bins,chi2,ndf,p_value,aic,second_minimum_delta_chi2\n" + rows;
}

std::string covariance_csv(const Results& results, const std::string& path) {
  const std::vector<std::string> names = names_at(results, path);
  if (names.empty()) return {};
  CsvTable table(results);
  table.add_text("parameter", names);
  table.add_dataset(names, path);
  return table.text();
}

/// Points in parameter space: minima, the ends of starts, replicas, or the draws of one chain after another.
std::string points_csv(const Results& results, const std::string& path) {
  const std::vector<std::string> names = names_at(results, path);
  if (names.empty()) return {};
  CsvTable table(results);
  if (const auto& shape = job::dataset(results, path + "/chi2").shape; shape.size() == 2) {
    table.add({"chain"}, each_repeated(counted(shape[0]), shape[1]));
  }
  for (const char* points : {"/parameters", "/final", "/samples"}) table.add_dataset(names, path + points);
  table.add_datasets(path, {"chi2", "minimum", "count", "evaluations", "status"});
  return table.text();
}

std::string interval_csv(const Results& results, const std::string& group) {
  if (found_lower_chi2(results, group)) return {};
  std::string rows;
  for (const std::string& name : names_at(results, group + "/profiles")) {
    const std::string path = fmt::format("{}/profiles/{}", group, name);
    const std::vector<double> ends = sized_numbers(results, path + "/intervals", 4);
    const std::vector<double> open = sized_numbers(results, path + "/open", 4);
    const std::vector<double> gap = sized_numbers(results, path + "/gap", 2);
    for (std::size_t k = 0; k < 2; ++k) {
      rows += fmt::format("{},{},{},{},{},{},{},{}\n", csv_cell(name), attribute_cell(results, path, "best"),
                          k == 0 ? 1 : 4, ends[2 * k], ends[2 * k + 1], open[2 * k], open[2 * k + 1], gap[k]);
    }
  }
  return rows.empty() ? "" : "parameter,best,delta_chi2,lower,upper,lower_open,upper_open,gap\n" + rows;
}

std::string contour_csv(const Results& results, const std::string& path) {
  const std::vector<double>& levels = job::numbers(results, path + "/level");
  if (levels.empty()) return {};
  const std::size_t points = job::numbers(results, path + "/rings").size() / (2 * levels.size());
  CsvTable table(results);
  table.add({"ring"}, each_repeated(counted(levels.size()), points));
  table.add({"delta_chi2"}, each_repeated(levels, points));
  table.add({"minimum"}, each_repeated(as_numbers(results, path + "/minimum"), points));
  table.add_dataset(names_at(results, path), path + "/rings");
  return table.text();
}

void add_tables_of_fit(const Results& results, const std::string& group, CsvFiles& files) {
  const std::string name = last_name(group);
  files.save({name, "covariance"}, covariance_csv(results, group + "/covariance"));
  for (const char* kind : {"minima", "starts", "bootstrap", "mcmc"}) {
    files.save({name, kind}, points_csv(results, group + "/" + kind));
  }
  files.save({name, "intervals"}, interval_csv(results, group));
  for (const std::string& path : in_config_order(results, group + "/profiles")) {
    CsvTable table(results);
    table.add_datasets(path, {"value", "delta_chi2", "minimum"});
    files.save({name, "profile", last_name(path)}, table.text());
  }
  for (const std::string& path : in_config_order(results, group + "/contours")) {
    std::vector<std::string> parts = names_at(results, path);
    parts.insert(parts.begin(), {name, "contour"});
    files.save(parts, contour_csv(results, path));
  }
}

}  // namespace

void add_fit_tables(const Results& results, CsvFiles& files) {
  std::vector<std::string> groups = in_config_order(results, "/collisions");
  groups.emplace_back("/joint");
  files.save({"parameters"}, parameter_csv(results));
  files.save({"derived"}, derived_csv(results));
  files.save({"particles"}, particle_csv(results));
  files.save({"properties"}, property_csv(results));
  for (const std::string& system : in_config_order(results, "/systems")) {
    for (const std::string& law : in_config_order(results, system + "/laws"))
      files.save({last_name(system), "law", last_name(law)}, law_csv(results, system, law));
  }
  files.save({"chi2"}, goodness_csv(results, groups));
  files.save({"covariance"}, covariance_csv(results, "/covariance"));
  for (const std::string& group : groups) add_tables_of_fit(results, group, files);
}

}  // namespace rapidiff::cli
