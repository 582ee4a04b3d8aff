#!/usr/bin/python3
"""How the 2760 GeV fit scales: with two threads or ranks, with more starts, and down to one start.

Each figure is that of whole processes, mpirun and the archive included. It needs two idle cores.
growth.py has the bins and the collisions.
"""

import math
import tempfile
from pathlib import Path

import h5py

from paper_fit import MPIRUN, Config, argument_parser, command_line, paper_config
from speed import Bench

Usage = dict[str, float]


def fit(bench: Bench, config: Config, starts: int, launcher: tuple[str, ...] = ()) -> Usage:
    config["fit"]["starts"] = starts
    path = bench.folder / "fit.h5"
    usage, _ = bench.run([*launcher, *command_line(bench.program, "fit", config, path)])
    with h5py.File(path) as archive:
        usage["tasks"] = archive["timings/tasks/start"][()]
    return usage


def cheapest_fit() -> Config:
    """One linear parameter and a few bins, so that little is left of a start but its bookkeeping."""
    config = paper_config()
    collision = config["collisions"][0]
    collision["parameters"].update(D_dt=1, alpha=0, T_hat=0.5, b=9, cd=0.3)
    collision["data"] = [{**collision["data"][0], "eta": [0, 1]}]
    config["model"] = {"species": [{"name": "pion", "mass": 0.1396, "fraction": 1}]}
    config["solver"]["M"] = 10
    return config


def print_speed_up(bench: Bench, starts: int) -> None:
    print(f"{f'{starts} starts on':<28}{'seconds':>9}{'speed-up':>10}{'MB a rank':>11}")
    alone = math.nan
    for name, launcher in [("one core", ()), ("two threads", ("env", "OMP_NUM_THREADS=2")),
                           ("two ranks", (*MPIRUN, "-n", "2"))]:
        usage = fit(bench, paper_config(), starts, launcher)
        alone = alone if launcher else usage["wall"]
        print(f"{name:<28}{usage['wall']:>9.2f}{alone / usage['wall']:>10.2f}{usage['megabytes']:>11.0f}",
              flush=True)


def print_growth(bench: Bench) -> None:
    def print_row(name: str, usage: Usage, base: Usage) -> None:
        ratios = "".join(f"{usage[key] / base[key]:>13.2f}" for key in ("cpu", "megabytes"))
        print(f"{name:<28}{usage['cpu']:>9.2f}{usage['megabytes']:>7.0f}{ratios}", flush=True)

    print(f"\n{'on one core':<28}{'CPU s':>9}{'MB':>7}{'time ratio':>13}{'MB ratio':>13}")
    usual = fit(bench, paper_config(), 1000)
    print_row("1000 starts", usual, usual)
    print_row("10,000 starts", fit(bench, paper_config(), 10_000), usual)

    fewer, million = (fit(bench, cheapest_fit(), starts) for starts in (100_000, 1_000_000))
    print_row("100,000 trivial starts", fewer, fewer)
    print_row("1,000,000 trivial starts", million, fewer)
    print(f"Outside its task a start takes {million['wall'] - million['tasks']:.1f} us and "
          f"{(million['megabytes'] - fewer['megabytes']) * 2**20 / 900_000:.0f} bytes.")


def print_fixed_costs(bench: Bench) -> None:
    loading = min(bench.run([str(bench.program), "--version"])[0]["wall"] for _ in range(5))
    one_start = min(fit(bench, paper_config(), 1)["wall"] for _ in range(3))
    print(f"\nLoading takes {1e3 * loading:.0f} ms, and a fit of one start {1e3 * one_start:.0f} ms.")


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--starts", type=int, default=40_000, help="of the long fit (default 40000)")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(arguments.program, Path(folder), "wall")
        print_speed_up(bench, arguments.starts)
        print_growth(bench)
        print_fixed_costs(bench)


if __name__ == "__main__":
    main()
