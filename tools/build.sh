#!/usr/bin/env bash
# Builds build/rapidiff and the module in build/python, or the named targets. Further options for CMake go in
# CMAKE_OPTIONS, and another folder than build in RAPIDIFF_BUILD.
# usage: tools/build.sh [TARGET...]
set -euo pipefail
cd "$(dirname "$0")/.."
source tools/toolchain.sh

# CMake keeps the compiler and the libraries that it has once found, and would mix them with those of another place.
toolchain=$(conda_toolchain || echo "the system")
earlier=$(cat "$build/toolchain" 2>/dev/null || echo "the system")
if [[ -e $build/CMakeCache.txt && $toolchain != "$earlier" ]]; then
  echo "$build/ was made with the tools of $earlier; starting afresh with those of $toolchain" >&2
  rm -rf "$build/CMakeCache.txt" "$build/CMakeFiles"
fi
mkdir -p "$build"
echo "$toolchain" >"$build/toolchain"

# One compiler for each core, as long as each has 1.5 GB. nproc would obey OMP_NUM_THREADS.
cores=$(env -u OMP_NUM_THREADS nproc)
room=$(awk '/^MemAvailable/ { print int($2 / 1500000) + 1 }' /proc/meminfo)
read -ra options <<<"${CMAKE_OPTIONS:-}"

# Sources are compiled several at a time, since most of the time goes into the headers that they share.
cmake -S . -B "$build" --log-level=WARNING -DCMAKE_UNITY_BUILD=ON "${options[@]}" >&2
cmake --build "$build" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$((cores < room ? cores : room))}" \
  --target "${@:-products}" >&2
