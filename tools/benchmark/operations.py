#!/usr/bin/python3
"""Counts the floating-point operations of one evaluation in the 2760 GeV fit, beside the core's limit.

Callgrind counts each instruction of two fits that differ only in their number of starts. It knows no AVX-512,
so the count is that of the AVX2 code. A multiply-add is two operations in each lane.
"""

import functools
import os
import re
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

import h5py

from paper_fit import GROUP, ROOT, argument_parser, command_line, paper_config

PARTS = {
    "bin kernel": "BinKernel",
    "exp, log, atan": "Sleef|libm",
    "asymptotic state": "Thermal|bjorken|Gfps",
    "recurrence": "orthonormal",
    "eigenproblem": "SymmetricEigen",
    "matrix products": "_rows|weighted_gram|multiply",
    "element assembly": "element::(assemble|project|sample)",
    "banded solves": "ShiftedSystem",
    "minimiser": "inference::|job::",
    "the rest": "",
}
ARITHMETIC = re.compile(r"(?m)^ *([0-9a-f]+):\s+v?(fn?m(?:add|sub)\w*|add|sub|mul|div|sqrt)([ps])d (.*)")
COUNTED = re.compile(r"/(rapidiff|libsleef|libm\.)[^/]*$")


@functools.cache
def operations_by_address(binary: str) -> dict[int, int]:
    listing = subprocess.check_output(["objdump", "-d", "--no-show-raw-insn", binary], text=True)
    return {int(address, 16): (2 if name[0] == "f" else 1) * (1 if shape == "s" else 4 if "ymm" in on else 2)
            for address, name, shape, on in ARITHMETIC.findall(listing)}


def read_profile(path: Path) -> Counter[str]:
    operations: Counter[str] = Counter()
    binary, part, table, after_call = "", "", {}, False
    for line in path.read_text().splitlines():
        if line.startswith("ob="):
            binary = line[3:]
            table = operations_by_address(binary) if COUNTED.search(binary) else {}
        elif line.startswith("fn="):
            function = line + Path(binary).name
            part = next(name for name, pattern in PARTS.items() if re.search(pattern, function))
        elif line.startswith("0x") and not after_call:  # the line after a call repeats the callee's cost
            address, count = line.split()
            operations[part] += table.get(int(address, 16), 0) * int(count)
        after_call = line.startswith("calls=")
    return operations


def fit(program: Path, archive: Path, method: str, starts: int, wrapper: list[str]) -> tuple[float, float]:
    """The evaluations of all starts, and their time."""
    config = paper_config()
    config["fit"]["starts"] = starts
    config["solver"] = config["solver"] if method == "polynomial" else {"method": method}
    subprocess.run(wrapper + command_line(program, "fit", config, archive), check=True, capture_output=True,
                   env={**os.environ, "OMP_NUM_THREADS": "1"})
    with h5py.File(archive) as results:
        return results[GROUP]["starts/evaluations"][:].sum(), results["timings/tasks/start"][()]


def count(program: Path, folder: Path, method: str, starts: int) -> tuple[Counter[str], float]:
    callgrind = ["valgrind", "--tool=callgrind", "--dump-instr=yes", "--dump-line=no", "--compress-pos=no",
                 "--compress-strings=no", f"--callgrind-out-file={folder / 'profile'}"]
    evaluations, _ = fit(program, folder / "fit.h5", method, starts, callgrind)
    return read_profile(folder / "profile"), evaluations


def core_limit(folder: Path) -> float:
    sources = [Path(__file__).with_name("core_limit.cpp"), ROOT / "src" / "numerics" / "simd.cpp"]
    subprocess.run(["c++", "-std=c++20", "-O2", "-fopenmp-simd", "-Wno-psabi", f"-I{ROOT / 'include'}",
                    f"-I{ROOT / 'src'}", *map(str, sources), "-o", str(folder / "limit")], check=True)
    return float(subprocess.check_output(folder / "limit"))


def main() -> None:
    program = argument_parser(__doc__).parse_args().program
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        limit = core_limit(folder)
        print(f"the core's limit: {limit / 1e9:.1f} GFLOP/s")
        for method in ("polynomial", "elements"):
            few, few_evaluations = count(program, folder, method, 4)
            many, many_evaluations = count(program, folder, method, 16)
            each = {part: (many[part] - few[part]) / (many_evaluations - few_evaluations) for part in PARTS}
            evaluations, seconds = fit(program, folder / "fit.h5", method, 1000, [])
            total = sum(each.values())
            rate = total * evaluations / seconds
            print(f"\n{method}: {1e6 * seconds / evaluations:.1f} us for {total / 1e3:.0f} thousand "
                  f"operations, {rate / 1e9:.1f} GFLOP/s, {100 * rate / limit:.0f} % of the limit")
            for part, operations in each.items():
                print(f"  {part:<20}{operations / 1e3:8.0f}")


if __name__ == "__main__":
    main()
