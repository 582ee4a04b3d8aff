#pragma once

#include <string>
#include <vector>

#include "rapidiff/job/scan_points.hpp"

namespace rapidiff::cli {

/// The tables under /scan, which docs/scans.md describes, with their sizes checked. The groups of the single
/// points are not read, since a run that has just ended does not have them in memory.
struct ScanView {
  /// Throws data::InputError for a damaged archive.
  explicit ScanView(const job::Results& results);

  using Rows = std::vector<std::vector<double>>;

  struct Minimum {
    std::size_t point = 0;
    double chi2 = 0;
    double delta_chi2 = 0;       ///< above the point's best
    std::vector<double> values;  ///< of each parameter; NaN for those of the point's other fits
  };

  /// The fit to which those of a scan over M converge.
  struct ConvergedFit {
    std::vector<std::size_t> points;  ///< that are held against it, by rising M
    double chi2 = 0;
    std::vector<double> value, error, from_M;  ///< of each parameter
  };

  [[nodiscard]] std::size_t size() const { return grid.rows.size(); }
  [[nodiscard]] bool has_failed(std::size_t point) const { return !failures[point].empty(); }
  /// Of each point that succeeded, the first with the same bins, errors and priors; empty if all have the
  /// same.
  [[nodiscard]] std::vector<std::size_t> comparable_points() const;
  /// To how many digits, from 6 up, the numbers among a key's values can be rounded and still differ.
  [[nodiscard]] int digits_of(std::size_t key) const;
  /// Where the point's own group has the parameter, in results that were read from an archive.
  [[nodiscard]] std::string parameter_path(std::size_t point, std::size_t parameter) const;

  job::PointTable grid;
  std::vector<std::size_t> shape;
  std::vector<double> chi2, ndf, aic, bic;
  std::vector<double> next_minimum;  ///< its distance in chi2; NaN where there is none
  std::vector<std::string> failures;
  std::vector<std::string> fingerprints;
  std::vector<std::string> parameters;
  std::vector<std::string> paths;  ///< of each parameter, within a point
  Rows value, error;               ///< by point, then parameter
  std::vector<Minimum> minima;

  std::size_t key_of_M = 0;
  std::vector<ConvergedFit> converged;  ///< empty unless the scan is over M
  Rows deviation;                       ///< like `value`
};

}  // namespace rapidiff::cli
