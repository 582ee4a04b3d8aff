#include "cli/portable_libm.hpp"

#include <cstdlib>

namespace rapidiff::cli {

std::string tunables_for_portable_libm() {
#if defined(__x86_64__) && defined(__GLIBC__)
  const auto variable = [](const char* name) {
    const char* value = std::getenv(name);
    return std::string(value == nullptr ? "" : value);
  };
  // Before version 2.33, glibc knew these features by the names with _Usable.
  const std::string plain = "glibc.cpu.hwcaps=-FMA,-FMA4,-AVX2,-FMA_Usable,-FMA4_Usable,-AVX2_Usable";
  const std::string tunables = variable("GLIBC_TUNABLES");
  const bool fuses = __builtin_cpu_supports("fma") || __builtin_cpu_supports("fma4");
  if (variable("RAPIDIFF_SIMD") == "portable" && fuses && !tunables.ends_with(plain))
    return tunables.empty() ? plain : tunables + ":" + plain;
#endif
  return "";
}

}  // namespace rapidiff::cli
