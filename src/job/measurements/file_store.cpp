#include "job/measurements/file_store.hpp"

#include <filesystem>

#include "rapidiff/data/file.hpp"
#include "rapidiff/data/read.hpp"

namespace rapidiff::job {

FileStore::FileStore(const std::string& config_path, std::map<std::string, std::string> given)
    : folder_(std::filesystem::path(config_path).parent_path()), given_(std::move(given)) {}

std::string FileStore::path(const std::string& name) const { return std::filesystem::path(folder_) / name; }

const FileStore::File& FileStore::file(const std::string& name) {
  const std::lock_guard lock(mutex_);
  if (!files_.contains(name)) {
    std::string bytes =
        given_.contains(name) ? std::move(given_[name]) : data::read_file_or_folder(path(name));
    std::string sha256 = data::sha256(bytes);
    files_[name] = {std::move(bytes), std::move(sha256)};
  }
  return files_[name];
}

const std::vector<data::Table>& FileStore::tables(const std::string& name,
                                                  const std::vector<std::string>& columns) {
  const std::lock_guard lock(mutex_);
  const std::pair key(name, columns);
  if (!tables_.contains(key)) tables_.emplace(key, data::read_tables(file(name).bytes, path(name), columns));
  return tables_[key];
}

std::map<std::string, std::string> FileStore::used() {
  const std::lock_guard lock(mutex_);
  std::map<std::string, std::string> files;
  for (const auto& [name, file] : files_) files[name] = file.bytes;
  return files;
}

}  // namespace rapidiff::job
