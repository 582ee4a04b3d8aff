#include "rapidiff/physics/yield_model.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "numerics/lanes.hpp"
#include "physics/relevance.hpp"
#include "physics/source_model.hpp"
#include "rapidiff/numerics/largest.hpp"
#include "rapidiff/physics/kinematics.hpp"

namespace rapidiff::physics {
namespace {

bool has_species(std::uint64_t mask, std::size_t species) { return (mask >> species & 1U) != 0; }

/// One species from one source, and where its derivatives go.
struct Contribution {
  std::size_t species = 0;
  Source source = Source::gg;
  double fraction = 0;
  std::vector<Parameter> needed;             ///< by the source's names
  std::optional<std::size_t> number_column;  ///< of the Jacobian
  std::vector<std::size_t> columns;          ///< for each of the model's derivatives
  std::unique_ptr<SourceModel> model;

  Contribution() = default;
  Contribution(const Contribution& other)
      : species(other.species),
        source(other.source),
        fraction(other.fraction),
        needed(other.needed),
        number_column(other.number_column),
        columns(other.columns),
        model(other.model->clone()) {}
  Contribution(Contribution&&) = default;

  [[nodiscard]] bool accepts(const Parameters& p) const {
    return std::all_of(needed.begin(), needed.end(),
                       [&](Parameter id) { return info(id).range.contains(p[id]); });
  }
};

}  // namespace

struct YieldModel::State {
  double y_b;
  std::size_t bins;
  std::vector<Parameters> given;
  std::vector<Varied> varied;
  std::vector<Contribution> contributions{};
  numerics::Array rows{};

  /// The column that moves what `source` knows as `id`. Of several for one parameter, the last one holds.
  [[nodiscard]] std::optional<std::size_t> column_of(std::size_t species, Source source, Parameter id) const {
    const std::optional<Parameter> user = user_parameter(source, id);
    if (!user) return std::nullopt;
    const Parameter origin = origin_of(*user, given[species]);
    for (std::size_t k = varied.size(); k-- > 0;) {
      if (varied[k].parameter == origin && has_species(varied[k].species, species)) return k;
    }
    return std::nullopt;
  }

  void add(SourceSpec spec, std::size_t species) {
    Contribution part;
    part.species = species;
    part.source = spec.source;
    part.fraction = spec.species.fraction;
    part.number_column = column_of(species, spec.source, Parameter::N);
    const Parameters p = source_parameters(spec.source, given[species], y_b);
    if (!part.number_column && !(p[Parameter::N] > 0)) return;
    for (const ParameterInfo& parameter : parameter_table()) {
      if (column_of(species, spec.source, parameter.id)) spec.varied.push_back(parameter.id);
    }
    part.needed = source_dependencies(spec, p);
    spec.varied.clear();
    for (const Parameter id : part.needed) {
      if (!info(id).range.contains(p[id])) {
        throw std::invalid_argument("parameter " + std::string(info(*user_parameter(spec.source, id)).name) +
                                    " is missing or outside its physical range");
      }
      if (const auto column = column_of(species, spec.source, id)) {
        spec.varied.push_back(id);
        part.columns.push_back(*column);
      }
    }
    part.model = make_source_model(spec, p);
    rows.resize(std::max(rows.size(), (part.columns.size() + 1) * bins));
    contributions.push_back(std::move(part));
  }

  [[nodiscard]] Parameters parameters(const Contribution& part, std::span<const double> x) const {
    Parameters values = given[part.species];
    for (std::size_t k = 0; k < varied.size(); ++k) {
      // NaN would mean "not given", and bring in a default.
      if (has_species(varied[k].species, part.species))
        values[varied[k].parameter] = std::isnan(x[k]) ? -HUGE_VAL : x[k];
    }
    return source_parameters(part.source, values, y_b);
  }
};

YieldModel::YieldModel(const Setup& setup, std::span<const Bin> bins, std::span<const Parameters> given,
                       std::span<const Varied> varied)
    : state_(std::make_unique<State>(State{beam_rapidity(setup.sqrt_s),
                                           bins.size(),
                                           {given.begin(), given.end()},
                                           {varied.begin(), varied.end()}})) {
  if (given.size() != setup.species.size() || given.size() > max_species) {
    throw std::invalid_argument("a yield model needs one set of parameters for each of at most 64 species");
  }
  for (std::size_t s = 0; s < setup.species.size(); ++s) {
    std::vector<Bin> counted(bins.begin(), bins.end());
    for (Bin& bin : counted) bin.factor *= has_species(bin.species, s) ? 1 : 0;
    if (std::all_of(counted.begin(), counted.end(), [](const Bin& bin) { return bin.factor == 0; })) continue;
    for (const Source source : {Source::gg, Source::qg})
      state_->add({setup, setup.species[s], source, counted}, s);
  }
}

YieldModel::YieldModel(const YieldModel& other) : state_(std::make_unique<State>(*other.state_)) {}
YieldModel::YieldModel(YieldModel&& other) noexcept = default;
YieldModel& YieldModel::operator=(const YieldModel& other) {
  if (this != &other) *this = YieldModel(other);
  return *this;
}
YieldModel& YieldModel::operator=(YieldModel&& other) noexcept = default;
YieldModel::~YieldModel() = default;

void YieldModel::evaluate(std::span<const double> x, std::span<double> yields, std::span<double> jacobian) {
  const std::size_t n = state_->bins;
  std::fill(yields.begin(), yields.end(), 0.0);
  std::fill(jacobian.begin(), jacobian.end(), 0.0);
  const auto add_row = [&](std::size_t row, double scale, double* to) {
    numerics::for_each_node(n,
                            [=, from = &state_->rows[row * n]](std::size_t i) { to[i] += scale * from[i]; });
  };
  for (Contribution& part : state_->contributions) {
    const Parameters p = state_->parameters(part, x);
    if (!part.accepts(p)) return std::fill(yields.begin(), yields.end(), std::nan(""));
    const std::size_t derivatives = jacobian.empty() ? 0 : part.columns.size();
    part.model->evaluate(p, std::span(state_->rows).first((derivatives + 1) * n));
    const double particles = part.fraction * p[Parameter::N];
    add_row(0, particles, yields.data());
    if (part.number_column && !jacobian.empty())
      add_row(0, part.fraction, &jacobian[*part.number_column * n]);
    for (std::size_t k = 0; k < derivatives; ++k) add_row(k + 1, particles, &jacobian[part.columns[k] * n]);
  }
}

bool YieldModel::adapt(std::span<const double> x) {
  bool changed = false;
  for (Contribution& part : state_->contributions) {
    const Parameters p = state_->parameters(part, x);
    if (part.accepts(p) && part.model->adapt(p)) changed = true;
  }
  return changed;
}

Accuracy YieldModel::accuracy(std::span<const double> x) {
  Accuracy total{std::vector<double>(state_->bins)};
  for (Contribution& part : state_->contributions) {
    const Parameters p = state_->parameters(part, x);
    if (!part.accepts(p)) throw std::invalid_argument("a parameter is outside its physical range");
    if (p[Parameter::N] == 0) continue;
    const Accuracy own = part.model->accuracy(p);
    for (std::size_t i = 0; i < state_->bins; ++i)
      total.yield_error[i] += part.fraction * p[Parameter::N] * own.yield_error[i];
    total.f_error = numerics::larger(total.f_error, own.f_error);
    total.tolerance_met = total.tolerance_met && own.tolerance_met;
    total.diverging = total.diverging || own.diverging;
  }
  return total;
}

}  // namespace rapidiff::physics
