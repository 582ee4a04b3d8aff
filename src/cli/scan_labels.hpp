#pragma once

#include <string>
#include <vector>

#include "cli/scan_view.hpp"
#include "cli/text_table.hpp"

namespace rapidiff::cli {

/// A scan's keys, values and parameters, short enough for the columns of a summary.
class ScanLabels {
 public:
  explicit ScanLabels(const ScanView& scan);

  /// The shortest end of the key that tells it from the others, which FILE:KEY=VALUE takes too.
  [[nodiscard]] const std::string& key(std::size_t k) const { return keys_[k]; }
  /// A number is rounded, and a long text is "#1", "#2" and so on.
  [[nodiscard]] const std::string& value(std::size_t point, std::size_t k) const { return values_[point][k]; }
  /// Without its collision, if there is only one.
  [[nodiscard]] const std::string& parameter(std::size_t q) const { return parameters_[q]; }
  /// That one, or an empty text.
  [[nodiscard]] const std::string& collision() const { return collision_; }

  /// "point" and the keys; the point's number and its values.
  [[nodiscard]] TextRow headings() const;
  [[nodiscard]] TextRow cells(std::size_t point) const;
  /// Such as "point 3 (M = 25, Q0sq = 0.3)".
  [[nodiscard]] std::string describe(std::size_t point) const;

  /// The keys in full, and the long values.
  [[nodiscard]] const std::string& legend() const { return legend_; }

 private:
  TextRow keys_;
  std::vector<TextRow> values_;
  std::string collision_;
  TextRow parameters_;
  std::string legend_;
};

}  // namespace rapidiff::cli
