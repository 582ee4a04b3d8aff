#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "rapidiff/job/results.hpp"

namespace rapidiff::job {

/// The two attributes that every dataset has.
struct Meaning {
  std::string units;
  std::string description;
};

/// Each sets the dataset at `path`, and returns it so that attributes can be added.
Dataset& put_scalar(Results& results, const std::string& path, double value, const Meaning& meaning);
Dataset& put_text(Results& results, const std::string& path, std::string text, const Meaning& meaning);
Dataset& put_vector(Results& results, const std::string& path, std::vector<double> values,
                    const Meaning& meaning);
Dataset& put_integers(Results& results, const std::string& path, std::vector<std::int64_t> values,
                      const Meaning& meaning);
Dataset& put_strings(Results& results, const std::string& path, std::vector<std::string> values,
                     const Meaning& meaning);
Dataset& put_array(Results& results, const std::string& path, std::vector<double> row_major,
                   std::vector<std::size_t> shape, const Meaning& meaning);

/// Whether there is a dataset or a group at `path`.
[[nodiscard]] bool has(const Results& results, const std::string& path);

/// The names of the datasets and groups directly in `group`, sorted.
[[nodiscard]] std::vector<std::string> children(const Results& results, const std::string& group);

/// The attribute of the dataset or group at `path`, or null.
[[nodiscard]] const Attribute* find_attribute(const Results& results, const std::string& path,
                                              const std::string& name);

// These throw data::InputError where the item is missing or has another type, as in a damaged archive.
[[nodiscard]] const Dataset& dataset(const Results& results, const std::string& path);
[[nodiscard]] const std::vector<double>& numbers(const Results& results, const std::string& path);
[[nodiscard]] const std::vector<std::int64_t>& integers(const Results& results, const std::string& path);
[[nodiscard]] const std::vector<std::string>& strings(const Results& results, const std::string& path);
[[nodiscard]] double scalar(const Results& results, const std::string& path);
[[nodiscard]] double number_attribute(const Results& results, const std::string& path,
                                      const std::string& name);
[[nodiscard]] const std::string& text_attribute(const Results& results, const std::string& path,
                                                const std::string& name);
[[nodiscard]] const std::vector<std::string>& names_attribute(const Results& results, const std::string& path,
                                                              const std::string& name);

// These are empty where the item at `path` has no such attribute.
[[nodiscard]] std::optional<double> optional_number(const Results& results, const std::string& path,
                                                    const std::string& name);
[[nodiscard]] std::optional<std::string> optional_text(const Results& results, const std::string& path,
                                                       const std::string& name);
[[nodiscard]] std::vector<std::string> optional_names(const Results& results, const std::string& path,
                                                      const std::string& name);

/// The paths of the groups in `group`, in the config's order.
[[nodiscard]] std::vector<std::string> in_config_order(const Results& results, const std::string& group);

[[nodiscard]] std::string last_name(const std::string& path);

}  // namespace rapidiff::job
