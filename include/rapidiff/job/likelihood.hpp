#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "rapidiff/job/job.hpp"

namespace rapidiff::job {

/// A whole job as functions of all its free parameters x, for other people's minimisers and samplers.
/// The resolution is physics::Resolution::pointwise. Several threads may call it at once.
/// Where the model cannot be computed the results are not finite, and fault() says why.
class Likelihood {
 public:
  struct Parameter {
    std::string name;  ///< as in joint_name()
    Free free;
  };

  explicit Likelihood(std::shared_ptr<const Job> job);
  ~Likelihood();

  [[nodiscard]] const std::vector<Parameter>& parameters() const;
  [[nodiscard]] std::size_t residual_count() const;
  [[nodiscard]] std::size_t bin_count() const;

  /// Of the fitted data and the priors of all collisions.
  [[nodiscard]] double chi2(std::span<const double> x) const;
  void residuals(std::span<const double> x, std::span<double> out) const;
  /// One row for each residual.
  void jacobian(std::span<const double> x, std::span<double> out) const;
  /// The model in the bins of every data set, fitted or not, in the order of Job::data.
  void yields(std::span<const double> x, std::span<double> out) const;

  /// As physics::YieldModel::has_diverged(), for any call so far.
  [[nodiscard]] bool has_diverged() const;
  [[nodiscard]] std::string fault(std::span<const double> x) const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace rapidiff::job
