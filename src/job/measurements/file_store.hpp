#pragma once

#include <map>
#include <mutex>
#include <string>
#include <vector>

#include "rapidiff/data/table.hpp"
#include "rapidiff/job/inputs.hpp"

namespace rapidiff::job {

/// Reads and parses each file once, however many data sets or points of a scan name it. Threads may share it.
class FileStore {
 public:
  struct File {
    std::string bytes;
    std::string sha256;
  };

  /// Only what `given` lacks is read from the disk.
  FileStore(const std::string& config_path, std::map<std::string, std::string> given);

  [[nodiscard]] std::string path(const std::string& name) const;

  // These throw data::InputError. What they return lasts as long as the store.
  [[nodiscard]] const File& file(const std::string& name);
  [[nodiscard]] const std::vector<data::Table>& tables(const std::string& name,
                                                       const std::vector<std::string>& columns);

  /// The bytes of each file that has been asked for.
  [[nodiscard]] std::map<std::string, std::string> used();

 private:
  std::string folder_;
  std::recursive_mutex mutex_;
  std::map<std::string, std::string> given_;
  std::map<std::string, File> files_;
  std::map<std::pair<std::string, std::vector<std::string>>, std::vector<data::Table>> tables_;
};

}  // namespace rapidiff::job
