#include "job/measurements/load_job.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "job/config/parse.hpp"
#include "job/measurements/data_set.hpp"
#include "job/measurements/initial_table.hpp"
#include "job/parameters/model_faults.hpp"
#include "rapidiff/data/checks.hpp"
#include "rapidiff/data/input_error.hpp"
#include "rapidiff/data/read.hpp"
#include "rapidiff/job/job.hpp"

namespace rapidiff::job {
namespace {

/// A class chooses among the tables that `table` leaves.
const data::Table& chosen_table(FileStore& files, const DataConfig& config,
                                const std::string& class_name = "") {
  const std::vector<data::Table>& tables = files.tables(config.file, config.columns);
  if (class_name.empty() || data::count_tables(tables, config.table) <= 1)
    return data::select_table(tables, config.table);
  return data::select_table(tables, config.table.empty() ? class_name : config.table + ", " + class_name);
}

DataSet load_data_set(const DataConfig& config, const CollisionConfig& collision, FileStore& files,
                      const Warn& warn) {
  const double sqrt_s = collision.setup.sqrt_s;
  const data::Table* table = nullptr;
  std::optional<data::Covariance> covariance;
  try {
    table = &chosen_table(files, config, collision.class_name);
    if (!config.covariance.empty()) {
      covariance = data::read_covariance(files.file(config.covariance).bytes, files.path(config.covariance),
                                         config.covariance_table);
    }
  } catch (const data::InputError& error) {
    refuse(config,
           (table == nullptr ? "cannot be read: "
                             : "has a covariance that cannot be read (its 'table' is 'covariance_table'): ") +
               std::string(error.what()));
  }
  for (const std::string& note : table->notes) warn(note);
  for (std::size_t n = 0; covariance && n < covariance->notes.size(); ++n) warn(covariance->notes[n]);
  for (const std::string& text :
       data::contradictions(*table, config.observable, config.invariant, sqrt_s, config.scale)) {
    warn(fmt::format("{} (data set '{}', {})", text, config.name, config.where));
  }
  if (table->claims.confidence && config.error_scale == 1 && !covariance) {
    warn(
        fmt::format("{}: data set '{}' has an error at {:g}% CL, which is taken as one standard deviation; "
                    "set 'error_scale', "
                    "to 1/1.645 for 90%",
                    config.where, config.name, *table->claims.confidence));
  }
  DataSet set = make_data_set(*table, config, select_bins(*table, config, sqrt_s, warn), covariance, warn);
  set.reading = table->reading;
  if (const auto& range = table->claims.centrality)
    set.centrality = fmt::format("{:g}-{:g} %", range->lo, range->hi);
  set.sha256 = files.file(config.file).sha256;
  return set;
}

/// Names the tables that are not of their class. `first_class` has the first to read each table of each set.
void warn_about_class(const data::Table& table, const DataConfig& config, const CollisionConfig& collision,
                      std::map<std::pair<const data::Table*, std::string>, std::string>& first_class,
                      const Warn& warn) {
  const std::optional<physics::Interval> meant = data::centrality_in(collision.class_name);
  const std::optional<physics::Interval>& stated = table.claims.centrality;
  const auto [first, is_new] =
      first_class.try_emplace({&table, collision.entry_name() + "/" + config.name}, collision.class_name);
  if (!is_new) {
    warn(
        fmt::format("{}: data set '{}' has the table of class {} in other classes too; give 'table' or "
                    "'file' an entry for each class, or null for a class without these data",
                    config.where, config.name, first->second));
  } else if (config.table.empty() && collision.class_name == std::to_string(table.number)) {
    warn(fmt::format(
        "{}: the classes of data set '{}' are taken as the numbers of its tables; if they are not, "
        "name them by their range, such as 0-5, or list 'table'",
        config.where, config.name));
  } else if (meant && stated && meant != stated) {
    warn(fmt::format(
        "{}: class {} of data set '{}' reads {}:{}, which is for {:g}-{:g} %; check the order of "
        "'classes' and of the tables",
        config.where, collision.class_name, config.name, table.file, table.line, stated->lo, stated->hi));
  }
}

}  // namespace

Job load_job(GivenConfig given, FileStore& files, Faults& faults, const Warn& warn) {
  std::set<std::string> said;
  const Warn warn_once = [&](const std::string& text) {
    if (warn && said.insert(text).second) warn(text);
  };
  ParsedConfig parsed = parse_config(std::move(given), faults, warn_once);
  Job job{{}, std::move(parsed.config), {}};
  for (const InitialTable& initial : parsed.initial_tables) {
    try {
      const physics::RapidityTable table = rapidity_table(chosen_table(files, initial.data), warn_once);
      for (CollisionConfig& collision : job.config.collisions) {
        physics::Setup& setup = collision.setup;
        (initial.source ? setup.sources[*initial.source].ingredients : setup.central).initial.table = table;
      }
    } catch (const data::InputError& error) {
      faults.add(initial.data.where, std::string("the initial state cannot be read: ") + error.what());
    }
  }
  std::map<std::pair<const data::Table*, std::string>, std::string> first_class;
  for (const CollisionConfig& collision : job.config.collisions) {
    const bool spoilt = parsed.spoilt.contains(job.data.size());
    std::vector<DataSet>& sets = job.data.emplace_back();
    for (const DataConfig& config : collision.data) {
      try {
        sets.push_back(load_data_set(config, collision, files, warn_once));
        if (!collision.system.empty())
          warn_about_class(chosen_table(files, config, collision.class_name), config, collision, first_class,
                           warn_once);
      } catch (const data::InputError& error) {
        faults.add_message(config.where, error.what());
      }
    }
    check_degrees(job.config, collision, faults);
    if (!spoilt) check_required_parameters(collision, sets, faults);
  }
  faults.raise();
  refuse_certain_faults(job.config);
  return job;
}

Job load_job(Inputs inputs, const Warn& warn) {
  Faults faults;
  GivenConfig given = given_config(inputs, faults);
  if (warn && given.scan)
    warn(given.scan.where + ": 'scan' is ignored by this command; use 'rapidiff scan' to run it");
  FileStore files(inputs.config_path, std::move(inputs.files));
  Job job = load_job(std::move(given), files, faults, warn);
  inputs.files = files.used();
  job.inputs = std::move(inputs);
  return job;
}

}  // namespace rapidiff::job
