#include "rapidiff/physics/yield_model.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <stdexcept>

#include "numerics/lanes.hpp"
#include "numerics/parallel.hpp"
#include "physics/evolution/faults.hpp"
#include "physics/nuclei.hpp"
#include "physics/yields/component_yields.hpp"
#include "rapidiff/numerics/largest.hpp"
#include "rapidiff/solver/plane_elements.hpp"

namespace rapidiff::physics {
namespace {

bool has_species(std::uint64_t mask, std::size_t species) { return (mask >> species & 1U) != 0; }

/// The tolerances of Resolution::coarse. With tighter ones the search costs more, and with looser ones the
/// fine resolution needs more steps after it; tools/benchmark/release.py shows the sum.
Setup coarsened(Setup setup, const Parameters& p) {
  const double tolerance = std::isfinite(p[Parameter::Dperp_dt]) ? solver::rough_tolerance : 1e-2;
  setup.solver.tolerance = std::max(setup.solver.tolerance, tolerance);
  return setup;
}

/// Of the quadrature over the bins, for Resolution::coarse. Below it the fine resolution needs more steps.
constexpr double coarse_fineness = 0.5;

/// A component's share of the yields, and where its derivatives go.
class Contribution {
 public:
  Contribution(const Setup& setup, std::size_t species, const SourceTerm& source, std::vector<Bin> bins,
               const Parameters& given, std::span<const Varied> varied, Resolution resolution)
      : fineness_(resolution == Resolution::coarse ? coarse_fineness : 1),
        fraction_(setup.species[species].fraction),
        source_(std::make_shared<SourceTerm>(source)) {
    const std::vector<Parameter> ids = varied_of(varied, species);
    const SourceParameters own(setup, source, given, ids);
    p_ = own.values();
    // Of several columns for one parameter, the last one holds.
    const auto column_of = [&](Parameter id) {
      std::size_t k = varied.size() - 1;
      while (varied[k].parameter != own.origin(id) || !has_species(varied[k].species, species)) --k;
      return k;
    };
    Freedoms freedoms = freedoms_of(setup, own, ids);
    for (Freedom& freedom : freedoms) freedom.bounds = varied[column_of(freedom.id)].bounds;
    if (contains(freedoms, Parameter::N)) number_column_ = column_of(Parameter::N);
    if (source.direction != 0 && contains(freedoms, forward_share()))
      share_column_ = column_of(forward_share());
    component_ = std::make_shared<Component>(resolution == Resolution::coarse ? coarsened(setup, p_) : setup,
                                             setup.species[species], source, p_, freedoms, std::move(bins));
    for (const Freedom& freedom : component_->varied()) columns_.push_back(column_of(freedom.id));
    for (const Parameter id : component_->parameters()) {
      if (contains(freedoms, id) || info(setup, id).range.contains(p_[id])) continue;
      throw std::invalid_argument("parameter " + std::string(info(setup, own.origin(id)).name) +
                                  " is missing or outside its physical range");
    }
    if (resolution == Resolution::pointwise) yields_ = make_pointwise_yields(component_, p_);
  }

  Contribution(const Contribution& other)
      : component_(other.component_),
        fineness_(other.fineness_),
        fraction_(other.fraction_),
        source_(other.source_),
        p_(other.p_),
        number_column_(other.number_column_),
        share_column_(other.share_column_),
        columns_(other.columns_),
        has_been_sound_(other.has_been_sound_),
        yields_(other.yields_ ? other.yields_->clone() : nullptr) {}
  Contribution(Contribution&&) = default;

  [[nodiscard]] static std::vector<Parameter> varied_of(std::span<const Varied> varied, std::size_t species) {
    std::vector<Parameter> ids;
    for (const Varied& each : varied) {
      if (has_species(each.species, species)) ids.push_back(each.parameter);
    }
    return ids;
  }

