#pragma once

#include <cstddef>
#include <iosfwd>
#include <string>

namespace rapidiff::cluster {

/// Shows how far a list of tasks has come. Times are seconds since the run began.
class Progress {
 public:
  /// With a terminal's `columns` it draws a bar, and with 0 an occasional plain line.
  Progress(std::ostream& out, int columns);

  /// `done` of the `total` need no more work.
  void begin(std::size_t done, std::size_t total, double now, std::string unit = "tasks");
  [[nodiscard]] bool is_due(double now) const { return now >= next_showing_; }
  void show(std::string what, std::size_t done, double now);
  /// Wipes the bar, so that other text starts on a clean line.
  void end();

 private:
  [[nodiscard]] std::string time_left(std::size_t done, double now) const;

  std::ostream& out_;
  int columns_;
  double next_showing_;
  double began_ = 0;
  std::size_t done_at_first_ = 0;
  std::size_t total_ = 0;
  std::string unit_;
  bool bar_is_drawn_ = false;
};

}  // namespace rapidiff::cluster
