#include "data/record/record.hpp"

#include <algorithm>

#include "data/formats/formats.hpp"
#include "data/tree/tree.hpp"

namespace rapidiff::data {
namespace {

namespace fs = std::filesystem;

class Record {
 public:
  Record(const std::vector<Entry>& entries, Reader& reader) : reader_(reader), file_(reader.file()) {
    for (const Entry& entry : entries) entries_[entry.path] = &entry;
  }

  void read_table(const std::string& path, const Preamble& listed) {
    reader_.begin_file(file_ + "/" + path, listed);
    reader_.attempt(1, {}, [&] {
      const std::string text = text_of(path);
      format_of(text).read(text, reader_);
    });
  }

  /// False if it lists no file, as where the tables stand in the index itself.
  bool read_index(const std::string& path) {
    const std::string name = file_ + "/" + path;
    bool lists_a_file = false;
    reader_.begin_file(name, {});
    read_documents(text_of(path), reader_, [&](const Node& document) {
      if (!document["data_file"].present()) return;
      lists_a_file = true;
      const fs::path table = fs::path(path).parent_path() / document["data_file"].text();
      read_table(table.lexically_normal().string(), preamble_of(document));
      reader_.begin_file(name, {});
    });
    return lists_a_file;
  }

 private:
  std::string text_of(const std::string& path) {
    const std::string name = file_ + "/" + path;
    const auto entry = entries_.find(path);
    if (entry == entries_.end())
      throw InputError(name + ": submission.yaml lists this file, but the record lacks it");
    if (entry->second->is_link)
      throw InputError(name + ": this is a link, which is not followed; put the file itself there");
    const std::string bytes = gunzipped(entry->second->bytes, name);
    check_unzipped_size(size_ += bytes.size(), file_);
    if (is_archive(bytes)) throw InputError(name + ": this is an archive inside an archive; unpack it");
    return decode_table(bytes, name);
  }

  Reader& reader_;
  std::string file_;
  std::map<std::string, const Entry*> entries_;
  std::size_t size_ = 0;
};

}  // namespace

void read_record(const std::vector<Entry>& entries, Reader& reader) {
  if (entries.empty()) {
    throw InputError(reader.file() +
                     ": the archive holds no YAML, JSON, CSV or YODA file; unpack an archive that "
                     "is inside it, and save a spreadsheet as CSV");
  }
  Record record(entries, reader);
  bool has_index = false;
  for (const Entry& entry : entries) {
    if (is_any(fs::path(entry.path).filename().string(), {"submission.yaml"}))
      has_index |= record.read_index(entry.path);
  }
  for (std::size_t e = 0; e < entries.size() && !has_index; ++e) record.read_table(entries[e].path, {});
}

}  // namespace rapidiff::data
