#include "archive/findings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "archive/checksums.hpp"
#include "archive/dimension_scales.hpp"
#include "archive/encoding.hpp"
#include "archive/hdf5_reading.hpp"
#include "cluster/wire.hpp"
#include "rapidiff/archive/archive.hpp"
#include "rapidiff/data/file.hpp"

namespace rapidiff::archive {
namespace {

/// What is wrong with an item, as the rest of a sentence that begins with its path.
struct Hurt {
  std::string how;
};

template <class Value>
std::optional<Value> value_of(const std::optional<job::Attribute>& attribute) {
  const auto* value = attribute ? std::get_if<Value>(&*attribute) : nullptr;
  return value != nullptr ? std::optional(*value) : std::nullopt;
}

class FindingSender {
 public:
  explicit FindingSender(ReaderProcess& process) : process_(process) {}

  void send(Finding finding, const std::string& path, std::string_view text = "") const {
    std::string message;
    cluster::WireWriter out(message);
    out.integer(static_cast<std::uint64_t>(finding));
    out.text(path);
    out.text(text);
    process_.send(message);
    if (finding == Finding::begun) process_.flush();  // before the library gets a chance to crash
  }

  void send_attributes(const std::string& path, const job::Attributes& attributes) const {
    std::string bytes;
    cluster::WireWriter out(bytes);
    for (const auto& [name, value] : attributes) {
      out.text(name);
      out.text(encode_array(as_array(value)));
    }
    send(Finding::attributes, path, bytes);
  }

  /// Calls `read`, and reports its failure as damage at `path`, so that the other items are still checked.
  template <class Read>
  void attempt(const std::string& path, const Read& read) const {
    const auto report = [&](const std::string& how) { send(Finding::damage, path, how); };
    send(Finding::begun, path);
    try {
      read();
    } catch (const Hurt& hurt) {
      report(hurt.how);
    } catch (const Hdf5Error& error) {
      report(error.not_found ? "is missing" : fmt::format("cannot be read ({})", error.what()));
    } catch (const std::runtime_error& error) {
      report(fmt::format("cannot be read ({})", error.what()));
    } catch (const std::exception&) {  // std::bad_alloc or std::length_error
      report("claims a size that does not fit in memory");
    }
  }

 private:
  ReaderProcess& process_;
};

/// Reads what the lists of checksums name, and so never touches what a user has added.
class ListedReader {
 public:
  ListedReader(hid_t file, const FindingSender& out) : file_(file), out_(out) {}

  void read() { read_list("/", read_attribute(file_, checksums_name)); }

 private:
  void read_list(const std::string& path, const std::optional<job::Attribute>& list) {
    const auto items = parse_checksums(value_of<std::string>(list).value_or(""));
    if (!items) return out_.send(Finding::damage, path, "has lost its list of checksums");
    for (const Listed& item : *items) out_.attempt(item.path, [&] { read_item(item); });
  }

  void read_item(const Listed& item) {
    const Handle object(H5Oopen(file_, item.path.c_str(), H5P_DEFAULT));
    const std::optional<job::Dataset> array = item.values ? read_array(object) : std::nullopt;
    const std::string bytes = array ? encode_array(*array) : "";
    if (item.values && (!array || checksum(bytes) != item.values)) throw Hurt{"does not match its checksum"};

    job::Attributes attributes;
    for (const auto& [name, expected] : item.attributes) {
      const std::optional<job::Attribute> value = read_attribute(object, name);
      if (!value) throw Hurt{fmt::format("has lost its attribute '{}'", name)};
      if (checksum(encode_array(as_array(*value))) != expected)
        throw Hurt{fmt::format("has an attribute '{}' that does not match its checksum", name)};
      attributes[name] = *value;
    }
    if (array && item.path == checksums_path) return read_list(item.path, as_attribute(*array));
    if (!has_its_scales(file_, object, item.path, attributes)) out_.send(Finding::lost_scales, item.path);
    if (array) out_.send(Finding::values, item.path, bytes);
    out_.send_attributes(item.path, attributes);
    out_.send(Finding::checked, item.path);
  }

