#include "data/record/archive.hpp"

#include <archive.h>
#include <archive_entry.h>

#include <algorithm>
#include <array>
#include <clocale>
#include <memory>

#include "data/text/scan.hpp"
#include "rapidiff/data/file.hpp"

namespace rapidiff::data {
namespace {

namespace fs = std::filesystem;

/// libarchive converts names to the thread's locale, and loses those that it cannot hold.
class Utf8Names {
 public:
  Utf8Names() : utf8_(newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr)), before_(uselocale(utf8_)) {}
  Utf8Names(const Utf8Names&) = delete;
  ~Utf8Names() {
    uselocale(before_);
    if (utf8_) freelocale(utf8_);
  }

 private:
  locale_t utf8_, before_;
};

/// Figures and scripts are left alone, as are the hidden files that macOS adds.
bool names_a_table(const fs::path& path) {
  if (path.filename().string().starts_with('.')) return false;
  const fs::path name = path.extension() == ".gz" ? path.stem() : path;
  return is_any(name.extension().string(), {".yaml", ".yml", ".json", ".csv", ".yoda", ".yoda1"});
}

void sort_by_path(std::vector<Entry>& entries) {
  // Each number is preceded by its length.
  const auto key_of = [](const Entry& entry) {
    std::string key;
    for (std::string_view rest = entry.path; !rest.empty();) {
      const std::size_t digits = std::min(rest.find_first_not_of("0123456789"), rest.size());
      if (digits > 0) key += static_cast<char>('0' + std::min<std::size_t>(digits, 9));
      key += rest.substr(0, std::max<std::size_t>(digits, 1));
      rest.remove_prefix(std::max<std::size_t>(digits, 1));
    }
    return key;
  };
  std::stable_sort(entries.begin(), entries.end(),
                   [&](const Entry& a, const Entry& b) { return key_of(a) < key_of(b); });
}

void check_count(std::size_t count, const std::string& file) {
  if (count > limits::record_entries)
    throw LimitError(file + ": past the limit of " + std::to_string(limits::record_entries) +
                     " files and folders");
}

}  // namespace

bool is_archive(std::string_view bytes) {
  return bytes.starts_with("PK\x03\x04") ||
         (bytes.size() > 263 && bytes.substr(257, 5) == "ustar" && bytes[155] < '0');
}

std::vector<Entry> entries_of(std::string_view bytes, const std::string& file) {
  const Utf8Names names;
  const std::unique_ptr<archive, int (*)(archive*)> reader(archive_read_new(), archive_read_free);
  if (!reader) throw std::bad_alloc();
  const bool is_zip = bytes.starts_with("PK\x03\x04");
  const auto damaged = [&] {
    const char* cause = archive_error_string(reader.get());
    return InputError(file + (is_zip ? ": the zip" : ": the tar") + " archive is truncated or damaged (" +
                      std::string(trim(cause ? cause : "no cause is known")) + "); download it again");
  };
  // The seekable reader passes over an entry without inflating it. No filter is on, so no program is run.
  is_zip ? archive_read_support_format_zip_seekable(reader.get())
         : archive_read_support_format_tar(reader.get());
  if (archive_read_open_memory(reader.get(), bytes.data(), bytes.size()) != ARCHIVE_OK) throw damaged();
  std::vector<Entry> entries;
  std::array<char, 65536> buffer{};
  archive_entry* header = nullptr;
  for (std::size_t count = 1, size = 0;; ++count) {
    const int status = archive_read_next_header(reader.get(), &header);
    if (status == ARCHIVE_EOF) break;
    const char* path =
        status == ARCHIVE_OK || status == ARCHIVE_WARN ? archive_entry_pathname(header) : nullptr;
    if (!path) throw damaged();
    check_count(count, file);
    if (std::string_view(path).size() > 4096 || archive_entry_filetype(header) == AE_IFDIR ||
        !names_a_table(path))
      continue;
    Entry& entry = entries.emplace_back();
    entry.path = fs::path(path).lexically_normal().string();
    entry.is_link = archive_entry_filetype(header) != AE_IFREG || archive_entry_hardlink(header) != nullptr;
    while (const auto length =
               entry.is_link ? 0 : archive_read_data(reader.get(), buffer.data(), buffer.size())) {
      if (length < 0) throw damaged();
      check_unzipped_size(size += length, file);
      entry.bytes.append(buffer.data(), length);
    }
  }
  // A tar archive that was cut between two entries lacks the empty blocks that end it.
  if (!is_zip && !bytes.ends_with(std::string(512, '\0'))) throw damaged();
  sort_by_path(entries);
  return entries;
}

std::string packed_folder(const fs::path& folder) {
  std::vector<Entry> entries;
  std::size_t count = 0;
  std::size_t size = 0;
  std::error_code fault;
  for (fs::recursive_directory_iterator at(folder, fault), end; !fault && at != end; at.increment(fault)) {
    check_count(++count, folder.string());
    if (at->path().filename().string().starts_with('.')) at.disable_recursion_pending();
    const auto type = at->symlink_status(fault).type();
    if (type == fs::file_type::directory || !names_a_table(at->path())) continue;
    const bool is_link = type != fs::file_type::regular;
    entries.push_back(
        {at->path().lexically_relative(folder).string(), is_link ? "" : read_file(at->path()), is_link});
    check_unzipped_size(size += entries.back().bytes.size(), folder.string());
  }
  if (fault) throw InputError(folder.string() + ": cannot read the folder: " + fault.message());
  if (entries.empty())
    throw InputError(folder.string() + ": the folder holds no YAML, JSON, CSV or YODA file");
  sort_by_path(entries);

  const Utf8Names names;
  std::string bytes;
  const auto append = [](archive*, void* all, const void* part, std::size_t length) {
    static_cast<std::string*>(all)->append(static_cast<const char*>(part), length);
    return static_cast<la_ssize_t>(length);
  };
  const std::unique_ptr<archive, int (*)(archive*)> writer(archive_write_new(), archive_write_free);
  const std::unique_ptr<archive_entry, void (*)(archive_entry*)> header(archive_entry_new(),
                                                                        archive_entry_free);
  if (!writer || !header) throw std::bad_alloc();
  const auto require = [&](la_ssize_t status) {
    if (status < ARCHIVE_WARN) throw InputError(folder.string() + ": cannot pack the folder");
  };
  require(archive_write_set_format_gnutar(writer.get()));
  require(archive_write_open(writer.get(), &bytes, nullptr, append, nullptr));
  for (const Entry& entry : entries) {
    archive_entry_clear(header.get());
    archive_entry_copy_pathname(header.get(), entry.path.c_str());
    archive_entry_set_mode(header.get(), (entry.is_link ? AE_IFLNK : AE_IFREG) | 0644);
    if (entry.is_link) archive_entry_copy_symlink(header.get(), "unknown");
    archive_entry_set_size(header.get(), static_cast<la_int64_t>(entry.bytes.size()));
    require(archive_write_header(writer.get(), header.get()));
    require(archive_write_data(writer.get(), entry.bytes.data(), entry.bytes.size()));
  }
  require(archive_write_close(writer.get()));
  return bytes;
}

}  // namespace rapidiff::data
