#!/usr/bin/python3
"""Closure study: how often do the intervals of `rapidiff fit` cover the truth?

Each synthetic data set has the bins and errors of the 2760 GeV fit, the model's values at the truth, and
seeded Gaussian noise. It is fitted from random starts, like real data.
"""

import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import h5py
import numpy as np

from baseline_model import Array
from paper_fit import GROUP, Config, argument_parser, command_line, paper_config

BEST_FIT = {"N": 17122, "D_dt": 1.0567, "alpha": -1, "T_hat": 0.4868, "b": 9.359, "cd": 0.2963}
INTERIOR = {**BEST_FIT, "D_dt": 1.5, "alpha": 0}


@dataclass
class Case:
    truth: dict[str, float]
    highest_cd: float  # the second minimum lies at 3


CASES = {"one-minimum": Case(INTERIOR, 0.8), "two-minima": Case(INTERIOR, 6), "at-bound": Case(BEST_FIT, 6)}


def run(program: Path, command: str, config: Config, archive: Path) -> None:
    done = subprocess.run(command_line(program, command, config, archive), capture_output=True, text=True,
                          env={**os.environ, "OMP_NUM_THREADS": "1"})
    if done.returncode != 0:
        sys.exit(done.stderr)


@dataclass
class Measurement:
    """A data set whose values are the truth."""
    name: str
    observable: str
    invariant: bool
    bins: Array
    value: Array
    error: Array

    def write_replica(self, folder: Path, random: np.random.Generator) -> Config:
        axes = ["eta_lo", "eta_hi"] + (["pT_lo", "pT_hi"] if "pT" in self.observable else [])
        rows = np.c_[self.bins[:, :len(axes)], random.normal(self.value, self.error), self.error]
        path = folder / f"{self.name}.csv"
        np.savetxt(path, rows, delimiter=",", header=",".join(axes + ["value", "error"]), comments="")
        return {"name": self.name, "file": str(path), "observable": self.observable,
                "invariant": self.invariant}


def measurements_at(program: Path, truth: dict[str, float]) -> list[Measurement]:
    config = paper_config()
    collision = config["collisions"][0]
    collision["parameters"] = truth
    for entry in collision["data"]:
        entry["fit"] = False
    with tempfile.TemporaryDirectory() as folder:
        run(program, "solve", config, Path(folder) / "truth.h5")
        with h5py.File(Path(folder) / "truth.h5") as archive:
            return [Measurement(name, data.attrs["observable"], bool(data.attrs["invariant"]),
                                data["bins"][:], data["model"][:], data["error"][:])
                    for name, data in archive[f"{GROUP}/data"].items()]


def outcomes(fit: h5py.Group, name: str, truth: float) -> list[bool]:
    """One entry for each column of the table."""
    parameter, profile = fit["parameters"][name], fit["profiles"][name]
    covered = [lower <= truth <= upper for lower, upper in profile["intervals"]]
    return [*covered, abs(parameter[()] - truth) <= parameter.attrs["error"], profile["open"][0].any(),
            profile["gap"][0]]


def fit_replica(program: Path, measurements: list[Measurement], case: Case, seed: int) -> Array:
    random = np.random.default_rng(seed)
    config = paper_config()
    config.update(fit={"starts": 48, "seed": seed}, uncertainty={"profile": ["all"]}, output={"points": 2})
    config["collisions"][0]["parameters"]["cd"]["max"] = case.highest_cd
    with tempfile.TemporaryDirectory() as folder:
        config["collisions"][0]["data"] = [each.write_replica(Path(folder), random) for each in measurements]
        run(program, "fit", config, Path(folder) / "fit.h5")
        with h5py.File(Path(folder) / "fit.h5") as archive:
            return np.array([outcomes(archive[GROUP], *each) for each in case.truth.items()], float)


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--sets", type=int, default=1000, help="data sets for each case (default 1000)")
    parser.add_argument("--cases", choices=list(CASES), nargs="+", default=list(CASES))
    parser.add_argument("--jobs", type=int, default=len(os.sched_getaffinity(0)), help="fits at a time")
    arguments = parser.parse_args()
    for label in arguments.cases:
        truth = CASES[label].truth
        measurements = measurements_at(arguments.program, truth)
        with ThreadPoolExecutor(arguments.jobs) as pool:
            fit = partial(fit_replica, arguments.program, measurements, CASES[label])
            shares = np.mean(list(pool.map(fit, range(arguments.sets))), axis=0)
        print(f"Case '{label}', in % of {arguments.sets} data sets "
              f"(a coverage of 68.3 scatters by {100 * np.sqrt(0.683 * 0.317 / arguments.sets):.1f})")
        columns = ["profile 68", "profile 95", "Hessian 68", "one-sided", "with a gap"]
        print(f"{'parameter':<10}{'truth':>8}" + "".join(f"{column:>12}" for column in columns))
        for (name, value), row in zip(truth.items(), shares):
            print(f"{name:<10}{value:>8g}" + "".join(f"{100 * share:>12.1f}" for share in row), flush=True)


if __name__ == "__main__":
    main()
