#pragma once

#include <memory>
#include <span>
#include <vector>

#include "job/likelihood/fit_group.hpp"
#include "job/likelihood/joint_residuals.hpp"
#include "job/parameters/parameter_map.hpp"
#include "rapidiff/inference/problem.hpp"

namespace rapidiff::job {

/// The chi2 of one fit group as a function of its unknowns. The residuals come in one block for each
/// collision: its DataResiduals, then the priors of the unknowns that no later collision depends on. A fit of
/// one collision thus has a dense Jacobian. The common pulls come last, and are the couplings.
/// An evaluation of the paper's model in one dimension allocates nothing.
class Objective final : public inference::Problem {
 public:
  /// `inputs` holds the values of group.inputs. `job` must outlive the objective and its clones.
  Objective(const Job& job, const ParameterMap& map, const FitGroup& group, std::span<const double> inputs,
            physics::Resolution resolution = physics::Resolution::kept);

  [[nodiscard]] std::unique_ptr<inference::Problem> clone() const override;
  [[nodiscard]] const inference::Bounds& bounds() const override;
  [[nodiscard]] std::size_t residual_count() const override;
  [[nodiscard]] inference::Rows rows_of(std::size_t k) const override;
  [[nodiscard]] std::size_t coupling_count() const override { return data_.common_pulls().size(); }
  void evaluate(std::span<const double> x, std::span<double> residuals, std::span<double> jacobian) override;
  bool adapt(std::span<const double> x) override;

  /// Whether the model can be computed at x. Quick.
  [[nodiscard]] bool is_valid(std::span<const double> x);
  /// As YieldModel::has_diverged().
  [[nodiscard]] bool has_diverged() const;

 private:
  struct Layout;

  /// One collision's model.
  struct Part {
    physics::YieldModel model;
    std::vector<std::size_t> varied;  ///< the slots that the model takes
    std::vector<double> x, yield_jacobian, column;
    bool up_to_date = false;  ///< its yields and `yield_jacobian` are those at x
  };

  void lay_out_rows(Layout& layout) const;
  void move_to(std::span<const double> x);
  void add_jacobian(std::size_t p, std::span<double> jacobian);
  void write_responses(std::span<double> jacobian) const;

  std::shared_ptr<const Layout> layout_;
  std::vector<double> unknowns_;
  SlotValues values_;
  std::vector<Part> parts_;
  JointResiduals data_;
  std::vector<double> pull_column_;
};

/// What a stage of one fit group works on. Its label is the group's, and its arguments start with the inputs.
struct GroupStage {
  GroupStage(const Job& job, const Stage& stage);

  ParameterMap map;
  FitGroup group;
  std::vector<double> inputs;
  std::vector<double> further_arguments;
  Objective objective;
};

}  // namespace rapidiff::job
