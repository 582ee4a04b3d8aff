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
      {{"name", types::name(), required,
        "The name of the species, as used in a data set's `species`, after `@` and in the archive."},
       {"mass", types::number({1e-3, 1e3, true, true}, "GeV"), required, "The particle's mass."},
       {"fraction", types::number(up_to_one), "1",
        "The fraction of each source's particles that belong to this species."},
       label_key()}};
  return section;
}

const Section& valence_section() {
  static const Section section{
      "valence",
      {{"norm", types::number(positive_number), required, "The coefficient of the term."},
       {"a", types::number(positive_number), required, "The exponent of x."},
       {"b", types::number(not_negative), required, "The exponent of 1 - x."}}};
  return section;
}

/// The keys that the model and each further source have.
std::vector<Key> ingredient_keys(const char* usual_state) {
  return {{"asymptotic", asymptotic_type(), usual_state,
           "The state towards which the distribution f relaxes. The name of a pT spectrum alone means that "
           "spectrum times the `plateau` in rapidity."},
          {"initial", initial_type(), no_default, "The distribution at t = 0. The default is `gluon`."},
          {"diffusivity", formula_type(), no_default,
           "The diffusivity in rapidity divided by `D_dt`, as a formula in y and in h, pT or mT. The default "
           "is the paper's form, `bump`."},
          {"transverse_diffusivity", formula_type(), no_default,
           "The transverse diffusivity divided by `Dperp_dt`, as a formula in the same variables. The "
           "default is 1."}};
}

const Section& source_section() {
  static const Section section = [] {
    Section keys{"source", ingredient_keys(no_default)};
    keys.keys.insert(keys.keys.begin(), {"name", types::name(), required,
                                         "The name of the source. Its number of particles is `<name>_N`, and "
                                         "`<name>_p` overrides any parameter `p` for this source."});
    for (std::size_t k = 1; k < keys.keys.size(); ++k)
      keys.keys[k].manual = "Overrides the same key of `model` for this source.";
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
          "Sources of particles in addition to the central source and the fragmentation sources."},
         {"species", types::list_of(types::section(species_section()), 1), default_species_yaml(),
          fmt::format("The hadron species, {} at most.", physics::max_species)},
         {"valence", types::list_of(types::section(valence_section()), 1), default_valence_yaml(),
          "The valence quark distribution $`x q_v(x)`$ of the fragmentation sources, as a sum of terms "
          "$`\\mathrm{norm} \\cdot x^a (1 - x)^b`$."}});
    return model;
  }();
  return section;
}

const Section& solver_section() {
  static const Section section{
      "solver",
      {{"method", types::choice({"elements", "polynomial"}), "elements",
        "`elements` uses adaptive finite elements, and `polynomial` the paper's eigenfunction expansion."},
       {"M", types::integer(1, limits::M), "25", "The highest polynomial degree of the method `polynomial`."},
       {"tolerance", types::number(tolerance_range), no_default,
        "The error of f, relative to its peak, that the method `elements` allows. The default is 1e-8 in one "
        "dimension and 1e-6 in two."}}};
  return section;
}

