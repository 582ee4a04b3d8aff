#!/usr/bin/env bash
# Installs what is missing, builds, fits the paper's data, also against M, prints the parameters and draws the figures.
# usage: tools/reproduce-paper.sh [FOLDER]     The results go to FOLDER, by default results/ in the checkout.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
results=${1:-$root/results}
# shellcheck source=tools/toolchain.sh
source "$root/tools/toolchain.sh"

"$root/tools/install-packages.sh" build
"$root/tools/build.sh"
program=$(cd "$root" && realpath "$build/rapidiff")

mkdir -p "$results"
"$program" fit "$root/configs/paper.yaml" -o "$results/paper.h5" --force
"$program" converge "$root/configs/convergence.yaml" -o "$results/convergence.h5" --force \
  >"$results/convergence.txt"
"$program" scan "$root/configs/scan-M.yaml" -o "$results/scan-M.h5" --force
for study in convergence scan-M paper; do
  "$program" plot "$results/$study.h5" "$results/$study"
done
echo "The archive is $results/paper.h5; the figures are in $results/paper/index.html." >&2
echo "The convergence study is in $results/convergence.h5 and $results/convergence/index.html." >&2
echo "The fit against M is in $results/scan-M.h5 and $results/scan-M/index.html." >&2
