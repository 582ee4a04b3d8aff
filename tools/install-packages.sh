#!/usr/bin/env bash
# Installs those Debian packages of the named lists in tools/packages/ that are missing.
# usage: tools/install-packages.sh build [test] [lint] [benchmark] [slurm]
set -euo pipefail
cd "$(dirname "$0")/.."
source tools/toolchain.sh

if conda_toolchain >/dev/null; then
  echo "building with the conda environment $CONDA_PREFIX, so nothing is installed" >&2
  exit 0
fi
if ! command -v apt-get >/dev/null; then
  echo "no apt here, so nothing is installed; docs/install.md tells how to get what rapidiff needs" >&2
  exit 0
fi

missing=()
for list in "${@:-build}"; do
  while read -r package; do
    [[ $package == \#* || $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] ||
      missing+=("$package")
  done <"tools/packages/$list.txt"
done
((${#missing[@]} > 0)) || exit 0

as_root=()
if ((EUID != 0)); then
  if ! command -v sudo >/dev/null; then
    echo "these packages are missing; as root, run: apt-get install ${missing[*]}" >&2
    echo "without root, use the conda environment of environment.yml; see docs/install.md" >&2
    exit 1
  fi
  as_root=(sudo)
fi

# Debian starts the services of a package as it installs it, unless this file says no. Our tests start their own.
policy=/usr/sbin/policy-rc.d
if [[ " $* " == *" slurm "* && ! -e $policy ]]; then
  trap '"${as_root[@]}" rm -f "$policy"' EXIT
  printf '#!/bin/sh\nexit 101\n' | "${as_root[@]}" install -m 755 /dev/stdin "$policy"
fi

echo "installing ${missing[*]}" >&2
"${as_root[@]}" apt-get update -qq >&2 || echo "some package lists could not be updated; trying with the others" >&2
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