  /// Whether it can be computed at its present point. The resolution is chosen at the first such point.
  bool is_sound() {
    const Freedoms& varied = component_->varied();
    const auto in_range = [&](const Freedom& each) { return each.range.contains(p_[each.id]); };
    if (!(p_[Parameter::N] >= 0) || !std::all_of(varied.begin(), varied.end(), in_range)) return false;
    if (source_->direction != 0 && !info(forward_share()).range.contains(p_[forward_share()])) return false;
    if (find_fault(*component_, p_, has_been_sound_ ? Scrutiny::varied : Scrutiny::all)) return false;
    has_been_sound_ = true;
    if (!yields_) yields_ = make_yields(*component_, p_, fineness_);
    return true;
  }

  /// Says whether the component can be computed there. If so, the methods below refer to that point.
  bool move_to(std::span<const double> x) {
    for (std::size_t k = 0; k < columns_.size(); ++k) p_[component_->varied()[k].id] = x[columns_[k]];
    if (number_column_) p_[Parameter::N] = x[*number_column_];
    if (share_column_) p_[forward_share()] = x[*share_column_];
    return is_sound();
  }

  /// About how many operations evaluate() takes.
  [[nodiscard]] std::size_t operations() const {
    if (std::isfinite(p_[Parameter::Dperp_dt])) return 100'000'000;
    return component_->state().spectrum() == nullptr ? 2'000'000 : 0;
  }

  void evaluate(bool with_derivatives) {
    const std::size_t size = (with_derivatives ? columns_.size() + 1 : 1) * component_->bins().size();
    rows_.resize(std::max(rows_.size(), size));
    yields_->evaluate(p_, std::span(rows_).first(size));
  }

  /// Adds the result of evaluate().
  void add(std::span<double> yields, std::span<double> jacobian) const {
    const std::size_t n = yields.size();
    const std::size_t derivatives = jacobian.empty() ? 0 : columns_.size();
    const auto add_row = [&](std::size_t row, double scale, double* to) {
      numerics::for_each_node(n, [=, from = &rows_[row * n]](std::size_t i) { to[i] += scale * from[i]; });
    };
    add_row(0, particles(), yields.data());
    if (number_column_ && !jacobian.empty()) add_row(0, share(), &jacobian[*number_column_ * n]);
    if (share_column_ && !jacobian.empty())
      add_row(0, source_->direction * fraction_ * p_[Parameter::N], &jacobian[*share_column_ * n]);
    for (std::size_t k = 0; k < derivatives; ++k) add_row(k + 1, particles(), &jacobian[columns_[k] * n]);
  }

  [[nodiscard]] bool has_diverged() const { return yields_ && particles() > 0 && yields_->has_diverged(); }

  bool adapt() { return yields_->adapt(p_); }

  void add_errors(Accuracy& total) {
    if (particles() == 0) return;
    const Accuracy own = yields_->accuracy(p_);
    for (std::size_t i = 0; i < own.yield_error.size(); ++i)
      total.yield_error[i] += particles() * own.yield_error[i];
    total.f_error = numerics::larger(total.f_error, own.f_error);
    total.tolerance_met = total.tolerance_met && own.tolerance_met;
    total.diverging = total.diverging || own.diverging;
  }

 private:
  /// Of the source's number of particles.
  [[nodiscard]] double share() const { return fraction_ * source_->share_at(p_); }
  [[nodiscard]] double particles() const { return share() * p_[Parameter::N]; }

  std::shared_ptr<const Component> component_;
  double fineness_;
  double fraction_;  ///< of its species
  std::shared_ptr<const SourceTerm> source_;
  Parameters p_;
  std::optional<std::size_t> number_column_, share_column_;  ///< of the Jacobian
  std::vector<std::size_t> columns_;                         ///< for each of Component::varied()
  bool has_been_sound_ = false;
  std::unique_ptr<ComponentYields> yields_;
  numerics::Array rows_;  ///< of ComponentYields::evaluate()
};

}  // namespace

std::unique_ptr<ComponentYields> make_yields(const Component& component, const Parameters& p,
                                             double fineness) {
  if (std::isfinite(p[Parameter::Dperp_dt])) return make_yields_2d(component, p);
  if (component.state().spectrum() != nullptr) return make_product_yields(component, p, fineness);
  return make_conditional_yields(component, p, fineness);
}

struct YieldModel::State {
  std::size_t bins;
  std::vector<Contribution> contributions{};

