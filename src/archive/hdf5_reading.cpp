#include "archive/hdf5_reading.hpp"

#include <cstring>

#include "archive/encoding.hpp"

namespace rapidiff::archive {
namespace {

template <class Number, class Read>
std::vector<Number> read_numbers(hid_t memory_type, std::size_t count, const Read& read) {
  std::vector<Number> values(count);
  if (count > 0) read(memory_type, values.data());
  return values;
}

template <class Read>
std::vector<std::string> read_texts(hid_t type, std::size_t count, const Read& read) {
  std::vector<std::string> texts;
  if (checked(H5Tis_variable_str(type)) > 0) {
    for (char* text : read_numbers<char*>(type, count, read)) {
      texts.emplace_back(text != nullptr ? text : "");
      H5free_memory(text);
    }
    return texts;
  }
  const std::size_t width = H5Tget_size(type);
  const std::vector<char> table = read_numbers<char>(type, count * width, read);
  for (std::size_t at = 0; at < table.size(); at += width)
    texts.emplace_back(&table[at], strnlen(&table[at], width));
  return texts;
}

/// `read(memory_type, buffer)` fetches the values.
template <class Read>
std::optional<job::Dataset> read_values(hid_t type, hid_t space, const Read& read) {
  if (H5Sget_simple_extent_type(space) == H5S_NULL) return std::nullopt;
  const auto count = static_cast<std::size_t>(checked(H5Sget_simple_extent_npoints(space)));
  std::vector<hsize_t> shape(checked(H5Sget_simple_extent_ndims(space)));
  checked(H5Sget_simple_extent_dims(space, shape.data(), nullptr));
  const auto array = [&](auto values) {
    return job::Dataset{std::move(values), {shape.begin(), shape.end()}, {}};
  };
  switch (H5Tget_class(type)) {
    case H5T_FLOAT:
      return array(read_numbers<double>(H5T_NATIVE_DOUBLE, count, read));
    case H5T_INTEGER:
      if (H5Tget_size(type) == 1 && H5Tget_sign(type) == H5T_SGN_NONE)
        return array(read_numbers<std::uint8_t>(H5T_NATIVE_UINT8, count, read));
      return array(read_numbers<std::int64_t>(H5T_NATIVE_INT64, count, read));
    case H5T_STRING:
      return array(read_texts(type, count, read));
    default:
      return std::nullopt;
  }
}

/// A callback for the library's iterations. It only collects, since no exception may cross the C code.
template <class Info>
herr_t collect_name(hid_t /*object*/, const char* name, const Info* info, void* names) {
  if constexpr (std::is_same_v<Info, H5L_info_t>) {
    if (info->type != H5L_TYPE_HARD) return 0;
  }
  static_cast<std::vector<std::string>*>(names)->emplace_back(name);
  return 0;
}

}  // namespace

std::optional<job::Dataset> read_array(hid_t dataset) {
  return read_values(
      Handle(H5Dget_type(dataset)), Handle(H5Dget_space(dataset)), [&](hid_t type, void* buffer) {
        if (H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, buffer) >= 0) return;
        const Hdf5Error error;
        if (H5Pall_filters_avail(Handle(H5Dget_create_plist(dataset))) != 0) throw Hdf5Error(error);
        throw std::runtime_error("it needs a filter that this HDF5 library lacks; gzip is always there");
      });
}

std::optional<job::Attribute> read_attribute(hid_t object, const std::string& name) {
  if (checked(H5Aexists(object, name.c_str())) == 0) return std::nullopt;
  const Handle attribute(H5Aopen(object, name.c_str(), H5P_DEFAULT));
  const auto array =
      read_values(Handle(H5Aget_type(attribute)), Handle(H5Aget_space(attribute)),
                  [&](hid_t type, void* buffer) { checked(H5Aread(attribute, type, buffer)); });
  return array ? as_attribute(*array) : std::nullopt;
}

std::vector<std::string> attribute_names(hid_t object) {
  std::vector<std::string> names;
  checked(H5Aiterate2(object, H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, collect_name<H5A_info_t>, &names));
  return names;
}

std::vector<std::string> member_names(hid_t group) {
  std::vector<std::string> names;
  checked(H5Literate(group, H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, collect_name<H5L_info_t>, &names));
  return names;
}

}  // namespace rapidiff::archive
