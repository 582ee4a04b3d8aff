#include <cstdlib>
#include <functional>
#include <numeric>
#include <optional>
#include <set>
#include <span>

#include "archive/checksums.hpp"
#include "archive/dimension_scales.hpp"
#include "archive/hdf5.hpp"
#include "archive/posix_file.hpp"
#include "rapidiff/archive/archive.hpp"

namespace rapidiff::archive {

/// The memory in which the library builds the file. We write it out ourselves, since HDF5 wants file locks
/// and cannot close a file on a full disk.
class FileImage {
 public:
  FileImage() = default;
  ~FileImage() { std::free(memory_); }
  FileImage(const FileImage&) = delete;
  FileImage& operator=(const FileImage&) = delete;

  /// Makes a file that is created with the property list `access` live here, also after it is closed.
  void attach(hid_t access) {
    constexpr std::size_t growth = 1 << 18;
    H5FD_file_image_callbacks_t callbacks{};
    callbacks.image_realloc = [](void* old, std::size_t size, H5FD_file_image_op_t, void* image) {
      void* grown = std::realloc(old, size);
      if (grown != nullptr) static_cast<FileImage*>(image)->memory_ = grown;
      return grown;
    };
    callbacks.image_free = [](void*, H5FD_file_image_op_t, void*) -> herr_t { return 0; };
    callbacks.udata_copy = [](void* image) { return image; };
    callbacks.udata_free = [](void*) -> herr_t { return 0; };
    callbacks.udata = this;
    checked(H5Pset_fapl_core(access, growth, false));
    checked(H5Pset_file_image_callbacks(access, &callbacks));
  }

  [[nodiscard]] std::string_view first(std::size_t size) const { return {static_cast<char*>(memory_), size}; }

 private:
  void* memory_ = nullptr;
};

static void set_object_properties(hid_t creation) {
  // With times in it, no archive would equal another.
  checked(H5Pset_obj_track_times(creation, false));
  // More than 8 attributes would otherwise move to "dense" storage, on which h5copy and h5py's copy crash in
  // HDF5 1.10.8 if one of them is a text.
  constexpr unsigned most_compact_attributes = 1000;
  checked(H5Pset_attr_phase_change(creation, most_compact_attributes, most_compact_attributes));
}

class ResultsWriter {
 public:
  explicit ResultsWriter(hid_t file) : file_(file) {
    checked(H5Pset_char_encoding(link_properties_, H5T_CSET_UTF8));
    set_object_properties(group_properties_);
    set_object_properties(dataset_properties_);
  }

  void write_group(const std::string& path, const job::Attributes& attributes) {
    create_group(path);
    write_attributes(Handle(H5Gopen2(file_, path.c_str(), H5P_DEFAULT)), attributes);
  }