const Section& data_section() {
  static const Section section{
      "data set",
      {{"name", types::name(), no_default,
        "The name of the data set in the archive. The default is the name of its file."},
       {"file", per_class(types::text(), true), required,
        "The path of a table or of a HEPData record (packed or as a folder), relative to the config file."},
       {"table", per_class(types::text(), true), no_default,
        "Chooses a table of the file by its number (from 1), its name, its YODA path, or a qualifier such as "
        "`0-5`."},
       {"columns", columns_type(), no_default,
        "Names the columns of a file without a header, or [overrides the "
        "meaning](data.md#overruling-a-guess) of its headings."},
       {"observable", types::choice({observable_names.begin(), observable_names.end()}), required,
        "The quantity that was measured."},
       {"eta", types::interval(rapidity_cut), no_default,
        "A cut if η is an axis of the table; otherwise the range of η in which the data were measured."},
       {"y", types::interval(rapidity_cut), no_default, "Like `eta`, for the rapidity."},
       {"pT", types::interval({0, unbounded, true, true}, "GeV"), no_default,
        "Like `eta`, for pT. `dN/deta` and `dN/dy` are integrated over this range, by default from 0 to "
        "`sqrt_s`/2."},
       {"y_shift", y_shift_type(), no_default, "Overrides the collision's `y_shift` for this data set."},
       {"mirror", types::flag(), no_default,
        "Set `true` if the projectile moves towards negative η or y in the table. Do not change the sign of "
        "`y_shift`."},
       {"both_sides", types::flag(), no_default,
        "Set `true` if the values are averaged over +η and −η. This is the default if the file gives them in "
        "\\|η\\|, or if the config's slice is the positive half of the file's symmetric slice."},
       {"invariant", types::flag(), "false", "Set `true` if the values include the factor 1/(2π pT)."},
       {"scale", per_class(types::number(positive_number)), "1", "Multiplies the values and their errors."},
       {"error_scale", per_class(types::number(positive_number)), "1",
        "Multiplies the errors only. For example, `1/1.645` converts errors at 90 % confidence level to one "
        "standard deviation."},
       {"species", types::list_of(types::text(), 1), no_default,
        "The species that the measurement includes. The default is all species."},
       {"correlated",
        {"labels, or label: fraction", check_correlated},
        no_default,
        "The labels of the errors that are correlated between bins. With a fraction, only that part of the "
        "error's variance is correlated."},
       {"normalisation", per_class(types::number({0, 1, true, false})), no_default,
        "A relative normalisation error, common to all bins, in addition to the errors in the table."},
       {"group", types::name(), no_default,
        "Within a collision, data sets of the same group share one nuisance parameter for each label of a "
        "correlated error."},
       {"common", types::flag(), no_default,
        "If `true`, each correlated error has one nuisance parameter for all centrality classes, which the "
        "other `common` data sets of the same `group` share."},
       {"covariance", per_class(types::text()), no_default,
        "A file with the [covariance matrix](data.md#covariance-files) of the values. It replaces the errors "
        "in the table."},
       {"covariance_table", per_class(types::text()), no_default,
        "Chooses a table of the `covariance` file, in the same way as `table`."},
       {"additive", types::flag(), "false",
        "If `true`, the correlated errors keep their tabulated size. Otherwise they are scaled by the ratio "
        "of model to data."},
       {"fit", per_class(types::flag()), "true",
        "If `false`, the data set is compared with the model but not fitted."},
       label_key()}};
  return section;
}

const Section& collision_section() {
  static const Section section{
      "collision",
      {{"name", types::name(), required, "The name of the collision, as used in `from` and in the archive."},
       {"sqrt_s", types::number({2 * physics::nucleon_mass, 1e6, false, true}, "GeV"), required,
        "The centre-of-mass energy per nucleon pair."},
       {"A",
        {"number from 1 to 1000, or [projectile, target]", check_mass_numbers},
        required,
        "The mass number of both nuclei, or of each. The projectile moves towards +y."},
       {"y_shift", y_shift_type(), no_default,
        "The rapidity of the nucleon-nucleon frame in the laboratory. The default is 0; use `y_b` for a "
        "fixed target."},
       {"classes", types::list_of(types::name(), 1), no_default,
        "The names of the centrality classes. Each class becomes a collision named `<name>_<class>`."},
       {"properties", properties_type(), no_default,
        "Named constants, such as `N_part`, for use in formulas and figures."},
       {"parameters", parameters_type(), no_default,
        "The parameters of this collision. They override top-level entries of the same name."},
       {"data", types::list_of(types::section(data_section())), no_default,
        "The data sets. For a collision without fitted data, the results are a prediction."},
       label_key()}};
  return section;
}

const Section& fit_section() {
  static const Section section{
      "fit",
      {{"starts", types::integer(1, limits::starts), "64",
        "The number of initial points from which each fit is minimised."},
       {"seed", types::integer(0, 1e15), "1", "The seed of all random numbers."},
       {"method", types::choice({"least-squares", "nelder-mead"}), "least-squares", "The minimiser."},
       {"joint", types::flag(), "false",
        "If `true`, the sum of χ² over all collisions is minimised in one fit. A shared free parameter or a "
        "`common` error turns this on."}}};
  return section;
}

