#include "job/config/keys.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <utility>

#include "job/config/classes.hpp"
#include "job/config/ingredients.hpp"
#include "job/config/limits.hpp"
#include "rapidiff/data/text.hpp"
#include "rapidiff/physics/kinematics.hpp"
#include "rapidiff/physics/setup.hpp"

namespace rapidiff::job {
namespace {

constexpr physics::Range not_negative{0, unbounded, true, false};
constexpr physics::Range up_to_one{0, 1, false, true};
constexpr physics::Range rapidity_cut{-unbounded, unbounded, true, true};
constexpr physics::Range tolerance_range{1e-14, 0.1, true, true};

std::string default_species_yaml() {
  std::vector<std::string> items;
  for (const physics::Species& s : physics::default_species()) {
    items.push_back(fmt::format("{{name: {}, mass: {}, fraction: {}}}", s.name, s.mass, s.fraction));
  }
  return fmt::format("[{}]", fmt::join(items, ", "));
}

std::string default_valence_yaml() {
  std::vector<std::string> items;
  for (const physics::ValenceTerm& term : physics::default_valence()) {
    items.push_back(fmt::format("{{norm: {}, a: {}, b: {}}}", term.norm, term.a, term.b));
  }
  return fmt::format("[{}]", fmt::join(items, ", "));
}

/// Canonical form: a map from label to fraction.
void check_correlated(Node& node, const std::string& what, Faults& faults) {
  if (node.kind != Node::Kind::map) {
    types::list_of(types::text()).check(node, what, faults);
    std::erase_if(node.items, [](const Node& label) { return !label; });
    for (Node& label : node.items) label.key = std::exchange(label.text, "1");
    if (node) node.kind = Node::Kind::map;
  }
  if (node.items.size() > limits::list_items) return node.reject(faults, what + " has too many labels");
  for (Node& label : node.items) {
    types::number({0, 1, true, true})
        .check(label, "the fraction of " + in_quotes(label.key) + " in " + what, faults);
    if (node.find(label.key) != &label) label.reject(faults, what + " repeats " + in_quotes(label.key));
  }
}

/// Canonical form: a list, in which "heading: meaning" has become "heading=meaning".
void check_columns(Node& node, const std::string& what, Faults& faults) {
  if (node.kind == Node::Kind::map) {
    node.kind = Node::Kind::list;
    for (Node& meaning : node.items) {
      types::text().check(meaning, "the meaning of " + in_quotes(meaning.key) + " in " + what, faults);
      meaning.text = std::exchange(meaning.key, "") + "=" + meaning.text;
    }
  }
  types::list_of(types::text()).check(node, what, faults);
}

/// Takes [a, b] for [[a, b]].
void check_contours(Node& node, const std::string& what, Faults& faults) {
  if (node.kind == Node::Kind::list && !node.items.empty() && node.items[0].kind == Node::Kind::scalar) {
    node.items = {Node{.kind = Node::Kind::list, .where = node.where, .items = node.items}};
  }
  types::list_of(types::list_of(types::text())).check(node, what, faults);
  for (Node& pair : node.items) {
    if (pair && (pair.items.size() != 2 || pair.items[0].text == pair.items[1].text)) {
      pair.reject(faults, what + " must list pairs of two parameters, such as [[b, cd], [N, D_dt]]");
    }
  }
}

/// Canonical form: one number for equal nuclei.
void check_mass_numbers(Node& node, const std::string& what, Faults& faults) {
  const Type mass_number = types::number({1, 1000, true, true});
  if (node.kind != Node::Kind::list) return mass_number.check(node, what, faults);
  if (node.items.size() != 2)
    return node.reject(faults, what + " must be one mass number, or two: [projectile, target]");
  for (Node& nucleus : node.items) mass_number.check(nucleus, what, faults);
  if (!node.is_sound()) {
    node.kind = Node::Kind::invalid;
  } else if (node.items[0].number == node.items[1].number) {
    node.text = node.items[0].text;
    node.items.clear();
    node.kind = Node::Kind::scalar;
    mass_number.check(node, what, faults);
  }
}

void check_y_shift(Node& node, const std::string& what, Faults& faults) {
  const std::string word = data::lower_case(node.text);
  if (word == "y_b" || word == "-y_b") {
    node.text = word;
  } else if (is_quantity(node.text, "1")) {
    types::number({-20, 20, true, true}).check(node, what, faults);
  } else {
    node.reject(faults, what + " is " + in_quotes(node.text) + ", but must be a number, y_b or -y_b");
  }
}

/// The first is taken out before the config is checked.
void refuse_second_scan(Node& node, const std::string& /*what*/, Faults& faults) {
  node.reject(faults, "repeated key 'scan'; keep only one");
}

Type y_shift_type() { return {"number from -20 to 20, y_b or -y_b", check_y_shift}; }

const Section& species_section() {
  static const Section section{
      "species",
      {{"name", types::name(), required, "Names the species in `data`, after `@` and in the archive."},
       {"mass", types::number({1e-3, 1e3, true, true}, "GeV"), required, "Its mass."},
       {"fraction", types::number(up_to_one), "1", "Its share of each source's particles."},
       label_key()}};
  return section;
}

const Section& valence_section() {
  static const Section section{"valence",
                               {{"norm", types::number(positive_number), required, "Factor of the term."},
                                {"a", types::number(positive_number), required, "Power of x."},
                                {"b", types::number(not_negative), required, "Power of 1 - x."}}};
  return section;
}

/// The keys that the model and each further source have.
std::vector<Key> ingredient_keys(const char* usual_state) {
  return {
      {"asymptotic", asymptotic_type(), usual_state,
       "The state that f tends to. The name of a spectrum means the plateau times that spectrum."},
      {"initial", initial_type(), no_default, "The state at t = 0; `gluon` unless given."},
      {"diffusivity", formula_type(), no_default,
       "D_yy / `D_dt`, in y and h, pT or mT; the paper's `bump` unless given."},
      {"transverse_diffusivity", formula_type(), no_default, "D_hh / `Dperp_dt`, likewise; 1 unless given."}};
}

const Section& source_section() {
  static const Section section = [] {
    Section keys{"source", ingredient_keys(no_default)};
    keys.keys.insert(keys.keys.begin(),
                     {"name", types::name(), required,
                      "It has `<name>_N` particles, and reads `<name>_p` in place of any parameter `p`."});
    for (std::size_t k = 1; k < keys.keys.size(); ++k) keys.keys[k].manual = "Without it, the model's.";
    keys.keys.push_back(label_key());
    return keys;
  }();
  return section;
}

const Section& model_section() {
  static const Section section = [] {
    Section model{"model", ingredient_keys("gfps")};
    model.keys.insert(
        model.keys.end(),
        {{"sources", types::list_of(types::section(source_section())), no_default,
          "Further sources, beside the central one and the fragmentation sources."},
         {"species", types::list_of(types::section(species_section()), 1), default_species_yaml(),
          fmt::format("The hadrons, {} at most.", physics::max_species)},
         {"valence", types::list_of(types::section(valence_section()), 1), default_valence_yaml(),
          "The terms norm x^a (1 - x)^b of the valence distribution x q_v(x) in the fragmentation "
          "sources."}});
    return model;
  }();
  return section;
}

const Section& solver_section() {
  static const Section section{
      "solver",
      {{"method", types::choice({"elements", "polynomial"}), "elements",
        "`polynomial` is the paper's eigenfunction expansion."},
       {"M", types::integer(1, limits::M), "25", "`polynomial`: the highest degree."},
       {"tolerance", types::number(tolerance_range), no_default,
        "`elements`: the error of f over its peak. Without it, 1e-8 in one dimension and 1e-6 in two."}}};
  return section;
}

const Section& data_section() {
  static const Section section{
      "data set",
      {{"name", types::name(), no_default, "Its name in the archive. Without it, that of the file."},
       {"file", per_class(types::text(), true), required,
        "The table, or a HEPData record as an archive or a folder, relative to the config file."},
       {"table", per_class(types::text(), true), no_default,
        "Which table of the file: its number from 1, its name, its YODA path, or a qualifier such as `0-5`."},
       {"columns", columns_type(), no_default,
        "Names for a file without a header, or [overrulings](data.md#overruling-a-guess) of its headings."},
       {"observable", types::choice({observable_names.begin(), observable_names.end()}), required,
        "What the values are."},
       {"eta", types::interval(rapidity_cut), no_default,
        "A cut where the table has this axis, else the slice that it was measured in."},
       {"y", types::interval(rapidity_cut), no_default, "The same for the rapidity."},
       {"pT", types::interval({0, unbounded, true, true}, "GeV"), no_default,
        "The same for pT. `dN/deta` and `dN/dy` are integrated over it; without it, up to `sqrt_s`/2."},
       {"y_shift", y_shift_type(), no_default, "In place of the collision's."},
       {"mirror", types::flag(), no_default,
        "`true` says that its axis has the projectile towards negative values. `y_shift` keeps its sign."},
       {"both_sides", types::flag(), no_default,
        "`true` says that it is the mean of +η and −η. Without it, data that their file gives in \\|η\\| "
        "are."},
       {"invariant", types::flag(), "false", "The values carry 1/(2π pT)."},
       {"scale", per_class(types::number(positive_number)), "1", "A factor on values and errors."},
       {"error_scale", per_class(types::number(positive_number)), "1",
        "A factor on the errors alone, such as `1/1.645`."},
       {"species", types::list_of(types::text(), 1), no_default,
        "The species that it counts. Without it, all."},
       {"correlated",
        {"labels, or label: fraction", check_correlated},
        no_default,
        "Errors that move all bins together. A fraction is the correlated share of the variance."},
       {"normalisation", per_class(types::number({0, 1, true, false})), no_default,
        "A further relative error, common to all bins, that the table does not hold."},
       {"group", types::name(), no_default,
        "A collision's data sets of one group share their correlated errors of one label."},
       {"common", types::flag(), no_default,
        "`true` gives each correlated error one pull for all classes, and for the other `common` sets of its "
        "`group`."},
       {"covariance", per_class(types::text()), no_default,
        "A file with the covariance of the table's rows. It replaces the table's errors."},
       {"covariance_table", per_class(types::text()), no_default,
        "Which table of the `covariance` file, as for `table`."},
       {"additive", types::flag(), "false",
        "`true` keeps the correlated errors fixed; otherwise they scale with the model."},
       {"fit", per_class(types::flag()), "true", "`false` compares without fitting."},
       label_key()}};
  return section;
}

const Section& collision_section() {
  static const Section section{
      "collision",
      {{"name", types::name(), required, "Its name in ties and in the archive."},
       {"sqrt_s", types::number({2 * physics::nucleon_mass, 1e6, false, true}, "GeV"), required,
        "Energy per nucleon pair."},
       {"A",
        {"number from 1 to 1000, or [projectile, target]", check_mass_numbers},
        required,
        "Mass numbers. The projectile moves towards +y."},
       {"y_shift", y_shift_type(), no_default,
        "Rapidity of the nucleon-nucleon frame in the laboratory: `y_b` for a fixed target. Without it, 0."},
       {"classes", types::list_of(types::name(), 1), no_default,
        "Centrality classes. Each is the collision `<name>_<class>`."},
       {"properties", properties_type(), no_default, "Constants for formulas and figures, such as `N_part`."},
       {"parameters", parameters_type(), no_default, "They replace those of the top level."},
       {"data", types::list_of(types::section(data_section())), no_default,
        "Measurements. A collision without fitted data is a prediction."},
       label_key()}};
  return section;
}

const Section& fit_section() {
  static const Section section{
      "fit",
      {{"starts", types::integer(1, limits::starts), "64", "Starts of each fit."},
       {"seed", types::integer(0, 1e15), "1", "Of all random numbers."},
       {"method", types::choice({"least-squares", "nelder-mead"}), "least-squares", "The minimiser."},
       {"joint", types::flag(), "false",
        "Minimises the sum of all χ². A shared free parameter or a `common` error implies it."}}};
  return section;
}

const Section& uncertainty_section() {
  static const Section section{
      "uncertainty",
      {{"profile", types::list_of(types::text()), no_default,
        "Free parameters that get a profile-likelihood interval: `alpha`, `PbPb2760.alpha`, `N.slope` or "
        "`all`."},
       {"contours", {"list of: [name, name]", check_contours}, no_default, "Pairs that get contours of χ²."},
       {"bootstrap", types::integer(0, 1e6), "0", "Replicas."},
       {"mcmc", types::integer(0, 1e7), "0", "Steps of each Markov chain."},
       {"chains", types::integer(2, 1000), "4", "Markov chains."}}};
  return section;
}

const Section& converge_section() {
  static const Section section{
      "converge",
      {{"M", types::list_of(types::integer(1, limits::M), 1), no_default,
        "Degrees at which `polynomial` is studied. Without it, 5, 10, 15, 25, 50 and 100; in two dimensions "
        "4, 8, 12 and 16."},
       {"tolerances", types::list_of(types::number(tolerance_range)), no_default,
        "Those at which `elements` is studied. Without it, 1e-2, 1e-4, 1e-6 and, in one dimension, 1e-8."},
       {"target", types::number({0, 1, false, false}), "1e-3",
        "A quantity has converged where its relative error is below this."}}};
  return section;
}

const Section& output_section() {
  static const Section section{
      "output",
      {{"distributions", types::flag(), no_default,
        "`false` leaves out each source's f, most of an archive's size. Without it, `true`, but `false` in a "
        "scan."},
       {"times", types::list_of(types::number({0, physics::longest_time, true, true})), no_default,
        "Times of snapshots of f. The collision runs from 0 to 1."},
       {"rapidity", types::interval({-50, 50, true, true}), no_default,
        "Range of the spectra in η and y. Without it, `y_shift` ± (y_b + 2), rounded outwards."},
       {"pT", types::interval(positive_number, "GeV"), "[0.05, 20]",
        "Range of the pT spectrum, to `sqrt_s`/2 at most."},
       {"eta_slice", types::interval({-50, 50, true, true}), "[-0.8, 0.8]",
        "Over which the pT spectrum is averaged."},
       {"points", types::integer(2, 10000), "161", "Of each spectrum."},
       {"temperatures", types::list_of(types::number({1e-3, 100, true, true}, "GeV")), "[0.15, 0.3, 0.5, 1]",
        "At which the asymptotic marginals are archived."}}};
  return section;
}

const Section& top_section() {
  static const Section section{
      "the config",
      {{"model", types::section(model_section()), "{}", "The physics that all collisions share."},
       {"solver", types::section(solver_section()), "{}", "How the equation is solved."},
       {"parameters", parameters_type(), no_default,
        "For every collision. A free one here is shared, and makes the fit joint."},
       {"collisions", types::list_of(types::section(collision_section()), 1), required,
        "The systems and energies."},
       {"fit", types::section(fit_section()), "{}", "For `rapidiff fit`."},
       {"uncertainty", types::section(uncertainty_section()), "{}",
        "Beyond the Hessian errors that every fit has."},
       {"converge", types::section(converge_section()), "{}", "For `rapidiff converge`."},
       {"output", types::section(output_section()), "{}", "The curves that are archived."},
       {"scan", {"key: list or range", refuse_second_scan}, no_default, "For [`rapidiff scan`](scans.md)."}}};
  return section;
}

}  // namespace

Key label_key() { return {"label", types::text(), no_default, "Its name in figures and tables."}; }

Type columns_type() { return {"names, or heading: meaning", check_columns}; }

const std::vector<const Section*>& config_sections() {
  static const std::vector<const Section*> sections = {
      &top_section(),     &model_section(),       &source_section(),    &species_section(),
      &valence_section(), &solver_section(),      &collision_section(), &data_section(),
      &fit_section(),     &uncertainty_section(), &converge_section(),  &output_section()};
  return sections;
}

}  // namespace rapidiff::job
