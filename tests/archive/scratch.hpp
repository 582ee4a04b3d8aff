#pragma once

#include <gmock/gmock.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <string>

namespace rapidiff::archive {

/// Gives a test a folder of its own.
class InScratch : public testing::Test {
 protected:
  InScratch() {
    std::string pattern = testing::TempDir() + "rapidiff.XXXXXX";
    folder = mkdtemp(pattern.data());
    output = folder / "out.h5";
  }
  ~InScratch() override { std::filesystem::remove_all(folder); }

  static void write_file(const std::filesystem::path& path, const std::string& bytes) {
    std::ofstream(path, std::ios::binary) << bytes;
  }

  std::filesystem::path folder;
  std::filesystem::path output;
};

}  // namespace rapidiff::archive
