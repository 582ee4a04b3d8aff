#!/usr/bin/env bash
# Installs what is missing, builds, and runs the tests. Arguments go to ctest, as in: tools/test.sh -L solver
set -euo pipefail
cd "$(dirname "$0")/.."
source tools/toolchain.sh

tools/install-packages.sh build test
CMAKE_OPTIONS="${CMAKE_OPTIONS:-} -DRAPIDIFF_TESTS=ON" tools/build.sh all
ctest --test-dir "$build" --output-on-failure --no-tests=error --parallel "$(env -u OMP_NUM_THREADS nproc)" "$@"
