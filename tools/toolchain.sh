# shellcheck shell=bash
# What the scripts share about where they build. They source this file.

# The build folder, from the top of the checkout.
# shellcheck disable=SC2034
build=${RAPIDIFF_BUILD:-build}

# Prints the active conda environment if it is one to build in, as that of environment.yml is and `base` is not.
conda_toolchain() {
  [[ -n ${CONDA_PREFIX:-} && -x $CONDA_PREFIX/bin/c++ && -x $CONDA_PREFIX/bin/mpicc ]] && echo "$CONDA_PREFIX"
}
