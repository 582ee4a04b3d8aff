#include "rapidiff/data/table.hpp"

#include <algorithm>
#include <cmath>

namespace rapidiff::data {

double Error::shift() const { return std::copysign(total_error({*this}), up == down ? up : up - down); }

double total_error(const std::vector<Error>& errors) {
  double above = 0;
  double below = 0;
  // A source that moves the value the same way in both variations counts once, with its larger shift.
  for (const Error& error : errors) {
    above = std::hypot(above, std::max({error.up, error.down, 0.0}));
    below = std::hypot(below, std::min({error.up, error.down, 0.0}));
  }
  return above / 2 + below / 2;
}

}  // namespace rapidiff::data