  /// All sources that are on, or the one that is given.
  State(const Setup& setup, std::span<const Bin> all_bins, std::span<const Parameters> given,
        std::span<const Varied> varied, Resolution resolution, const SourceTerm* only)
      : bins(all_bins.size()) {
    if (given.size() != setup.species.size() || given.size() > max_species) {
      throw std::invalid_argument("a yield model needs one set of parameters for each of at most 64 species");
    }
    for (std::size_t s = 0; s < setup.species.size(); ++s) {
      std::vector<Bin> counted(all_bins.begin(), all_bins.end());
      for (Bin& bin : counted) bin.factor *= has_species(bin.species, s) ? 1 : 0;
      if (std::all_of(counted.begin(), counted.end(), [](const Bin& bin) { return bin.factor == 0; }))
        continue;
      std::vector<SourceTerm> sources;
      if (only == nullptr) sources = sources_of(setup, given[s], Contribution::varied_of(varied, s));
      if (only != nullptr && given[s][only->number] > 0) sources = {*only};
      for (const SourceTerm& source : sources)
        contributions.emplace_back(setup, s, source, counted, given[s], varied, resolution);
    }
    for_each([](Contribution& part) { part.is_sound(); });
  }

  /// Idle threads share the contributions.
  template <class Work>
  void for_each(const Work& work) {
    std::size_t operations = 0;
    for (const Contribution& part : contributions) operations += part.operations();
    numerics::parallel_for(contributions.size(), operations, [&](std::size_t k) { work(contributions[k]); });
  }
};

YieldModel::YieldModel(const Setup& setup, std::span<const Bin> bins, std::span<const Parameters> given,
                       std::span<const Varied> varied, Resolution resolution)
    : state_(std::make_unique<State>(setup, bins, given, varied, resolution, nullptr)) {}

YieldModel::YieldModel(const Setup& setup, const SourceTerm& source, std::span<const Bin> bins,
                       std::span<const Parameters> given)
    : state_(std::make_unique<State>(setup, bins, given, std::span<const Varied>(), Resolution::kept,
                                     &source)) {}

YieldModel::YieldModel(const YieldModel& other) : state_(std::make_unique<State>(*other.state_)) {}
YieldModel::YieldModel(YieldModel&& other) noexcept = default;
YieldModel& YieldModel::operator=(const YieldModel& other) {
  if (this != &other) *this = YieldModel(other);
  return *this;
}
YieldModel& YieldModel::operator=(YieldModel&& other) noexcept = default;
YieldModel::~YieldModel() = default;

void YieldModel::evaluate(std::span<const double> x, std::span<double> yields, std::span<double> jacobian) {
  std::fill(yields.begin(), yields.end(), 0.0);
  std::fill(jacobian.begin(), jacobian.end(), 0.0);
  if (!is_valid(x)) return std::fill(yields.begin(), yields.end(), std::nan(""));
  state_->for_each([&](Contribution& part) { part.evaluate(!jacobian.empty()); });
  for (const Contribution& part : state_->contributions) part.add(yields.first(state_->bins), jacobian);
}

bool YieldModel::is_valid(std::span<const double> x) {
  std::vector<Contribution>& parts = state_->contributions;
  return std::all_of(parts.begin(), parts.end(), [x](Contribution& part) { return part.move_to(x); });
}

bool YieldModel::has_diverged() const {
  return std::ranges::any_of(state_->contributions, &Contribution::has_diverged);
}

bool YieldModel::adapt(std::span<const double> x) {
  std::atomic<bool> changed = false;
  state_->for_each([&](Contribution& part) {
    if (part.move_to(x) && part.adapt()) changed = true;
  });
  return changed;
}

Accuracy YieldModel::accuracy(std::span<const double> x) {
  Accuracy total{std::vector<double>(state_->bins)};
  for (Contribution& part : state_->contributions) {
    if (!part.move_to(x)) throw std::invalid_argument("a parameter is outside its physical range");
    part.add_errors(total);
  }
  return total;
}

}  // namespace rapidiff::physics
