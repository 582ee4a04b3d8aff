#!/usr/bin/python3
"""Times fits beside those of a released commit, in turns on one core, and compares their minima.

The release is built once, in ~/.cache. Times are the least of several rounds. A start's time is that of the
stage of the starts over their number; the process also has the errors, the spectra and the archive.
Fails if the best chi2 of the two programs differ by more than 0.01.
"""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np

from paper_fit import GROUP, ROOT, Config, argument_parser, command_line, paper_config, ready_config
from speed import Bench

SAME_CHI2 = 0.01


@dataclass
class Run:
    start: float  # seconds
    process: float  # seconds
    megabytes: float
    chi2: float


def build_release(commit: str) -> Path:
    folder = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / f"rapidiff-{commit}"
    if not (folder / "build" / "rapidiff").exists():
        folder.mkdir(parents=True, exist_ok=True)
        files = subprocess.check_output(["git", "-C", str(ROOT), "archive", commit])
        subprocess.run(["tar", "-x", "-C", str(folder)], input=files, check=True)
        subprocess.run([str(folder / "tools" / "build.sh"), "rapidiff"], check=True)
    return folder / "build" / "rapidiff"


def thermal_config(state: str, flow: bool) -> Config:
    config: Config = {**paper_config(), "model": {"asymptotic": state}, "solver": {"method": "elements"},
                      "fit": {"starts": 32}}
    parameters = config["collisions"][0]["parameters"]
    for name in ("T_hat", "b", "cd"):
        del parameters[name]
    parameters["T"] = {"start": 0.3, "min": 0.1, "max": 1}
    if state == "hagedorn":
        parameters["hagedorn_n"] = {"start": -8, "min": -30, "max": -4}
    if flow:
        parameters["beta_s"] = {"start": 0.5, "min": 0, "max": 0.95}
    return config


def cases() -> Iterator[tuple[str, list[Config]]]:
    """Both programs fit the first config. Today's also fits the second, which adds transverse flow."""
    for solver in paper_config()["solver"], {"method": "elements"}:
        yield solver["method"], [{**paper_config(), "solver": solver, "fit": {"starts": 1000}}]
    for state in "maxwell-juttner", "hagedorn":
        yield state, [thermal_config(state, False), thermal_config(state, True)]
    yield "two-dimensions", [ready_config("two-dimensions")]


def fit(bench: Bench, config: Config) -> Run:
    path = bench.folder / "fit.h5"
    usage, _ = bench.run(command_line(bench.program, "fit", config, path))
    with h5py.File(path) as archive:
        return Run(archive["timings/tasks/start"][()] / config["fit"]["starts"], usage["wall"],
                   usage["megabytes"], archive[GROUP].attrs["chi2"])


def best_of(runs: tuple[Run, ...]) -> Run:
    return Run(*np.min([(run.start, run.process, run.megabytes, run.chi2) for run in runs], axis=0))


def print_row(name: str, old: Run, new: Run) -> None:
    print(f"{name:18}{1e3 * old.start:10.2f}{1e3 * new.start:9.2f}{old.start / new.start:8.2f}"
          f"{old.process:10.2f}{new.process:9.2f}{old.process / new.process:8.2f}"
          f"{old.megabytes:10.0f}{new.megabytes:6.0f}{old.chi2:14.5f}{new.chi2:14.5f}", flush=True)


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--commit", default="bc8ea7a", help="the release; default bc8ea7a")
    parser.add_argument("--rounds", type=int, default=3, help="default 3; two dimensions take one")
    parser.add_argument("--only", nargs="+", choices=[name for name, _ in cases()])
    options = parser.parse_args()
    released = build_release(options.commit)
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    pair = f"{'release':>10}{'now':>9}{'ratio':>8}"
    print(f"{'':18}{'ms a start':>27}{'process, s':>27}{'peak MB':>16}{'best chi2':>28}\n"
          f"{'':18}{pair}{pair}{'release':>10}{'now':>6}{'release':>14}{'now':>14}")
    differing = []
    with tempfile.TemporaryDirectory() as folder:
        release, today = (Bench(program, Path(folder), "wall") for program in (released, options.program))
        for name, configs in cases():
            if options.only and name not in options.only:
                continue
            rounds = [[fit(release, configs[0]), *(fit(today, config) for config in configs)]
                      for _ in range(1 if name == "two-dimensions" else options.rounds)]
            old, new, *with_flow = map(best_of, zip(*rounds))
            print_row(name, old, new)
            for run in with_flow:
                print_row("  now with flow", old, run)
            if not abs(old.chi2 - new.chi2) <= SAME_CHI2:
                differing.append(name)
    if differing:
        sys.exit(f"the minima differ: {', '.join(differing)}")


if __name__ == "__main__":
    main()
