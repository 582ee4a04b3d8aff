#include <fmt/format.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <optional>

#include "archive/hdf5.hpp"
#include "rapidiff/archive/archive.hpp"
#include "rapidiff/data/input_error.hpp"
#include "rapidiff/job/results_access.hpp"

namespace rapidiff::archive {
namespace {

using Values = decltype(job::Dataset::values);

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

/// `read(memory_type, buffer)` fetches the values. Nothing for a type that Results cannot hold, which only
/// another program can have added.
template <class Read>
std::optional<Values> read_values(hid_t type, hid_t space, const Read& read) {
  const auto count = static_cast<std::size_t>(checked(H5Sget_simple_extent_npoints(space)));
  if (H5Sget_simple_extent_type(space) == H5S_NULL) return std::nullopt;
  switch (H5Tget_class(type)) {
    case H5T_FLOAT:
      return read_numbers<double>(H5T_NATIVE_DOUBLE, count, read);
    case H5T_INTEGER:
      if (H5Tequal(type, H5T_NATIVE_UINT8) > 0)
        return read_numbers<std::uint8_t>(H5T_NATIVE_UINT8, count, read);
      return read_numbers<std::int64_t>(H5T_NATIVE_INT64, count, read);
    case H5T_STRING:
      return read_texts(type, count, read);
    default:
      return std::nullopt;
  }
}

/// A callback for the library's iterations. It only collects, since no exception may cross the C code.
template <class Info>
herr_t collect_name(hid_t /*object*/, const char* name, const Info* info, void* names) {
  if constexpr (std::is_same_v<Info, H5L_info_t>) {
    if (info->type != H5L_TYPE_HARD) return 0;  // others may lead into another file
  }
  static_cast<std::vector<std::string>*>(names)->emplace_back(name);
  return 0;
}

job::Attributes read_attributes(hid_t object) {
  std::vector<std::string> names;
  checked(H5Aiterate2(object, H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, collect_name<H5A_info_t>, &names));
  job::Attributes attributes;
  for (const std::string& name : names) {
    const Handle attribute(H5Aopen(object, name.c_str(), H5P_DEFAULT));
    const Handle space(H5Aget_space(attribute));
    auto values = read_values(Handle(H5Aget_type(attribute)), space,
                              [&](hid_t type, void* buffer) { checked(H5Aread(attribute, type, buffer)); });
    if (!values) continue;
    const bool is_scalar = H5Sget_simple_extent_type(space) == H5S_SCALAR;
    if (auto* texts = std::get_if<std::vector<std::string>>(&*values)) {
      attributes[name] = is_scalar ? job::Attribute(texts->front()) : job::Attribute(std::move(*texts));
    } else if (const auto* numbers = std::get_if<std::vector<double>>(&*values); numbers && is_scalar) {
      attributes[name] = numbers->front();
    } else if (const auto* integers = std::get_if<std::vector<std::int64_t>>(&*values);
               integers && is_scalar) {
      attributes[name] = integers->front();
    }
  }
  return attributes;
}

std::optional<job::Dataset> read_dataset(hid_t dataset) {
  const Handle space(H5Dget_space(dataset));
  auto values = read_values(Handle(H5Dget_type(dataset)), space, [&](hid_t type, void* buffer) {
    checked(H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, buffer));
  });
  if (!values) return std::nullopt;
  std::vector<hsize_t> shape(checked(H5Sget_simple_extent_ndims(space)));
  checked(H5Sget_simple_extent_dims(space, shape.data(), nullptr));
  return job::Dataset{std::move(*values), {shape.begin(), shape.end()}, read_attributes(dataset)};
}

void read_objects(hid_t file, Contents contents, job::Results& results) {
  std::vector<std::string> names;
  checked(H5Lvisit(file, H5_INDEX_NAME, H5_ITER_NATIVE, collect_name<H5L_info_t>, &names));
  for (const std::string& name : names) {
    const std::string path = "/" + name;
    if (path == tasks_path && contents != Contents::results_and_tasks) continue;
    const Handle object(H5Oopen(file, path.c_str(), H5P_DEFAULT));
    if (H5Iget_type(object) == H5I_DATASET) {
      if (auto dataset = read_dataset(object)) results.datasets[path] = std::move(*dataset);
    } else if (job::Attributes attributes = read_attributes(object); !attributes.empty()) {
      results.groups[path] = std::move(attributes);
    }
  }
}

void check_format(const std::filesystem::path& path, const job::Results& results) {
  const auto* version = std::get_if<std::int64_t>(job::find_attribute(results, "/", "format_version"));
  if (version == nullptr || *version < 1) {
    throw data::InputError(path.string() +
                           ": this HDF5 file is not a rapidiff archive: it has no format_version");
  }
  if (*version > format_version) {
    throw data::InputError(fmt::format(
        "{}: the archive has format version {}, newer than this program's {}; use a newer rapidiff",
        path.string(), *version, format_version));
  }
}

}  // namespace

bool looks_like_archive(const std::filesystem::path& path) {
  std::error_code error;
  if (!std::filesystem::is_regular_file(path, error)) return false;  // a look into a pipe would consume it
  std::array<char, 4> head{};
  std::ifstream(path, std::ios::binary).read(head.data(), head.size());
  return std::string_view(head.data(), head.size()) == "\x89HDF";
}

job::Results read_archive(const std::filesystem::path& path, Contents contents) {
  if (!looks_like_archive(path)) {
    std::error_code error;
    if (!std::filesystem::is_other(path, error) && !std::ifstream(path)) {
      throw data::InputError(
          fmt::format("{}: cannot open the archive: {}", path.string(), std::strerror(errno)));
    }
    throw data::InputError(path.string() + ": this is not a rapidiff archive, nor any other HDF5 file");
  }
  const auto damaged = [&](const char* cause) {
    return data::InputError(
        fmt::format("{}: the archive is truncated or damaged ({})", path.string(), cause));
  };
  try {
    prepare_hdf5();
    const Handle file(H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT));
    job::Results results;
    results.groups["/"] = read_attributes(file);
    check_format(path, results);
    if (contents != Contents::root_attributes) read_objects(file, contents, results);
    return results;
  } catch (const Hdf5Error& error) {
    throw damaged(error.what());
  } catch (const std::length_error&) {
    throw damaged("a dataset claims an impossible size");
  }
}

}  // namespace rapidiff::archive
