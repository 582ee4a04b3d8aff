#!/usr/bin/env bash
# Tries rapidiff away from Debian's own toolchain, in build-gcc11/ and build-conda*/.
# usage: tools/test-platforms.sh [gcc11] [conda]     Both by default. conda needs root and a finished build/.
set -Eeuo pipefail
cd "$(dirname "$0")/.."
trap 'echo "$0:$LINENO: failed: $BASH_COMMAND" >&2' ERR

# Unoptimised, the whole program compiles in half the time.
try_gcc11() {
  RAPIDIFF_BUILD=build-gcc11 CMAKE_OPTIONS="-DCMAKE_CXX_COMPILER=g++-11 -DCMAKE_BUILD_TYPE=None" \
    tools/build.sh rapidiff
  build-gcc11/rapidiff fit configs/paper.yaml -o build-gcc11/paper.h5 --force | grep -F 134.40
}

try_conda() {
  local conda prefix=$PWD/build-conda-environment
  if ! conda=$(command -v micromamba || command -v mamba || command -v conda); then
    echo "this test needs micromamba, mamba or conda on the PATH" >&2
    exit 1
  fi
  rm -rf "$prefix"
  "$conda" env create --quiet --yes --prefix "$prefix" --file environment.yml
  local inside=("$conda" run --prefix "$prefix" env RAPIDIFF_BUILD=build-conda)
  # With these, and the environment outside both build folders, the wheel takes the objects of the first build.
  if command -v ccache >/dev/null; then
    inside+=(CMAKE_CXX_COMPILER_LAUNCHER=ccache CCACHE_DIR="$PWD/build-conda/ccache" CCACHE_BASEDIR="$PWD"
      CMAKE_GENERATOR="Unix Makefiles" CXX="$prefix/bin/c++")
  fi
  local pytest=(python3 -B -m pytest -q -p no:cacheprovider)

  "${inside[@]}" tools/reproduce-paper.sh build-conda/results | grep -F 134.40
  "${inside[@]}" tools/test-install.sh prefix wheel
  export RAPIDIFF=$PWD/build-conda/rapidiff PYTHONPATH=$PWD/tests/end_to_end
  "${inside[@]}" "${pytest[@]}" tests/end_to_end/test_{command_line,launchers,parallel}.py
  PYTHONPATH=$PYTHONPATH:$PWD/build-conda/python "${inside[@]}" "${pytest[@]}" \
    tests/python/test_{clients,evolve,inputs,results}.py
  tools/test-slurm.sh "${inside[@]}" "${pytest[@]}" tests/platforms/test_two_libraries.py tests/slurm \
    -k 'two_libraries or needs_only'
}

(($# > 0)) || set -- gcc11 conda
for platform in "$@"; do
  echo "-- $platform"
  "try_$platform"
done
