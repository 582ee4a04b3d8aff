#pragma once

#include "rapidiff/archive/run_files.hpp"

namespace rapidiff::archive {

/// A run that writes nothing. Its results can be saved later.
class RunInMemory final : public RunStore {
 public:
  RunInMemory();
  ~RunInMemory() override;

  [[nodiscard]] cluster::Journal& journal() override;
  [[nodiscard]] const job::Results& earlier_scan() const override;
  void add(job::FinishedFit fit) override;

  /// Makes `results` all that RunFiles::publish() would write.
  void complete(const RunIdentity& identity, job::Results& results);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

/// Writes the archive of a complete run, as RunFiles would have. Throws data::InputError if another run is
/// writing there or, without `replace`, if one has left its archive or its tasks.
void save_run(const std::filesystem::path& archive, job::Results results, bool replace);

}  // namespace rapidiff::archive
