#pragma once

namespace rapidiff::cli {

/// glibc picks its exp, log and pow by the processor, and those with fused multiply-add round in their own
/// way. Under RAPIDIFF_SIMD=portable this restarts the program with the plain ones, since glibc chooses while
/// it loads. Otherwise it does nothing.
void restart_with_portable_libm(char** argv);

}  // namespace rapidiff::cli