  hid_t file_;
  const FindingSender& out_;
};

/// In format 1, attributes of these names can only be a user's.
constexpr std::string_view later_attributes[] = {
    "asymptotic", "M",           "tolerance",       "unused",       "symbol",         "source",
    "formula",    "ingredients", "further_sources", "A_projectile", "A_target",       "y_shift",
    "system",     "class",       "properties",      "label",        "species_labels", "source_labels",
    "mirror",     "both_sides",  "centrality"};

/// Format 1 has no list. Its own datasets are those with units and a description, and its own groups are
/// those that hold any of them.
class Format1Reader {
 public:
  Format1Reader(hid_t file, const FindingSender& out) : file_(file), out_(out) {}

  /// Returns whether the item is ours.
  bool read(const std::string& path) {
    bool is_ours = path == "/";
    out_.attempt(path, [&] {
      const Handle object(H5Oopen(file_, path.c_str(), H5P_DEFAULT));
      if (H5Iget_type(object) == H5I_DATASET) is_ours = read_dataset(object, path);
      if (H5Iget_type(object) == H5I_GROUP) is_ours = read_members(object, path) || is_ours;
      if (!is_ours) return;
      out_.send(Finding::begun, path);
      job::Attributes attributes;
      for (const std::string& name : attribute_names(object)) {
        if (std::ranges::count(later_attributes, name) > 0) continue;
        if (auto value = read_attribute(object, name)) attributes[name] = std::move(*value);
      }
      out_.send_attributes(path, attributes);
    });
    return is_ours;
  }

 private:
  bool read_members(hid_t group, const std::string& path) {
    const std::vector<std::string> names = member_names(group);
    const hobj_ref_t address = address_of(group, ".");
    if (std::ranges::count(ancestors_, address) > 0) return false;  // a link back up
    ancestors_.push_back(address);
    const std::string prefix = path == "/" ? path : path + "/";
    bool holds_ours = false;
    for (const std::string& name : names) holds_ours = read(prefix + name) || holds_ours;
    ancestors_.pop_back();
    return holds_ours;
  }

  bool read_dataset(hid_t dataset, const std::string& path) const {
    if (checked(H5Aexists(dataset, "units")) == 0 || checked(H5Aexists(dataset, "description")) == 0)
      return false;
    const std::optional<job::Dataset> array = read_array(dataset);
    if (!array) return false;
    // The only checksums are those of the inputs and the tasks.
    const auto sha256 = value_of<std::string>(read_attribute(dataset, "sha256"));
    if (path == tasks_path || (path.starts_with("/inputs/") && sha256)) {
      const auto* bytes = std::get_if<std::vector<std::uint8_t>>(&array->values);
      const auto crc32 = value_of<std::int64_t>(read_attribute(dataset, "crc32"));
      if (bytes == nullptr ||
          (sha256 ? data::sha256(as_text(*bytes)) != sha256 : checksum(as_text(*bytes)) != crc32))
        throw Hurt{"does not match its checksum"};
      out_.send(Finding::checked, path);
    }
    out_.send(Finding::values, path, encode_array(*array));
    return true;
  }

  hid_t file_;
  const FindingSender& out_;
  std::vector<hobj_ref_t> ancestors_;
};

/// Either list of checksums marks format 2, so that a damaged version number cannot switch the checks off.
std::int64_t version_of(hid_t file) {
  const std::int64_t claimed = value_of<std::int64_t>(read_attribute(file, "format_version")).value_or(0);
  const bool has_list = checked(H5Aexists(file, checksums_name)) > 0 ||
                        checked(H5Lexists(file, checksums_path, H5P_DEFAULT)) > 0;
  return std::max<std::int64_t>(claimed, has_list ? 2 : 0);
}

}  // namespace

void send_findings(ReaderProcess& process) {
  // An archive is only ever replaced, never changed, so there is nothing for a lock to guard. The variable
  // is the one switch that all versions of the library have; the newer ones read it only as they start.
  setenv("HDF5_USE_FILE_LOCKING", "FALSE", 1);
  prepare_hdf5();
  const FindingSender out(process);
  out.attempt("", [&] {
    const Handle file(H5Fopen(process.file(), H5F_ACC_RDONLY, H5P_DEFAULT));
    out.attempt("/", [&] {
      const std::int64_t version = version_of(file);
      out.send(Finding::version, "/", std::to_string(version));
      if (version == 1) Format1Reader(file, out).read("/");
      if (version > 1 && version <= format_version) ListedReader(file, out).read();
    });
    out.send(Finding::begun, "");
  });
}

}  // namespace rapidiff::archive
