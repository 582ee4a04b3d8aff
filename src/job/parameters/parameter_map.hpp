#pragma once

#include <span>
#include <string>
#include <vector>

#include "job/output/collisions.hpp"
#include "job/parameters/indices.hpp"
#include "job/parameters/slots.hpp"
#include "rapidiff/job/config.hpp"
#include "rapidiff/physics/yield_model.hpp"

namespace rapidiff::job {

/// All slots at one value of the unknowns.
struct SlotValues {
  std::vector<double> value;
  std::vector<double> unheld;                 ///< what a tie asks for, even outside the physical range
  std::vector<double> derivatives;            ///< of each slot by each of its `depends`
  std::vector<numerics::Evaluator> formulas;  ///< working copies of SlotTable::formulas
  std::vector<double> arguments, outputs;     ///< their workspace

  [[nodiscard]] std::span<const double> gradient(const Slot& slot) const {
    return std::span(derivatives).subspan(slot.first_derivative, slot.depends.size());
  }
};

/// Maps the unknowns of a whole job to the parameters of each collision. A view of its config.
class ParameterMap {
 public:
  explicit ParameterMap(const Config& config) : config_(&config), table_(config.slots.get()) {}

  [[nodiscard]] const std::vector<Unknown>& unknowns() const { return table_->unknowns; }
  [[nodiscard]] const std::vector<Slot>& slots() const { return table_->slots; }

  /// A collision's slots, in the order of the parameter table.
  [[nodiscard]] const std::vector<std::size_t>& slots_of(std::size_t collision) const {
    return table_->slots_of[collision];
  }

  /// Whether no yield of any collision depends on an unknown.
  [[nodiscard]] bool is_unused(std::size_t unknown) const;

  /// Each unknown at its `start`, or in the middle of its range.
  [[nodiscard]] std::vector<double> initial() const;

  [[nodiscard]] SlotValues resolve(std::span<const double> unknowns) const;

  /// Brings one slot up to date, given that the earlier ones are. Allocates nothing.
  void update(std::size_t slot, std::span<const double> unknowns, SlotValues& values) const;

  [[nodiscard]] SpeciesValues parameters(std::size_t collision, const SlotValues& values) const;

  /// The given slots of a collision that depend on any of `unknowns`, which is ascending.
  [[nodiscard]] std::vector<std::size_t> moved_by(std::size_t collision,
                                                  std::span<const std::size_t> unknowns) const;

  /// A collision's yields in `bins` as a function of the slots `varied`.
  [[nodiscard]] physics::YieldModel model(std::size_t collision, std::span<const physics::Bin> bins,
                                          const SlotValues& values, std::span<const std::size_t> varied,
                                          physics::Resolution resolution = physics::Resolution::kept) const;

  /// "/collisions/<name>/parameters/<slot>".
  [[nodiscard]] std::string path(const Slot& slot) const;

  /// "<collision>.<slot>".
  [[nodiscard]] std::string label(const Slot& slot) const;

  [[nodiscard]] physics::ParameterInfo info(const Slot& slot) const {
    return physics::info(config_->collisions[slot.collision].setup, slot.parameter);
  }

 private:
  const Config* config_;
  const SlotTable* table_;
};

/// Whether a slot depends on any of `unknowns`, which is ascending.
[[nodiscard]] bool depends_on(const Slot& slot, std::span<const std::size_t> unknowns);

}  // namespace rapidiff::job
