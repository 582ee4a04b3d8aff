#!/usr/bin/env bash
# Measures every figure of docs/performance.md. It needs two idle cores for about 40 minutes, and a clone with its history.
set -euo pipefail
cd "$(dirname "$0")/../.."

tools/install-packages.sh build test benchmark
RAPIDIFF_BUILD=build CMAKE_OPTIONS="-DRAPIDIFF_TESTS=ON -DRAPIDIFF_CERES_COMPARISON=ON" tools/build.sh products \
  benchmark_asymmetry benchmark_plane benchmark_master_{cost,scan,simulation} ceres_comparison

step() {
  printf '\n== %s (at %d s)\n' "$*" "$SECONDS"
  "$@"
}

lscpu | grep -E '^(Model name|CPU family|Model|CPU\(s\)):'
step env OMP_NUM_THREADS=1 build/benchmark_asymmetry
step env OMP_NUM_THREADS=1 build/ceres_comparison configs/paper.yaml
for script in speed operations own_model from_python two_dimensions scaling many_ranks scans growth classes reading release; do
  step /usr/bin/python3 -B "tools/benchmark/$script.py"
done
