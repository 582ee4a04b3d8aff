#include "rapidiff/numerics/simd.hpp"

#include <cstdlib>
#include <stdexcept>
#include <string>

namespace rapidiff::numerics {
namespace {

Simd level_from_environment() {
  const char* wanted = std::getenv("RAPIDIFF_SIMD");
  if (wanted == nullptr || *wanted == '\0') return best_simd_level();
  const std::string setting = std::string("RAPIDIFF_SIMD=") + wanted;
  for (const Simd level : {Simd::portable, Simd::avx2, Simd::avx512}) {
    if (name(level) != wanted) continue;
    if (level <= best_simd_level()) return level;
    throw std::invalid_argument(setting + ": this processor lacks those instructions; set it to " +
                                std::string(name(best_simd_level())));
  }
  throw std::invalid_argument(setting + ": unknown instruction set; use portable, avx2 or avx512");
}

Simd& current_level() {
  static Simd level = level_from_environment();
  return level;
}

}  // namespace

Simd best_simd_level() {
#if defined(__x86_64__)
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return Simd::portable;
  const bool wide = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                    __builtin_cpu_supports("avx512vl");
  return wide ? Simd::avx512 : Simd::avx2;
#else
  return Simd::portable;
#endif
}

Simd simd_level() { return current_level(); }

void set_simd_level(Simd level) {
  if (level > best_simd_level())
    throw std::invalid_argument("this processor lacks " + std::string(name(level)));
  current_level() = level;
}

std::string_view name(Simd level) {
  if (level == Simd::avx512) return "avx512";
  return level == Simd::avx2 ? "avx2" : "portable";
}

}  // namespace rapidiff::numerics
