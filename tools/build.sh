#!/usr/bin/env bash
# Builds build/rapidiff, or the named targets. Further options for CMake go in CMAKE_OPTIONS.
# usage: tools/build.sh [TARGET...]
set -euo pipefail
cd "$(dirname "$0")/.."

# One compiler for each core, as long as each has 1.5 GB. nproc would obey OMP_NUM_THREADS.
cores=$(env -u OMP_NUM_THREADS nproc)
room=$(awk '/^MemAvailable/ { print int($2 / 1500000) + 1 }' /proc/meminfo)
read -ra options <<<"${CMAKE_OPTIONS:-}"

# Sources are compiled several at a time, since most of the time goes into the headers that they share.
cmake -S . -B build --log-level=WARNING -DCMAKE_UNITY_BUILD=ON "${options[@]}" >&2
cmake --build build --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$((cores < room ? cores : room))}" \
  --target "${@:-rapidiff}" >&2
