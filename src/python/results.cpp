#include "archive/encoding.hpp"
#include "cli/compare/compare.hpp"
#include "cli/export/export.hpp"
#include "cli/operand.hpp"
#include "cli/work.hpp"
#include "cluster/wire.hpp"
#include "python/bindings.hpp"
#include "rapidiff/archive/archive.hpp"
#include "rapidiff/archive/run_in_memory.hpp"
#include "rapidiff/job/results_access.hpp"
#include "rapidiff/job/scan_points.hpp"

namespace rapidiff::python {
namespace {

/// Numbers as a copy in an array, bytes as bytes, and texts as a text or a flat list.
py::object values_of(const job::Dataset& dataset) {
  const auto convert = [&]<class Value>(const std::vector<Value>& values) -> py::object {
    if constexpr (std::is_same_v<Value, std::string>) {
      return dataset.shape.empty() ? py::object(text(values.at(0))) : texts(values);
    } else if constexpr (std::is_same_v<Value, std::uint8_t>) {
      return py::bytes(archive::as_text(values));
    } else {
      const py::array_t<Value> flat(std::ssize(values), values.data());
      return flat.attr("reshape")(dataset.shape)[py::tuple()];
    }
  };
  return std::visit(convert, dataset.values);
}

py::dict attributes_of(const job::Results& results, const std::string& path) {
  py::dict converted;
  const auto dataset = results.datasets.find(path);
  if (dataset == results.datasets.end() && !results.groups.contains(path)) return converted;
  for (const auto& [name, value] :
       dataset != results.datasets.end() ? dataset->second.attributes : results.groups.at(path))
    converted[text(name)] = values_of(archive::as_array(value));
  return converted;
}

py::list paths_of(const job::Results& results) {
  py::list paths;
  for (const auto& item : results.groups) paths.append(text(item.first));
  for (const auto& item : results.datasets) paths.append(text(item.first));
  return paths;
}

/// Each item is its path, its values or nothing for a group, and its attributes after their count.
py::bytes pickled(const job::Results& results) {
  std::string bytes;
  cluster::WireWriter out(bytes);
  const auto write = [&](const std::string& path, const std::string& values,
                         const job::Attributes& attributes) {
    out.text(path);
    out.text(values);
    out.integer(attributes.size());
    for (const auto& [name, value] : attributes) {
      out.text(name);
      out.text(archive::encode_array(archive::as_array(value)));
    }
  };
  for (const auto& [path, attributes] : results.groups) write(path, "", attributes);
  for (const auto& [path, dataset] : results.datasets)
    write(path, archive::encode_array(dataset), dataset.attributes);
  return bytes;
}

SharedResults unpickled(const py::bytes& bytes) {
  auto results = std::make_shared<job::Results>();
  for (cluster::WireReader in(static_cast<std::string_view>(bytes)); !in.at_end();) {
    const std::string path(in.text());
    const std::string_view values = in.text();
    job::Attributes& attributes = values.empty()
                                      ? results->groups[path]
                                      : (results->datasets[path] = archive::decode_array(values)).attributes;
    for (std::uint64_t left = in.integer(); left > 0; --left) {
      const std::string name(in.text());
      attributes[name] = archive::as_attribute(archive::decode_array(in.text())).value();
    }
  }
  return results;
}

/// A whole archive comes with its tasks, so that it can be saved as it is.
SharedResults load(const std::string& operand) {
  auto results = std::make_shared<job::Results>();
  run_unlocked([&] {
    *results = cli::Operand(operand).point.empty()
                   ? archive::read_archive(operand, archive::Contents::results_and_tasks)
                   : cli::open_archive(operand);
  });
  return results;
}

std::map<std::string, double> goodness(const job::Results& results) {
  const job::Overview all = job::overview_of(results);
  return {{"chi2", all.chi2}, {"ndf", all.ndf()}, {"aic", all.aic()}};
}

py::list parameter_paths(const job::Results& results) {
  py::list parameters;
  for (const job::Overview::Parameter& each : job::parameters_of(results))
    parameters.append(py::make_tuple(text(each.name), text(each.path)));
  return parameters;
}

py::list export_to(const job::Results& results, const std::string& folder) {
  py::list paths;
  cli::write_export(cli::export_files(results), folder,
                    [&](const std::string& path) { paths.append(py::bytes(path)); });
  return paths;
}

}  // namespace

void bind_results(py::module_& core) {
  using job::Results;
  py::class_<Results, SharedResults>(core, "Results")
      .def(py::pickle(&pickled, &unpickled))
      .def("paths", paths_of)
      .def("values",
           [](const Results& results, const std::string& path) {
             const auto found = results.datasets.find(path);
             return found == results.datasets.end() ? py::none() : values_of(found->second);
           })
      .def("attributes", attributes_of)
      .def("text", [](const Results& results) { return text(cli::results_text(results)); })
      .def("goodness", goodness)
      .def("parameters", parameter_paths)
      .def("point_group", job::point_group)
      .def("point", job::point_results)
      .def("export", export_to)
      // Under the lock, since h5py may share an HDF5 library that is not made for threads.
      .def("save", [](const Results& results, const std::string& path, bool replace) {
        archive::save_run(path, results, replace);
      });
  core.def("load", load);
  core.def("names_archive", cli::names_archive);
  core.def("alerts_about_data",
           [](const std::vector<std::string>& names, const std::vector<const Results*>& runs) {
             return texts(cli::alerts_about_data(names, runs));
           });
}

}  // namespace rapidiff::python