const Section& uncertainty_section() {
  static const Section section{
      "uncertainty",
      {{"profile", types::list_of(types::text()), no_default,
        "The free parameters for which to compute a profile-likelihood interval, such as `alpha`, "
        "`PbPb2760.alpha` or `N.slope`, or `all`."},
       {"contours",
        {"list of: [name, name]", check_contours},
        no_default,
        "The pairs of parameters for which to compute contours of χ²."},
       {"bootstrap", types::integer(0, 1e6), "0", "The number of bootstrap replicas."},
       {"mcmc", types::integer(0, 1e7), "0", "The number of steps in each Markov chain."},
       {"chains", types::integer(2, 1000), "4", "The number of Markov chains."}}};
  return section;
}

const Section& converge_section() {
  static const Section section{"converge",
                               {{"M", types::list_of(types::integer(1, limits::M), 1), no_default,
                                 "The degrees at which to test the method `polynomial`. The default is 5, "
                                 "10, 15, 25, 50 and 100 in one dimension, and 4, 8, 12 and 16 in two."},
                                {"tolerances", types::list_of(types::number(tolerance_range)), no_default,
                                 "The tolerances at which to test the method `elements`. The default is "
                                 "1e-2, 1e-4 and 1e-6, and in one dimension also 1e-8."},
                                {"target", types::number({0, 1, false, false}), "1e-3",
                                 "The relative error below which a quantity counts as converged."}}};
  return section;
}

const Section& output_section() {
  static const Section section{
      "output",
      {{"distributions", types::flag(), no_default,
        "Whether to store the distribution f of each source, which makes up most of an archive's size. The "
        "default is `true`, but `false` in a scan."},
       {"times", types::list_of(types::number({0, physics::longest_time, true, true})), no_default,
        "The times at which to store f. The collision lasts from t = 0 to 1."},
       {"rapidity", types::interval({-50, 50, true, true}), no_default,
        "The range of the spectra in η and y. The default is `y_shift` ± (y_b + 2), rounded outwards."},
       {"pT", types::interval(positive_number, "GeV"), "[0.05, 20]",
        "The range of the pT spectrum. The spectrum ends at `sqrt_s`/2 if that is lower."},
       {"eta_slice", types::interval({-50, 50, true, true}), "[-0.8, 0.8]",
        "The range of η over which the pT spectrum is averaged."},
       {"points", types::integer(2, 10000), "161", "The number of points in each spectrum."},
       {"temperatures", types::list_of(types::number({1e-3, 100, true, true}, "GeV")), "[0.15, 0.3, 0.5, 1]",
        "The temperatures at which to store the asymptotic state's distributions in y and in pT."}}};
  return section;
}

const Section& top_section() {
  static const Section section{
      "the config",
      {{"model", types::section(model_section()), "{}",
        "The ingredients of the model, which all collisions share."},
       {"solver", types::section(solver_section()), "{}",
        "The numerical method for the Fokker-Planck equation."},
       {"parameters", parameters_type(), no_default,
        "Parameters for every collision. A free parameter here has one value for all collisions, which are "
        "then fitted jointly."},
       {"collisions", types::list_of(types::section(collision_section()), 1), required,
        "The collision systems and energies, each with its parameters and data."},
       {"fit", types::section(fit_section()), "{}", "The settings of `rapidiff fit`."},
       {"uncertainty", types::section(uncertainty_section()), "{}",
        "The uncertainty estimates to compute in addition to the Hessian errors, which every fit gives."},
       {"converge", types::section(converge_section()), "{}",
        "The settings of `rapidiff converge`, the convergence study of the solvers."},
       {"output", types::section(output_section()), "{}",
        "The spectra and distributions to store in the archive."},
       {"scan",
        {"key: list or range", refuse_second_scan},
        no_default,
        "The config keys that [`rapidiff scan`](scans.md) varies, with their values."}}};
  return section;
}

}  // namespace

Key label_key() { return {"label", types::text(), no_default, "The name to show in figures and tables."}; }

Type columns_type() { return {"names, or heading: meaning", check_columns}; }

const std::vector<const Section*>& config_sections() {
  static const std::vector<const Section*> sections = {
      &top_section(),     &model_section(),       &source_section(),    &species_section(),
      &valence_section(), &solver_section(),      &collision_section(), &data_section(),
      &fit_section(),     &uncertainty_section(), &converge_section(),  &output_section()};
  return sections;
}

}  // namespace rapidiff::job
