#pragma once

#include <cstddef>
#include <vector>

#include "rapidiff/job/tasks.hpp"

namespace rapidiff::cluster {

/// The records of some tasks of one stage, end to end, so that the master can take them in as a whole.
struct TaskBlock {
  std::vector<std::size_t> indices;
  std::vector<std::size_t> lengths;
  std::vector<double> values;

  [[nodiscard]] std::size_t size() const { return indices.size(); }

  void add(std::size_t index, job::RecordView record) {
    indices.push_back(index);
    lengths.push_back(record.size());
    values.insert(values.end(), record.begin(), record.end());
  }

  /// Calls visit(index, record) for each task.
  template <class Visit>
  void for_each(const Visit& visit) const {
    job::RecordView rest = values;
    for (std::size_t k = 0; k < size(); ++k) {
      visit(indices[k], rest.first(lengths[k]));
      rest = rest.subspan(lengths[k]);
    }
  }
};

}  // namespace rapidiff::cluster
