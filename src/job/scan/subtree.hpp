#pragma once

#include <string>

#include "rapidiff/job/results.hpp"

namespace rapidiff::job {

/// Copies all that lies below the group `from` to below the group `to`. The root is "".
inline void copy_subtree(const Results& source, const std::string& from, const std::string& to,
                         Results& target) {
  const std::string prefix = from + "/";
  const auto copy = [&](const auto& items, auto& copies) {
    for (auto item = items.upper_bound(prefix); item != items.end() && item->first.starts_with(prefix);
         ++item)
      copies[to + item->first.substr(from.size())] = item->second;
  };
  copy(source.datasets, target.datasets);
  copy(source.groups, target.groups);
}

}  // namespace rapidiff::job
