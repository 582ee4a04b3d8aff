#include "job/config/parse.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <map>

#include "job/config/classes.hpp"
#include "job/config/inherit.hpp"
#include "job/config/keys.hpp"
#include "job/parameters/names.hpp"
#include "job/parameters/slots.hpp"
#include "rapidiff/data/input_error.hpp"
#include "rapidiff/data/text.hpp"
#include "rapidiff/physics/kinematics.hpp"

namespace rapidiff::job {
namespace {

/// 0 for a value whose fault has been reported.
std::size_t count_of(const Node& node) { return node ? static_cast<std::size_t>(node.number) : 0; }

std::optional<physics::Interval> interval_of(const Node& node) {
  if (!node) return std::nullopt;
  return physics::Interval{node.items[0].number, node.items[1].number};
}

std::vector<double> sorted_numbers(const Node& list) {
  std::set<double> values;
  for (const Node& item : list.items) {
    if (item) values.insert(item.number);
  }
  return {values.begin(), values.end()};
}

void check_unique_names(const Node& list, const std::string& noun, Faults& faults) {
  std::map<std::string, std::string> places;
  for (const Node& item : list.items) {
    const Node& name = item["name"];
    if (name && !places.try_emplace(name.text, name.where).second) {
      faults.add(name.where, fmt::format("the {} name {} is repeated from {}; give each its own 'name'", noun,
                                         in_quotes(name.text), places[name.text]));
    }
  }
}

void name_data_after_files(Node& tree) {
  Node* collisions = tree.find("collisions");
  if (collisions == nullptr) return;
  for (Node& collision : collisions->items) {
    Node* sets = collision.find("data");
    for (std::size_t i = 0; sets != nullptr && i < sets->items.size(); ++i) {
      Node& set = sets->items[i];
      if (set["name"].kind != Node::Kind::null || !set["file"]) continue;
      const std::vector<Node>& files = set["file"].items;
      const auto first = std::ranges::find_if(files, [](const Node& file) { return !file.text.empty(); });
      const Node& file = first == files.end() ? set["file"] : *first;
      const std::string stem = std::filesystem::path(file.text).stem().string();
      set.items.insert(set.items.begin(),
                       {.kind = Node::Kind::scalar, .key = "name", .text = stem, .where = set.where});
    }
  }
}

/// What all collisions share.
physics::Setup read_setup(const Node& tree, Faults& faults, const Warn& warn) {
  const Node& species = tree["model"]["species"];
  physics::Setup setup = model_outline(tree);
  setup.species.clear();
  setup.valence.clear();
  setup.central = read_ingredients(tree["model"]);
  setup.asymptotic = setup.central.asymptotic;
  for (std::size_t k = 0; k < setup.sources.size(); ++k)
    setup.sources[k].ingredients = read_ingredients(tree["model"]["sources"].items[k]);
  check_unique_names(tree["model"]["sources"], "source", faults);
  double total = 0;
  for (const Node& item : species.items) {
    setup.species.push_back({item["name"].text, item["mass"].number, item["fraction"].number});
    total += item["fraction"].number;
  }
  check_unique_names(species, "species", faults);
  // Where each species has its own number, a fraction of 1 is the natural choice.
  const auto has_plain_number = [&](const Node& owner) {
    const std::vector<Node>& rules = owner["parameters"].items;
    return std::any_of(rules.begin(), rules.end(),
                       [](const Node& rule) { return rule.key == "N" || rule.key.ends_with("_N"); });
  };
  const std::vector<Node>& collisions = tree["collisions"].items;
  if (std::abs(total - 1) > 1e-3 && species &&
      (has_plain_number(tree) || std::any_of(collisions.begin(), collisions.end(), has_plain_number))) {
    warn(fmt::format("{}: the species' fractions add up to {:.4g}, so N is not the number of their particles",
                     species.where, total));
  }
  for (const Node& term : tree["model"]["valence"].items) {
    setup.valence.push_back({term["norm"].number, term["a"].number, term["b"].number});
  }
  const Node& solver = tree["solver"];
  const bool polynomial = solver["method"].text == "polynomial";
  setup.solver = {polynomial ? physics::Method::polynomial : physics::Method::elements,
                  static_cast<int>(count_of(solver["M"])),
                  solver["tolerance"] ? solver["tolerance"].number : 0};
  return setup;
}

double y_shift_of(const Node& node, double sqrt_s, double otherwise) {
  if (!node.text.ends_with("y_b")) return node ? node.number : otherwise;
  return (node.text == "y_b" ? 1 : -1) * physics::beam_rapidity(sqrt_s);
}

std::vector<std::string> labels_of(const Node& list) {
  std::vector<std::string> labels;
  labels.reserve(list.items.size());
  for (const Node& item : list.items) labels.push_back(item["label"].text);
  return labels;
}

std::optional<DataConfig> read_data_config(const Node& node, const CollisionConfig& collision,
                                           const Node& species, Faults& faults) {
  if (!node.is_sound()) return std::nullopt;
  DataConfig set;
  set.name = node["name"].text;
  set.file = node["file"].text;
  set.table = node["table"].text;
  for (const Node& column : node["columns"].items) set.columns.push_back(column.text);
  set.observable = static_cast<physics::Observable>(
      std::find(observable_names.begin(), observable_names.end(), node["observable"].text) -
      observable_names.begin());
  set.eta = interval_of(node["eta"]);
  set.y = interval_of(node["y"]);
  set.pT = interval_of(node["pT"]);
  set.invariant = node["invariant"].number == 1;
  set.scale = node["scale"].number;
  set.error_scale = node["error_scale"].number;
  if (node["species"]) set.species = 0;
  for (const Node& name : node["species"].items) {
    const std::optional<std::size_t> index = find_named(name, species, "species", faults);
    if (!index) return std::nullopt;
    set.species |= std::uint64_t{1} << *index;
  }
  for (const Node& label : node["correlated"].items) set.correlated.emplace_back(label.key, label.number);
  if (node["normalisation"]) set.normalisation = node["normalisation"].number;
  set.group = node["group"].text;
  set.covariance = node["covariance"].text;
  set.covariance_table = node["covariance_table"].text;
  set.additive = node["additive"].number == 1;
  set.fit = node["fit"].number == 1;
  set.where = node.where;
  // The classes of one set are a group of their own, whose name no other can have.
  if (node["common"].number == 1 && set.group.empty() && !collision.system.empty())
    set.group = collision.system + "/" + set.name;
  set.common = node["common"].number == 1 && !set.group.empty();
  set.mirror = node["mirror"].number == 1;
  if (node["both_sides"]) set.both_sides = node["both_sides"].number == 1;
  set.y_shift = y_shift_of(node["y_shift"], collision.setup.sqrt_s, collision.y_shift);
  set.label = node["label"].text;
  return set;
}

void check_masses(const Node& collision, const physics::Setup& setup, Faults& faults, const Warn& warn) {
  const std::string& where = collision["sqrt_s"].where;
  for (const physics::Species& species : setup.species) {
    if (2 * species.mass >= setup.sqrt_s || physics::rapidity_limit(setup.sqrt_s, species.mass) <= 0) {
      faults.add(where,
                 fmt::format("sqrt_s = {} GeV is too low for species {} of mass {} GeV; check their units",
                             setup.sqrt_s, in_quotes(species.name), species.mass));
    } else if (species.mass > 100) {
      warn(fmt::format("{0}: the mass of {1} is {2} GeV; if you mean {2} MeV, write the unit",
                       collision.where, in_quotes(species.name), species.mass));
    }
  }
  // The LHC's energies in TeV are all valid ones in GeV.
  if (setup.sqrt_s < 7) {
    warn(fmt::format("{0}: sqrt_s is {1} GeV; if you mean {1} TeV, write the unit", where, setup.sqrt_s));
  }
}

/// All but its parameters and data.
CollisionConfig read_collision(const Node& node, const physics::Setup& shared) {
  CollisionConfig collision{
      node["name"].text, shared, {}, {}, node.where, node["system"].text, node["class"].text,
      node["label"].text};
  physics::Setup& setup = collision.setup;
  setup.sqrt_s = node["sqrt_s"].number;
  setup.A = node["A"].number;
  if (const Node& A = node["A"]; A.kind == Node::Kind::list) {
    setup.unequal_nuclei = {A.items[0].number, A.items[1].number};
    setup.A = std::max(A.items[0].number, A.items[1].number);
  }
  for (const Node& property : node["properties"].items)
    setup.properties.emplace_back(property.key, property.number);
  collision.y_shift = y_shift_of(node["y_shift"], setup.sqrt_s, 0);
  return collision;
}

/// `tree` has its classes written out.
void read_collisions(const Node& tree, ParsedConfig& parsed, Faults& faults, const Warn& warn) {
  const physics::Setup shared = read_setup(tree, faults, warn);
  for (const Node& node : tree["collisions"].items) {
    CollisionConfig collision = read_collision(node, shared);
    check_masses(node, collision.setup, faults, warn);
    const bool whole = read_parameters(tree, node, collision, faults);
    const bool has_constants = node["sqrt_s"] && node["A"] && node["properties"].is_sound();
    if (!whole || !has_constants || node.incomplete || tree.incomplete || !tree["model"].is_sound()) {
      parsed.spoilt.insert(parsed.config.collisions.size());
    }
    check_unique_names(node["data"], "data set", faults);
    for (const Node& entry : node["data"].items) {
      if (auto set = read_data_config(entry, collision, tree["model"]["species"], faults))
        collision.data.push_back(*set);
    }
    parsed.config.collisions.push_back(std::move(collision));
  }
}

FitConfig read_fit(const Node& node, const std::vector<CollisionConfig>& collisions) {
  FitConfig fit{count_of(node["starts"]), count_of(node["seed"]),
                node["method"].text == "nelder-mead" ? Minimiser::nelder_mead : Minimiser::least_squares,
                node["joint"].number == 1};
  for (const CollisionConfig& collision : collisions) {
    for (const ParameterSpec& spec : collision.parameters) {
      fit.joint = fit.joint || (spec.shares_values() && !free_names(spec).empty());
    }
    for (const DataConfig& set : collision.data) fit.joint = fit.joint || (set.common && set.fit);
  }
  return fit;
}

UncertaintyConfig read_uncertainty(const Node& node, const ParsedConfig& parsed, Faults& faults) {
  std::vector<std::string> bare;
  std::set<std::string> known;
  for (const CollisionConfig& collision : parsed.config.collisions) {
    for (const ParameterSpec& spec : collision.parameters) {
      // A parameter that --set has fixed is no fault. The fit says that it gets no profile.
      known.insert({spec.name, collision.name + "." + spec.name, collision.entry_name() + "." + spec.name});
      for (const std::string& name : free_names(spec)) {
        if (std::count(bare.begin(), bare.end(), name) == 0) bare.push_back(name);
        known.insert({name, collision.name + "." + name, collision.entry_name() + "." + name});
      }
    }
  }
  const auto free_name = [&](const Node& name) {
    if (name && !known.contains(name.text) && parsed.spoilt.empty()) {
      faults.add(name.where, fmt::format("'uncertainty' names {}, which is no free parameter{}",
                                         in_quotes(name.text), suggestion(name.text, bare)));
    }
    return name.text;
  };
  UncertaintyConfig config{
      {}, {}, count_of(node["bootstrap"]), count_of(node["mcmc"]), count_of(node["chains"]), node.where};
  for (const Node& name : node["profile"].items) {
    for (const std::string& each : name.text == "all" ? bare : std::vector{free_name(name)}) {
      if (std::count(config.profile.begin(), config.profile.end(), each) == 0) config.profile.push_back(each);
    }
  }
  for (const Node& pair : node["contours"].items) {
    if (pair) config.contours.emplace_back(free_name(pair.items[0]), free_name(pair.items[1]));
  }
  return config;
}

ConvergeConfig read_converge(const Node& node) {
  const std::vector<double> degrees = sorted_numbers(node["M"]);
  const std::vector<double> tolerances = sorted_numbers(node["tolerances"]);
  ConvergeConfig config{{degrees.begin(), degrees.end()}, std::nullopt, node["target"].number};
  if (node["tolerances"]) config.tolerances.emplace(tolerances.rbegin(), tolerances.rend());
  return config;
}

OutputConfig read_output(const Node& node) {
  return {sorted_numbers(node["times"]),
          interval_of(node["rapidity"]),
          interval_of(node["pT"]).value_or(physics::Interval{}),
          interval_of(node["eta_slice"]).value_or(physics::Interval{}),
          count_of(node["points"]),
          sorted_numbers(node["temperatures"]),
          node["distributions"].number != 0};
}

}  // namespace

std::optional<std::size_t> find_named(const Node& node, const Node& list, const std::string& noun,
                                      Faults& faults) {
  std::vector<std::string> names;
  bool all_named = static_cast<bool>(list);
  for (const Node& item : list.items) {
    if (item["name"].text == node.text) return names.size();
    names.push_back(item["name"].text);
    all_named = all_named && item["name"];
  }
  if (all_named) {
    faults.add(node.where,
               fmt::format("unknown {} {}{}", noun, in_quotes(node.text), suggestion(node.text, names)));
  }
  return std::nullopt;
}

Node checked_tree(GivenConfig given, Faults& faults, const Warn& warn) {
  Node tree = std::move(given.tree);
  add_tie_sources(tree, given.earlier);
  types::section(*config_sections().front()).check(tree, "", faults);
  drop_spare_parameters(tree, std::move(given.scan_words));
  check_parameters(tree, faults, warn);
  check_classes(tree, faults);
  name_data_after_files(tree);
  if (Node* species = tree["model"] ? tree.find("model")->find("species") : nullptr;
      species != nullptr && species->items.size() > physics::max_species) {
    species->reject(faults, fmt::format("there are {} species; the limit is {}", species->items.size(),
                                        physics::max_species));
  }
  return tree;
}

ParsedConfig parse_config(GivenConfig given, Faults& faults, const Warn& warn) {
  const std::string legacy_file = given.legacy_file;
  const Node tree = checked_tree(std::move(given), faults, warn);
  ParsedConfig parsed;
  parsed.initial_tables = initial_tables(tree["model"]);
  Node written_out = tree;
  *written_out.find("collisions") = written_out_collisions(tree);
  const std::size_t earlier_faults = faults.count();
  check_unique_names(tree["collisions"], "collision", faults);
  if (faults.count() == earlier_faults) check_unique_names(written_out["collisions"], "collision", faults);
  read_collisions(written_out, parsed, faults, warn);
  check_ties(parsed, faults);
  Config& config = parsed.config;
  config.fit = read_fit(tree["fit"], config.collisions);
  config.uncertainty = read_uncertainty(tree["uncertainty"], parsed, faults);
  config.converge = read_converge(tree["converge"]);
  config.output = read_output(tree["output"]);
  config.species_labels = labels_of(tree["model"]["species"]);
  config.source_labels = labels_of(tree["model"]["sources"]);
  if (faults.count() > 0) return parsed;
  warn_about_unused_parameters(tree, warn);
  warn_about_idle_settings(tree, config, warn);
  for (const CollisionConfig& collision : config.collisions) {
    warn_about_untied_species(config, collision, warn);
    warn_about_mev(collision, warn);
  }
  config.resolved = to_yaml(tree);
  config.slots = std::make_shared<const SlotTable>(build_slots(config));
  if (!legacy_file.empty() && std::any_of(config.resolved.begin(), config.resolved.end(),
                                          [](unsigned char c) { return c >= 0x80; })) {
    warn(legacy_file + ": names were read as Windows-1252; if they look wrong, save the file as UTF-8");
  }
  return parsed;
}

}  // namespace rapidiff::job
