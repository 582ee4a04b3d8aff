#include "rapidiff/job/results_access.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "rapidiff/data/input_error.hpp"

namespace rapidiff::job {
namespace {

template <class Value>
Dataset& put_dataset(Results& results, const std::string& path, std::vector<Value> values,
                     std::vector<std::size_t> shape, const Meaning& meaning) {
  return results.datasets[path] = Dataset{std::move(values),
                                          std::move(shape),
                                          {{"units", meaning.units}, {"description", meaning.description}}};
}

template <class Value>
Dataset& put_list(Results& results, const std::string& path, std::vector<Value> values,
                  const Meaning& meaning) {
  const std::size_t size = values.size();
  return put_dataset(results, path, std::move(values), {size}, meaning);
}

[[noreturn]] void throw_missing_item(const std::string& what) {
  throw data::InputError("the archive has no valid " + what + "; it is damaged, or from another command");
}

template <class Value>
const std::vector<Value>& values_at(const Results& results, const std::string& path) {
  const auto* values = std::get_if<std::vector<Value>>(&dataset(results, path).values);
  if (values == nullptr) throw_missing_item(path);
  return *values;
}

template <class Value>
const Value& attribute_at(const Results& results, const std::string& path, const std::string& name) {
  const auto* value = std::get_if<Value>(find_attribute(results, path, name));
  if (value == nullptr) throw_missing_item("attribute '" + name + "' at " + path);
  return *value;
}

template <class Map>
void add_children(const Map& items, const std::string& prefix, std::set<std::string>& names) {
  for (auto item = items.upper_bound(prefix); item != items.end() && item->first.starts_with(prefix);
       ++item) {
    const std::size_t end = item->first.find('/', prefix.size());
    names.insert(item->first.substr(prefix.size(), end - prefix.size()));
  }
}

}  // namespace

Dataset& put_scalar(Results& results, const std::string& path, double value, const Meaning& meaning) {
  return put_dataset(results, path, std::vector<double>{value}, {}, meaning);
}

Dataset& put_text(Results& results, const std::string& path, std::string text, const Meaning& meaning) {
  return put_dataset(results, path, std::vector<std::string>{std::move(text)}, {}, meaning);
}

Dataset& put_vector(Results& results, const std::string& path, std::vector<double> values,
                    const Meaning& meaning) {
  return put_list(results, path, std::move(values), meaning);
}

Dataset& put_integers(Results& results, const std::string& path, std::vector<std::int64_t> values,
                      const Meaning& meaning) {
  return put_list(results, path, std::move(values), meaning);
}

Dataset& put_strings(Results& results, const std::string& path, std::vector<std::string> values,
                     const Meaning& meaning) {
  return put_list(results, path, std::move(values), meaning);
}

Dataset& put_array(Results& results, const std::string& path, std::vector<double> row_major,
                   std::vector<std::size_t> shape, const Meaning& meaning) {
  return put_dataset(results, path, std::move(row_major), std::move(shape), meaning);
}

bool has(const Results& results, const std::string& path) {
  const std::string prefix = path.ends_with('/') ? path : path + '/';
  const auto is_in = [&](const auto& items) {
    const auto below = items.upper_bound(prefix);
    return items.contains(path) || (below != items.end() && below->first.starts_with(prefix));
  };
  return is_in(results.datasets) || is_in(results.groups);
}

std::vector<std::string> children(const Results& results, const std::string& group) {
  const std::string prefix = group.ends_with('/') ? group : group + '/';
  std::set<std::string> names;
  add_children(results.datasets, prefix, names);
  add_children(results.groups, prefix, names);
  return {names.begin(), names.end()};
}

const Attribute* find_attribute(const Results& results, const std::string& path, const std::string& name) {
  const Attributes* attributes = nullptr;
  if (const auto item = results.datasets.find(path); item != results.datasets.end()) {
    attributes = &item->second.attributes;
  } else if (const auto group = results.groups.find(path); group != results.groups.end()) {
    attributes = &group->second;
  }
  return attributes != nullptr && attributes->contains(name) ? &attributes->at(name) : nullptr;
}

const Dataset& dataset(const Results& results, const std::string& path) {
  const auto item = results.datasets.find(path);
  if (item == results.datasets.end()) throw_missing_item(path);
  return item->second;
}

const std::vector<double>& numbers(const Results& results, const std::string& path) {
  return values_at<double>(results, path);
}

const std::vector<std::int64_t>& integers(const Results& results, const std::string& path) {
  return values_at<std::int64_t>(results, path);
}

const std::vector<std::string>& strings(const Results& results, const std::string& path) {
  return values_at<std::string>(results, path);
}

double scalar(const Results& results, const std::string& path) {
  const std::vector<double>& values = numbers(results, path);
  if (values.size() != 1) throw_missing_item(path);
  return values.front();
}

double number_attribute(const Results& results, const std::string& path, const std::string& name) {
  if (const auto* integer = std::get_if<std::int64_t>(find_attribute(results, path, name))) {
    return static_cast<double>(*integer);
  }
  return attribute_at<double>(results, path, name);
}

const std::string& text_attribute(const Results& results, const std::string& path, const std::string& name) {
  return attribute_at<std::string>(results, path, name);
}

const std::vector<std::string>& names_attribute(const Results& results, const std::string& path,
                                                const std::string& name) {
  return attribute_at<std::vector<std::string>>(results, path, name);
}

std::optional<double> optional_number(const Results& results, const std::string& path,
                                      const std::string& name) {
  if (find_attribute(results, path, name) == nullptr) return {};
  return number_attribute(results, path, name);
}

std::optional<std::string> optional_text(const Results& results, const std::string& path,
                                         const std::string& name) {
  const auto* text = std::get_if<std::string>(find_attribute(results, path, name));
  return text != nullptr ? std::optional(*text) : std::nullopt;
}

std::vector<std::string> optional_names(const Results& results, const std::string& path,
                                        const std::string& name) {
  if (find_attribute(results, path, name) == nullptr) return {};
  return names_attribute(results, path, name);
}

std::vector<std::string> in_config_order(const Results& results, const std::string& group) {
  std::vector<std::string> paths = children(results, group);
  for (std::string& path : paths) path.insert(0, group + "/");
  std::stable_sort(paths.begin(), paths.end(), [&](const std::string& a, const std::string& b) {
    return optional_number(results, a, "index") < optional_number(results, b, "index");
  });
  return paths;
}

std::string last_name(const std::string& path) { return path.substr(path.rfind('/') + 1); }

}  // namespace rapidiff::job
