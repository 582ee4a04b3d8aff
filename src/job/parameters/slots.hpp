#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "rapidiff/job/config.hpp"
#include "rapidiff/numerics/evaluator.hpp"

namespace rapidiff::job {

/// One number that a fit determines: a free parameter, or a free coefficient of a scaling law.
struct Unknown {
  std::string name;   ///< "alpha", "T_hat@proton" or "N.slope"
  std::string label;  ///< the name, after "<collision>." or "<system>." unless it is from the top level
  Free free;
  bool shared = false;  ///< by the collisions that take it from the top level, or by a system's classes
  double small = 0;     ///< the value that makes its parameter physics::ParameterInfo::small
  std::vector<std::size_t> slots;  ///< where it appears; several if it is shared
  std::string system{};            ///< whose classes share it
};

/// One named number of one collision. It is an unknown, a constant, a weighted sum of earlier slots, or a
/// formula in them.
struct Slot {
  enum class Role { given, fallback, coefficient };
  struct Term {
    std::size_t slot;
    double weight;
  };

  std::size_t collision = 0;
  std::string name;
  physics::Parameter parameter{};
  std::uint64_t species = ~std::uint64_t{0};
  Role role = Role::given;
  std::string where{};
  physics::Range range{};
  bool counts_particles = false;  ///< it is the N of some source
  std::optional<std::size_t> unknown{};
  double constant = 0;
  std::vector<Term> terms{};
  std::optional<std::size_t> formula{};  ///< in SlotTable::formulas; the terms are then its arguments
  std::vector<std::size_t> depends{};    ///< the unknowns that it depends on, ascending
  std::size_t first_derivative = 0;      ///< where its derivatives start in SlotValues::derivatives
  bool unused = true;                    ///< no yield of any collision depends on it
};

struct SlotTable {
  std::vector<Unknown> unknowns;                   ///< in the config's order
  std::vector<Slot> slots;                         ///< each after those that it reads
  std::vector<std::vector<std::size_t>> slots_of;  ///< each collision, in the order of the parameter table
  std::vector<numerics::Evaluator> formulas;  ///< each gives its value, then its derivative by each argument
};

/// Turns the rules of a config without faults, and the parameters' defaults, into slots.
[[nodiscard]] SlotTable build_slots(const Config& config);

}  // namespace rapidiff::job
