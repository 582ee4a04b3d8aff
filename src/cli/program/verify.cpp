#include "cli/program/verify.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cli/program/terminal.hpp"
#include "rapidiff/archive/archive.hpp"

namespace rapidiff::cli {

void verify(const std::string& path) {
  const archive::Verification found = archive::verify_archive(path);
  if (!found.lost_scales.empty()) {
    print_warning(
        fmt::format("{}: the links to the axes are lost in {} of the datasets, such as {}, as after a copy "
                    "with h5copy or h5py; the values are intact, but xarray will not find their axes",
                    path, found.lost_scales.size(), found.lost_scales.front()));
  }
  if (found.has_checksums) {
    print_result(fmt::format("{}: undamaged; all {} datasets and groups match their checksums\n", path,
                             found.checked.size()));
    return;
  }
  print_result(fmt::format(
      "{}: no damage found, but format 1 can be checked only in part\n"
      "  checked: that everything in it can be read{}{}\n"
      "  not checked: all other numbers and texts, and whether any are missing\n",
      path, found.checked.empty() ? "" : ", and the checksums of ", fmt::join(found.checked, ", ")));
}

}  // namespace rapidiff::cli
