#!/usr/bin/python3
"""Times the 2760 GeV fit with its diffusivity and spectrum spelt out as formulas, beside the built-in ones.

Times are CPU seconds of the whole process on one thread, the least of several runs that take turns.
"""

import os
import resource
import subprocess
import tempfile
from pathlib import Path

import h5py

from paper_fit import argument_parser, command_line, paper_config

SPELT_OUT = {
    "diffusivity": "1 + alpha * exp(-y^2 / width)",
    "asymptotic": {"transverse": {
        "density": "pT / mT * (1 + ((mT - m) / b)^(cd / c))^-c * exp(-b / T_hat * atan((mT - m) / b))"}},
}


def cpu_seconds(command: list[str]) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(command, env={**os.environ, "OMP_NUM_THREADS": "1"}, capture_output=True, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def compare(name: str, commands: list[list[str]], archives: list[Path], runs: int) -> None:
    """Prints the time of the second command over that of the first, and the largest change of a chi2."""
    times = [[cpu_seconds(command) for command in commands] for _ in range(runs)]
    first, second = (min(column) for column in zip(*times))
    with h5py.File(archives[0]) as one, h5py.File(archives[1]) as other:
        changes = [abs(group.attrs["chi2"] - other[group.name].attrs["chi2"])
                   for group in one["collisions"].values()]
    print(f"{name:32}{first:9.3f}{second:9.3f}{second / first:7.2f}{max(changes):10.1e}", flush=True)


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--runs", type=int, default=5)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        archives = [Path(folder) / "first.h5", Path(folder) / "second.h5"]
        print(f"{'1000 starts':32}{'built in':>9}{'formulas':>9}{'ratio':>7}{'chi2':>10}")
        for method in ("elements", "polynomial"):
            config = {**paper_config(), "solver": {"method": method}, "fit": {"starts": 1000}}
            commands = [command_line(options.program, "fit", {**config, "model": model}, archive)
                        for model, archive in zip(({}, SPELT_OUT), archives)]
            compare(method, commands, archives, options.runs)


if __name__ == "__main__":
    main()
