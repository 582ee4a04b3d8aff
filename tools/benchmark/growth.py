#!/usr/bin/python3
"""How a fit's time and memory grow with its bins and its collisions, on one core.

Each job is the 2760 GeV fit of configs/paper.yaml, with ten times the bins, or as 2 and as 20 collisions.
The finer bins hold the fitted model with seeded noise. Linear growth gives a ratio of at most 10.
"""

import copy
import os
import subprocess
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import h5py
import numpy as np

from paper_fit import GROUP, Config, argument_parser, command_line, paper_config

FACTOR = 10
USUAL_COLLISIONS = 2


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def run(program: Path, config: Config, archive: Path) -> Cost:
    """The CPU time and peak memory of a whole fit. A child of Python would inherit Python's peak."""
    done = subprocess.run(["/usr/bin/time", "-f", "%U %S %M", *command_line(program, "fit", config, archive)],
                          env={**os.environ, "OMP_NUM_THREADS": "1"}, text=True, capture_output=True)
    if done.returncode != 0:
        raise SystemExit(f"the fit failed:\n{done.stderr}")
    user, system, kilobytes = map(float, done.stderr.split()[-3:])
    return Cost(user + system, kilobytes / 1024)


def write_table(entry: dict[str, Any], bins: np.ndarray, values: np.ndarray, errors: np.ndarray) -> None:
    columns = 2 if entry["observable"] == "dN/deta" else 4
    header = ",".join(["eta_lo", "eta_hi", "pT_lo", "pT_hi"][:columns] + ["value", "error"])
    rows = np.c_[bins[:, :columns], values, errors]
    np.savetxt(entry["file"], rows, delimiter=",", header=header, comments="")


def with_finer_bins(program: Path, config: Config, fit: Path) -> Config:
    """Splits each bin of the fit, in pT for a spectrum in pT and else in eta."""
    finer = copy.deepcopy(config)
    entries = finer["collisions"][0]["data"]
    bins, errors = {}, {}
    with h5py.File(fit) as results:
        for entry in entries:
            name = entry["name"]
            coarse = results[f"{GROUP}/data/{name}"]
            low = 0 if entry["observable"] == "dN/deta" else 2
            edges = np.linspace(coarse["bins"][:, low], coarse["bins"][:, low + 1], FACTOR + 1, axis=1)
            bins[name] = np.repeat(coarse["bins"][:], FACTOR, axis=0)
            bins[name][:, low], bins[name][:, low + 1] = edges[:, :-1].ravel(), edges[:, 1:].ravel()
            errors[name] = np.repeat(coarse["error"][:], FACTOR) * np.sqrt(FACTOR)
            entry.update(file=str(fit.with_name(f"{name}.csv")), scale=1)
            write_table(entry, bins[name], errors[name], errors[name])
    truth = fit.with_name("truth.h5")
    subprocess.run([*command_line(program, "solve", finer, truth), "--from", str(fit)], check=True,
                   capture_output=True)
    noise = np.random.default_rng(1)
    with h5py.File(truth) as results:
        for entry in entries:
            name = entry["name"]
            values = noise.normal(results[f"{GROUP}/data/{name}/model"][:], errors[name])
            write_table(entry, bins[name], values, errors[name])
    return finer


def with_copies(config: Config, count: int, joint: bool) -> Config:
    """In a joint fit the copies share all parameters but N."""
    many = copy.deepcopy(config)
    collision = many["collisions"][0]
    if joint:
        many["parameters"].update(collision["parameters"])
        collision["parameters"] = {"N": many["parameters"].pop("N")}
    many["collisions"] = [{**collision, "name": f"copy{number}"} for number in range(count)]
    return many


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--starts", type=int, default=200, help="default 200")
    arguments = parser.parse_args()
    program, config = arguments.program, paper_config()
    config["fit"]["starts"] = arguments.starts
    print(f"{'ten times the':<26}{'seconds':>16}{'ratio':>7}{'MB':>14}{'ratio':>7}")
    with tempfile.TemporaryDirectory() as folder:
        archive = Path(folder) / "fit.h5"

        def compare(label: str, usual: Cost, larger: Config) -> None:
            large = run(program, larger, archive)
            time, memory = large.seconds / usual.seconds, large.megabytes / usual.megabytes
            print(f"{label:<26}{usual.seconds:>7.2f} -> {large.seconds:>5.2f}{time:>7.1f}"
                  f"{usual.megabytes:>6.0f} -> {large.megabytes:>4.0f}{memory:>7.1f}")

        compare("bins", run(program, config, archive), with_finer_bins(program, config, archive))
        for label, joint in ("separate collisions", False), ("collisions of a joint fit", True):
            usual = run(program, with_copies(config, USUAL_COLLISIONS, joint), archive)
            compare(label, usual, with_copies(config, FACTOR * USUAL_COLLISIONS, joint))


if __name__ == "__main__":
    main()
