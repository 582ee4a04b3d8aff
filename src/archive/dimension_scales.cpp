// The four attributes of the HDF5 Dimension Scale Specification. Each is written once here, whereas
// H5DSattach_scale() deletes and rewrites a scale's list for each dataset that it attaches.

#include "archive/dimension_scales.hpp"

#include <algorithm>
#include <cstddef>
#include <span>

namespace rapidiff::archive {
namespace {

constexpr const char* dimension_list = "DIMENSION_LIST";

/// An entry of a scale's REFERENCE_LIST.
struct ScaleUse {
  hobj_ref_t dataset;
  std::int32_t dimension;
  std::int32_t padding = 0;  ///< reaches the file, so it must have a value
};

std::vector<std::string> axis_paths(const std::string& path, const job::Attributes& attributes) {
  const auto axes = attributes.find("axes");
  if (axes == attributes.end() || !std::holds_alternative<std::vector<std::string>>(axes->second)) return {};
  auto paths = std::get<std::vector<std::string>>(axes->second);
  for (std::string& name : paths) name.insert(0, path, 0, path.rfind('/') + 1);
  return paths;
}

void write_raw_attribute(hid_t object, const char* name, hid_t type, hid_t space, const void* values) {
  checked(H5Awrite(Handle(H5Acreate2(object, name, type, space, H5P_DEFAULT, H5P_DEFAULT)), type, values));
}

template <class Entry>
void write_list(hid_t object, const char* name, hid_t type, const std::vector<Entry>& entries) {
  const hsize_t size = entries.size();
  write_raw_attribute(object, name, type, Handle(H5Screate_simple(1, &size, nullptr)), entries.data());
}

void write_fixed_text(hid_t object, const char* name, const std::string& text) {
  const Handle type(H5Tcopy(H5T_C_S1));
  checked(H5Tset_size(type, text.size() + 1));
  write_raw_attribute(object, name, type, Handle(H5Screate(H5S_SCALAR)), text.c_str());
}

void make_scale(hid_t file, const std::string& path, const std::vector<ScaleUse>& uses) {
  const Handle scale(H5Oopen(file, path.c_str(), H5P_DEFAULT));
  write_fixed_text(scale, "CLASS", "DIMENSION_SCALE");
  write_fixed_text(scale, "NAME", path.substr(path.rfind('/') + 1));
  const Handle type(H5Tcreate(H5T_COMPOUND, sizeof(ScaleUse)));
  checked(H5Tinsert(type, "dataset", offsetof(ScaleUse, dataset), H5T_STD_REF_OBJ));
  checked(H5Tinsert(type, "dimension", offsetof(ScaleUse, dimension), H5T_NATIVE_INT32));
  write_list(scale, "REFERENCE_LIST", type, uses);
}

}  // namespace

void attach_scales(hid_t file, const job::Results& results) {
  const Handle list_type(H5Tvlen_create(H5T_STD_REF_OBJ));
  std::map<std::string, std::vector<ScaleUse>> uses;
  for (const auto& [path, dataset] : results.datasets) {
    const std::vector<std::string> axes = axis_paths(path, dataset.attributes);
    if (axes.empty()) continue;
    const Handle object(H5Oopen(file, path.c_str(), H5P_DEFAULT));
    std::vector<hobj_ref_t> scales(axes.size());
    std::vector<hvl_t> scales_by_dimension;
    for (std::size_t d = 0; d < axes.size(); ++d) {
      scales[d] = address_of(file, axes[d]);
      scales_by_dimension.push_back({1, &scales[d]});
      uses[axes[d]].push_back({address_of(object, "."), static_cast<std::int32_t>(d)});
    }
    write_list(object, dimension_list, list_type, scales_by_dimension);
  }
  for (const auto& [path, its_uses] : uses) make_scale(file, path, its_uses);
}

bool has_its_scales(hid_t file, hid_t dataset, const std::string& path, const job::Attributes& attributes) {
  const std::vector<std::string> axes = axis_paths(path, attributes);
  if (axes.empty()) return true;
  if (checked(H5Aexists(dataset, dimension_list)) == 0) return false;
  const Handle list(H5Aopen(dataset, dimension_list, H5P_DEFAULT));
  if (H5Sget_simple_extent_npoints(Handle(H5Aget_space(list))) != std::ssize(axes)) return false;
  std::vector<hvl_t> scales_by_dimension(axes.size());
  checked(H5Aread(list, Handle(H5Tvlen_create(H5T_STD_REF_OBJ)), scales_by_dimension.data()));
  bool has_all = true;
  for (std::size_t d = 0; d < axes.size(); ++d) {
    const std::span scales(static_cast<hobj_ref_t*>(scales_by_dimension[d].p), scales_by_dimension[d].len);
    // A lost axis is reported under its own name.
    const bool is_there = H5Oexists_by_name(file, axes[d].c_str(), H5P_DEFAULT) > 0;
    has_all = has_all && is_there && std::ranges::count(scales, address_of(file, axes[d])) > 0;
    H5free_memory(scales.data());
  }
  return has_all;
}

}  // namespace rapidiff::archive
