#!/usr/bin/env bash
# Tries each way to get rapidiff, outside the checkout: the build folder, an install prefix, the Debian package,
# the example project by find_package and by FetchContent, and pip with a wheel or a git URL. It needs a finished build.
# usage: tools/test-install.sh [checkout] [prefix] [package] [fetch] [wheel] [git]
# The first four by default. package needs root, and the last two the conda environment.
set -Eeuo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
# shellcheck source=tools/toolchain.sh
source "$root/tools/toolchain.sh"
build=$(cd "$root" && realpath "$build")
scratch=$(mktemp -d -t rapidiff-install.XXXXXX)
python=$(sed -n 's/^Python_EXECUTABLE:[A-Z]*=//p' "$build/CMakeCache.txt")
package_is_ours=false

clean_up() {
  if $package_is_ours; then dpkg --purge rapidiff >/dev/null; fi
  rm -rf "$scratch"
}
trap clean_up EXIT
trap 'echo "$0:$LINENO: failed: $BASH_COMMAND" >&2' ERR

# run_paper_job PROGRAM
run_paper_job() {
  cd "$(mktemp -d -p "$scratch")"
  "$1" --version | grep -E 'commit [0-9a-f]{40}'
  "$1" init .
  "$1" fit configs/paper.yaml -o paper.h5 | grep -F 134.40
  "$1" plot paper.h5 figures
  test -s figures/index.html
  ls figures/*.pdf figures/*.png >/dev/null
}

# run_paper_in_python PYTHON FOLDER     The module must come from FOLDER.
run_paper_in_python() {
  cd "$(mktemp -d -p "$scratch")"
  "$1" -B -W ignore - "$2" <<'END' | grep -F 134.40
import sys
import rapidiff, rapidiff_plot
assert rapidiff.__file__.startswith(sys.argv[1]), rapidiff.__file__
rapidiff.Job(rapidiff.CONFIGS / "paper.yaml").fit().save("paper.h5")
fit = rapidiff.load("paper.h5")
fit.figure("collisions").savefig("collisions.pdf")
print(fit)
END
  test -s collisions.pdf
}

# The program would fall back on the checkout for a folder that was not installed.
check_shipped_files() {
  for folder in configs jobs python; do
    diff -r -x __pycache__ -x '*.h5*' "$root/$folder" "$1/share/rapidiff/$folder"
  done
}

# run_example CMAKE_OPTION...
run_example() {
  local folder
  folder=$(mktemp -d -p "$scratch")
  cmake -S "$root/examples/own_problem" -B "$folder" --log-level=WARNING "$@" >/dev/null
  cmake --build "$folder" --target own_problem --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-2}" >/dev/null
  "$folder/own_problem"
}

try_checkout() {
  run_paper_job "$build/rapidiff"
  PYTHONPATH=$build/python run_paper_in_python "$python" "$build/python"
}

try_prefix() {
  cmake --install "$build" --prefix "$scratch/first" >/dev/null
  local prefix="$scratch/moved prefix"
  mv "$scratch/first" "$prefix"
  check_shipped_files "$prefix"
  run_paper_job "$prefix/bin/rapidiff"
  PYTHONPATH=$(echo "$prefix"/lib/python3.*/site-packages) run_paper_in_python "$python" "$prefix"
  run_example -DCMAKE_PREFIX_PATH="$prefix"
}

try_package() {
  if dpkg-query -W rapidiff &>/dev/null; then
    echo "a rapidiff package is installed, and the test would replace it; remove it first" >&2
    return 1
  fi
  cpack --config "$build/CPackConfig.cmake" -B "$scratch" >/dev/null
  dpkg-deb --field "$scratch"/rapidiff_*.deb Depends | grep libhdf5 | grep libopenmpi
  package_is_ours=true
  dpkg --install "$scratch"/rapidiff_*.deb >/dev/null
  check_shipped_files /usr
  run_paper_job /usr/bin/rapidiff
  run_paper_in_python /usr/bin/python3 /usr/lib/python3/dist-packages
  run_example
}

# install_with_pip SOURCE     Into a virtual environment that sees the conda environment's packages.
install_with_pip() {
  local venv
  venv=$(mktemp -d -p "$scratch")
  "$python" -m venv --system-site-packages --without-pip "$venv"
  "$venv/bin/python" -m pip install --quiet --no-build-isolation --no-index "$1"
  if ldd "$venv"/lib/python3.*/site-packages/rapidiff/_core.*.so | grep libmpi; then return 1; fi
  run_paper_in_python "$venv/bin/python" "$venv"
}

# It is built without MPI and CLI11, in a folder that is kept.
try_wheel() {
  CMAKE_BUILD_PARALLEL_LEVEL=${CMAKE_BUILD_PARALLEL_LEVEL:-2} \
    "$python" -m pip wheel --quiet --no-build-isolation --no-index --no-deps --wheel-dir "$scratch" "$root" \
    -Cbuild-dir="$build-wheel" -Ccmake.define.CMAKE_DISABLE_FIND_PACKAGE_{MPI,CLI11}=ON
  install_with_pip "$scratch"/rapidiff-*.whl
}

try_git() { install_with_pip "git+file://$root"; }

# It fetches the last commit, not the working tree.
try_fetch() {
  run_example -DRAPIDIFF_URL="file://$root" -DRAPIDIFF_TAG="$(git -C "$root" rev-parse HEAD)"
}

(($# > 0)) || set -- checkout prefix package fetch
for way in "$@"; do
  echo "-- $way"
  "try_$way"
done
