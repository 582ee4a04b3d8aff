#pragma once

#include <set>
#include <span>
#include <string>
#include <vector>

#include "rapidiff/job/job.hpp"

namespace rapidiff::job {

/// d scale / d m for the factor, m / d, that scales a bin's correlated shifts; 0 where they stay as they are.
[[nodiscard]] double scale_slope(const DataSet& set, std::size_t bin);

[[nodiscard]] inline double shift_scale(double slope, double model) { return slope == 0 ? 1 : slope * model; }

/// The whitened residuals of some data sets: first one for each bin, then the pull b_k of each correlated
/// error.
///
///     r_i = (d_i - m_i - (m_i / d_i) sum_k s_ik b_k) / u_i
///
/// The pulls minimise the sum of squares, in closed form. The shifts s scale with the model m and not with
/// the data d, or a normalisation error would drag the fit downwards (D'Agostini's bias).
class DataResiduals {
 public:
  /// The errors named in `left_out` get no pull here. The caller gives their shifts as an offset.
  explicit DataResiduals(std::span<const DataSet* const> sets, const std::set<std::string>& left_out = {});
  DataResiduals(const DataResiduals& other);
  DataResiduals& operator=(const DataResiduals& other);
  ~DataResiduals();

  [[nodiscard]] std::size_t bin_count() const { return value_.size(); }
  [[nodiscard]] std::size_t size() const { return bin_count() + names_.size(); }

  /// The correlated errors, in the order of their pulls.
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }

  /// `model` holds the bins of all the sets, one set after another. Any `offset` is taken off (d - m) / u.
  void evaluate(std::span<const double> model, std::span<double> residuals,
                std::span<const double> offset = {});

  /// The derivative of the last evaluate()'s residuals, given those of its model and offset.
  void differentiate(std::span<const double> model_derivative, std::span<double> derivative,
                     std::span<const double> offset_derivative = {});

  /// The same where only the offset changes.
  void respond(std::span<const double> offset_derivative, std::span<double> derivative);

 private:
  struct Block;
  std::vector<double> value_, weight_;
  std::vector<std::string> names_;
  std::vector<Block> blocks_;
};

}  // namespace rapidiff::job
