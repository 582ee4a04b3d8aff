#pragma once

#include <string>

namespace rapidiff::cli {

/// glibc picks its exp, log and pow by the processor, and those with fused multiply-add round in their own
/// way. This is the GLIBC_TUNABLES with which a process must start to get the plain ones, if
/// RAPIDIFF_SIMD=portable asks for them and it does not have them. Otherwise it is empty.
[[nodiscard]] std::string tunables_for_portable_libm();

}  // namespace rapidiff::cli
