#pragma once

#include <span>
#include <string>
#include <vector>

#include "rapidiff/job/job.hpp"
#include "rapidiff/job/tasks.hpp"
#include "rapidiff/physics/parameters.hpp"

namespace rapidiff::job {

/// A collision's parameters: one entry for each species, with NaN where the default applies.
using SpeciesValues = std::vector<physics::Parameters>;

/// "/collisions/<name>".
[[nodiscard]] std::string collision_path(const CollisionConfig& collision);

/// The yield that experiments quote, archived as `midrapidity`.
[[nodiscard]] inline physics::Bin midrapidity_bin(const CollisionConfig& collision) {
  return {.rapidity = {-0.5, 0.5}, .y_shift = collision.y_shift};
}

/// A curve of the model, archived as spectra/<name> over spectra/<axis_name>.
struct Spectrum {
  std::string name;
  std::string axis_name;
  std::string units;
  std::vector<double> axis;
  std::vector<physics::Bin> bins;
};

/// The spectra that a collision's parameters suffice for.
[[nodiscard]] std::vector<Spectrum> spectra_of(const Job& job, std::size_t collision);

/// Solves each collision at its entry of `values`, and writes all of /collisions/<name> that follows from
/// them: the attributes sqrt_s, A and y_b, data/, spectra/ and species/. Each data set gets the attribute
/// chi2 of its total errors. The parameters and the collision's chi2 and ndf are left to the caller.
void write_collisions(const Job& job, std::span<const SpeciesValues> values, Executor& executor,
                      Results& results, const Warn& warn);

}  // namespace rapidiff::job
