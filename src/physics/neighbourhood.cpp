#include "physics/neighbourhood.hpp"

#include <algorithm>

#include "rapidiff/numerics/quadrature.hpp"

namespace rapidiff::physics {

Neighbourhood::Neighbourhood(const SourceSpec& spec, const Parameters& centre)
    : varied_(spec.varied), lowest_(centre), highest_(centre) {
  for (const Parameter id : spec.varied) {
    if (id == Parameter::y_s) {
      lowest_[id] = std::max(centre[id] - 1, 0.0);
      highest_[id] = centre[id] + 1;
    } else if (id == Parameter::hagedorn_n) {
      lowest_[id] = -3 + (centre[id] + 3) * 2;
      highest_[id] = -3 + (centre[id] + 3) / 2;
    } else if (id == Parameter::T || id == Parameter::T_hat) {
      lowest_[id] = centre[id] / 2;
      highest_[id] = centre[id] * 2;
    } else if (id == Parameter::cd || id == Parameter::c) {
      lowest_[id] = id == Parameter::c ? centre[id] / 1.5 : 0;
      highest_[id] = id == Parameter::c ? std::numeric_limits<double>::infinity()
                                        : std::max(1.5 * centre[id], 1.5 * centre[Parameter::c]);
    } else {
      lowest_[id] = -std::numeric_limits<double>::infinity();
      highest_[id] = std::numeric_limits<double>::infinity();
    }
  }
}

bool Neighbourhood::contains(const Parameters& p) const {
  return std::all_of(varied_.begin(), varied_.end(),
                     [&](Parameter id) { return p[id] >= lowest_[id] && p[id] <= highest_[id]; });
}

std::vector<Parameters> Neighbourhood::probes() const {
  std::vector<Parameters> points{lowest_};
  for (const auto& [id, count] :
       {std::pair{Parameter::T, 5}, {Parameter::y_s, 9}, {Parameter::hagedorn_n, 2}}) {
    if (lowest_[id] == highest_[id]) continue;
    std::vector<Parameters> spread;
    for (const double value : numerics::linspace(lowest_[id], highest_[id], count)) {
      for (Parameters point : points) {
        point[id] = value;
        spread.push_back(point);
      }
    }
    points = std::move(spread);
  }
  return points;
}

}  // namespace rapidiff::physics
