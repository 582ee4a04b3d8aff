#pragma once

namespace rapidiff::cli {

struct BuildInfo {
  const char* version;
  const char* git_commit;
  const char* source_folder;
  const char* share_from_bin;  ///< from the installed program's folder to the files that it ships with
};

extern const BuildInfo build_info;

}  // namespace rapidiff::cli
