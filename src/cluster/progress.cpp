#include "rapidiff/cluster/progress.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <ostream>

namespace rapidiff::cluster {
namespace {

constexpr double bar_interval = 0.2;
constexpr double first_line_after = 5;
constexpr double longest_line_interval = 600;
constexpr std::size_t bar_cells = 24;
constexpr const char* wipe_line = "\r\x1b[K";

std::string duration_in_words(double seconds) {
  const auto whole = static_cast<long>(std::ceil(seconds));
  if (whole < 60) return fmt::format("{} s", whole);
  if (whole < 3600) return fmt::format("{} min {} s", whole / 60, whole % 60);
  return fmt::format("{} h {} min", whole / 3600, whole / 60 % 60);
}

}  // namespace

Progress::Progress(std::ostream& out, int columns)
    : out_(out), columns_(columns), next_showing_(columns > 0 ? bar_interval : first_line_after) {}

void Progress::begin(std::size_t done, std::size_t total, double now, std::string unit) {
  unit_ = std::move(unit);
  began_ = now;
  done_at_first_ = done;
  total_ = total;
}

std::string Progress::time_left(std::size_t done, double now) const {
  if (done == done_at_first_) return "";
  const double seconds = (now - began_) / (done - done_at_first_) * (total_ - done);
  return ", " + duration_in_words(seconds) + " left";
}

void Progress::show(std::string what, std::size_t done, double now) {
  std::ranges::replace_if(
      what, [](unsigned char c) { return c < ' '; }, ' ');
  if (columns_ == 0) {
    out_ << fmt::format("progress: {} of {} {} ({}){}\n", done, total_, unit_, what, time_left(done, now));
    next_showing_ =
        now + std::min(now, longest_line_interval);  // ever rarer, so a long job's log stays short
  } else {
    const std::size_t filled = bar_cells * done / total_;
    const std::string line =
        fmt::format("[{}{}] {}/{}{}  {}", std::string(filled, '#'), std::string(bar_cells - filled, '.'),
                    done, total_, time_left(done, now), what);
    out_ << wipe_line + line.substr(0, columns_ - 1);  // a line that wraps could not be redrawn
    bar_is_drawn_ = true;
    next_showing_ = now + bar_interval;
  }
  out_.flush();
}

void Progress::end() {
  if (bar_is_drawn_) out_ << wipe_line << std::flush;
  bar_is_drawn_ = false;
}

}  // namespace rapidiff::cluster
