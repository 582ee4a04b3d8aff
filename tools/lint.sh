#!/usr/bin/env bash
# Checks the format and runs the linters on all code. clang-tidy needs a configured build/ with the tests.
# usage: tools/lint.sh [--quick]     --quick leaves clang-tidy out.
set -euo pipefail
cd "$(dirname "$0")/.."

on_files() {
  local patterns
  read -ra patterns <<<"$1"
  shift
  git ls-files -z --cached --others --exclude-standard -- "${patterns[@]}" | xargs -0 -r "$@"
}

failed=()
on_files '*.cpp *.hpp' clang-format --dry-run --Werror || failed+=(clang-format)
on_files '*.sh *.sbatch .ci/run' shellcheck --external-sources || failed+=(shellcheck)
on_files '*.py *.pyi' /usr/bin/python3 -m flake8 || failed+=(flake8)
on_files 'python/*.py python/*.pyi cmake/*.py tools/*.py' /usr/bin/python3 -m mypy || failed+=(mypy)
[[ ${1:-} == --quick ]] || /usr/bin/python3 tools/tidy.py || failed+=(clang-tidy)

if ((${#failed[@]} > 0)); then
  echo "failed: ${failed[*]}" >&2
  exit 1
fi
