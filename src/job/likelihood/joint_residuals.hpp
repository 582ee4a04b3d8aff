#pragma once

#include <span>
#include <string>
#include <vector>

#include "job/likelihood/data_residuals.hpp"
#include "job/likelihood/pull_equations.hpp"

namespace rapidiff::job {

/// The residuals of several collisions: each one's DataResiduals, and the pulls of the errors that are common
/// to them. An error is common in a collision if a `common` set of that collision has its name.
///
/// Each collision solves for its own pulls first, so the cost is linear in the number of collisions.
/// Only the constructors allocate.
class JointResiduals {
 public:
  /// Takes the data sets of each collision.
  explicit JointResiduals(std::span<const std::vector<const DataSet*>> collisions);
  JointResiduals(const JointResiduals& other);
  JointResiduals& operator=(const JointResiduals& other);
  ~JointResiduals();

  /// The common errors, in the order of their pulls.
  [[nodiscard]] const std::vector<std::string>& common_names() const { return names_; }
  /// Collision c's other errors, whose pulls follow its bins in residuals(c).
  [[nodiscard]] const std::vector<std::string>& own_names(std::size_t c) const;

  /// Takes the model in collision c's bins, one set after another, ahead of evaluate().
  [[nodiscard]] std::span<double> model(std::size_t c);

  /// Finds the pulls that minimise chi2. All that follows refers to the last call.
  void evaluate();

  [[nodiscard]] std::span<const double> residuals(std::size_t c) const;
  [[nodiscard]] std::span<const double> common_pulls() const { return pulls_; }
  [[nodiscard]] double chi2() const;

  /// Given a derivative of model(c), writes those of residuals(c) at fixed common pulls, and of these pulls.
  void differentiate(std::size_t c, std::span<const double> model_derivative, std::span<double> derivative,
                     std::span<double> pull_derivative);

  /// d residuals(c) / d (common pull l); empty where the collision lacks that error.
  [[nodiscard]] std::span<const double> response(std::size_t c, std::size_t l) const;

 private:
  struct Part;
  std::vector<std::string> names_;
  std::vector<double> pulls_;
  std::vector<Part> parts_;
  PullEquations equations_;
};

}  // namespace rapidiff::job
