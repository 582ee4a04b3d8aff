#include "cli/portable_libm.hpp"

#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <string>

#include "cli/terminal.hpp"

namespace rapidiff::cli {

void restart_with_portable_libm([[maybe_unused]] char** argv) {
#if defined(__x86_64__) && defined(__GLIBC__)
  const auto variable = [](const char* name) {
    const char* value = std::getenv(name);
    return std::string(value == nullptr ? "" : value);
  };
  // Before version 2.33, glibc knew these features by the names with _Usable.
  const std::string plain = "glibc.cpu.hwcaps=-FMA,-FMA4,-AVX2,-FMA_Usable,-FMA4_Usable,-AVX2_Usable";
  const std::string tunables = variable("GLIBC_TUNABLES");
  const bool fuses = __builtin_cpu_supports("fma") || __builtin_cpu_supports("fma4");
  if (variable("RAPIDIFF_SIMD") != "portable" || !fuses || tunables.ends_with(plain)) return;
  setenv("GLIBC_TUNABLES", (tunables.empty() ? plain : tunables + ":" + plain).c_str(), 1);
  std::error_code unknown;
  execv(std::filesystem::read_symlink("/proc/self/exe", unknown).c_str(), argv);
  print_notice("warning: the last bits may differ from those of a node without FMA; set GLIBC_TUNABLES=" +
               plain);
#endif
}

}  // namespace rapidiff::cli