  void write_dataset(const std::string& path, const job::Dataset& dataset) {
    create_group(parent(path));
    const std::vector<hsize_t> shape(dataset.shape.begin(), dataset.shape.end());
    const hsize_t size = std::accumulate(shape.begin(), shape.end(), hsize_t{1}, std::multiplies<>());
    const Handle space(shape.empty()
                           ? H5Screate(H5S_SCALAR)
                           : H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
    const auto write = [&](const auto& values) {
      if (values.size() != size) throw std::logic_error(path + " does not have as many values as its shape");
      const Buffer buffer = buffer_of(std::span(values));
      const Handle object(H5Dcreate2(file_, path.c_str(), buffer.type, space, link_properties_,
                                     dataset_properties_, H5P_DEFAULT));
      if (size > 0) checked(H5Dwrite(object, buffer.type, H5S_ALL, H5S_ALL, H5P_DEFAULT, buffer.data));
      write_attributes(object, dataset.attributes);
    };
    std::visit(write, dataset.values);
  }

 private:
  struct Buffer {
    hid_t type;
    const void* data;
  };

  static Buffer buffer_of(std::span<const double> values) { return {H5T_NATIVE_DOUBLE, values.data()}; }
  static Buffer buffer_of(std::span<const std::int64_t> values) { return {H5T_NATIVE_INT64, values.data()}; }
  static Buffer buffer_of(std::span<const std::uint8_t> values) { return {H5T_NATIVE_UINT8, values.data()}; }
  /// Valid until the next call.
  Buffer buffer_of(std::span<const std::string> values) {
    texts_.clear();
    for (const std::string& value : values) texts_.push_back(value.c_str());
    return {text_type_, texts_.data()};
  }

  static std::string parent(const std::string& path) { return path.substr(0, path.rfind('/')); }

  void create_group(const std::string& path) {
    if (path.size() <= 1 || !groups_.insert(path).second) return;
    create_group(parent(path));
    const Handle group(H5Gcreate2(file_, path.c_str(), link_properties_, group_properties_, H5P_DEFAULT));
  }

  void write_attributes(hid_t object, const job::Attributes& attributes) {
    for (const auto& entry : attributes) {
      std::visit([&](const auto& value) { write_attribute(object, entry.first, value); }, entry.second);
    }
  }

  template <class Value>
  void write_attribute(hid_t object, const std::string& name, const Value& value) {
    const Buffer buffer = buffer_of(std::span(&value, 1));
    const Handle attribute(H5Acreate2(object, name.c_str(), buffer.type, scalar_, H5P_DEFAULT, H5P_DEFAULT));
    checked(H5Awrite(attribute, buffer.type, buffer.data));
  }

  void write_attribute(hid_t object, const std::string& name, const std::vector<std::string>& values) {
    const hsize_t size = values.size();
    const Handle space(H5Screate_simple(1, &size, nullptr));
    const Handle attribute(H5Acreate2(object, name.c_str(), text_type_, space, H5P_DEFAULT, H5P_DEFAULT));
    if (size > 0) checked(H5Awrite(attribute, text_type_, buffer_of(std::span(values)).data));
  }

  hid_t file_;
  Handle link_properties_{H5Pcreate(H5P_LINK_CREATE)};
  Handle group_properties_{H5Pcreate(H5P_GROUP_CREATE)};
  Handle dataset_properties_{H5Pcreate(H5P_DATASET_CREATE)};
  Handle text_type_{new_text_type()};
  Handle scalar_{H5Screate(H5S_SCALAR)};
  std::set<std::string> groups_;
  std::vector<const char*> texts_;
};

static hid_t create_file(FileImage& image) {
  const Handle access(H5Pcreate(H5P_FILE_ACCESS));
  image.attach(access);
  // The format of HDF5 1.8 is the oldest with checksums on its structure, and with attributes of any size.
  checked(H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18));
  // An object is not touched again once its part is written. A small cache then leaves little to do at the
  // end.
  H5AC_cache_config_t cache{};
  cache.version = H5AC__CURR_CACHE_CONFIG_VERSION;
  checked(H5Pget_mdc_config(access, &cache));
  cache.set_initial_size = true;
  cache.initial_size = cache.min_size = cache.max_size = 1 << 17;
  checked(H5Pset_mdc_config(access, &cache));
  const Handle creation(H5Pcreate(H5P_FILE_CREATE));
  set_object_properties(creation);
  // The library first looks on disk for this name, under which no file can be.
  return H5Fcreate("/dev/null/archive", H5F_ACC_TRUNC, creation, access);
}

struct ArchiveWriter::Parts {
  FileImage image;
  std::optional<Handle> file{create_file(image)};
  ResultsWriter writer{*file};
  ChecksumLister checksums;
};

ArchiveWriter::ArchiveWriter() {
  prepare_hdf5();
  parts_ = std::make_unique<Parts>();
}

ArchiveWriter::~ArchiveWriter() = default;

void ArchiveWriter::add(const job::Results& part) {
  prepare_hdf5();  // the library may keep its settings for each thread
  parts_->checksums.add(part);
  for (const auto& [path, attributes] : part.groups) {
    if (path != "/") parts_->writer.write_group(path, attributes);
  }
  for (const auto& [path, dataset] : part.datasets) parts_->writer.write_dataset(path, dataset);
  attach_scales(parts_->file.value(), part);
}

void ArchiveWriter::finish(const std::filesystem::path& path, const job::Results& rest) {
  job::Attributes root = rest.groups.contains("/") ? rest.groups.at("/") : job::Attributes();
  root["format_version"] = format_version;
  add(rest);
  const ChecksumLists lists = parts_->checksums.lists(root);
  parts_->writer.write_dataset(checksums_path, lists.of_results);
  root[checksums_name] = lists.of_run;
  // Last, since their length differs from run to run, and would move the addresses that the scales hold.
  parts_->writer.write_group("/", root);
  checked(H5Fflush(parts_->file.value(), H5F_SCOPE_GLOBAL));
  const std::size_t size = checked(H5Fget_file_image(parts_->file.value(), nullptr, 0));
  parts_->file.reset();
  replace_file(path, parts_->image.first(size));
}

void write_archive(const std::filesystem::path& path, const job::Results& results) {
  ArchiveWriter().finish(path, results);
}

}  // namespace rapidiff::archive
