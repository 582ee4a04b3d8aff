#!/usr/bin/python3
"""How a scan of the 2760 GeV fit scales: on two cores, with its points, and simulated on many ranks.

Each measured figure is that of whole processes, the archive included. It needs two idle cores.
First: tools/build.sh rapidiff benchmark_master_cost benchmark_master_scan
"""

import tempfile
from pathlib import Path

import h5py

from many_ranks import serving_costs, start_durations
from paper_fit import MPIRUN, Config, argument_parser, command_line, paper_config
from scaling import Usage
from speed import Bench

RANKS = (64, 256, 1024)


def config_of(points: int, starts: int) -> Config:
    config = paper_config()
    config["fit"]["starts"] = starts
    config["scan"] = {"parameters.Q0sq": {"from": 0.1, "to": 0.6, "count": points}}
    return config


def scan(bench: Bench, points: int, starts: int = 1, launcher: tuple[str, ...] = ()) -> Usage:
    path = bench.folder / "scan.h5"
    path.unlink(missing_ok=True)
    usage, _ = bench.run([*launcher, *command_line(bench.program, "scan", config_of(points, starts), path)])
    usage["kilobytes"] = path.stat().st_size / points / 1000
    return usage


def cpu_of_single_fits(bench: Bench) -> float:
    """Of the last scan's points, each from its own config, and so without the distributions."""
    with h5py.File(bench.folder / "scan.h5") as archive:
        values = archive["scan/coordinates"][:, 0]
    config = config_of(0, 1)
    del config["scan"]
    config["output"] = {"distributions": False}
    command = command_line(bench.program, "fit", config, bench.folder / "fit.h5")
    return sum(bench.run([*command, "--set", f"parameters.Q0sq={value}"])[0]["cpu"] for value in values)


def print_speed_up(bench: Bench) -> None:
    launchers = {"one core": ("taskset", "-c", "0"), "two threads": ("env", "OMP_NUM_THREADS=2"),
                 "two ranks": (*MPIRUN, "-n", "2")}
    # In turns, and the best of each, since the speed of a virtual machine drifts.
    rounds = [{name: scan(bench, 200, 1, launcher) for name, launcher in launchers.items()} for _ in range(5)]
    print(f"{'200 points of one start on':<28}{'seconds':>9}{'speed-up':>10}{'CPU s':>8}   in each round")
    alone = min(usages["one core"]["wall"] for usages in rounds)
    for name in launchers:
        best = min((usages[name] for usages in rounds), key=lambda usage: usage["wall"])
        each = " ".join(f"{usages['one core']['wall'] / usages[name]['wall']:.2f}" for usages in rounds)
        print(f"{name:<28}{best['wall']:>9.2f}{alone / best['wall']:>10.2f}{best['cpu']:>8.2f}   {each}")
    print(f"{'its fits one by one':<47}{cpu_of_single_fits(bench):>8.2f}", flush=True)


def print_growth(bench: Bench) -> None:
    print(f"\n{'on one core':<28}{'CPU s':>9}{'MB':>7}{'kB a point':>12}")
    for points, starts in [(100, 1), (1000, 1), (20, 64)]:
        usage = scan(bench, points, starts)
        name = f"{points} points, {starts} start{'s' * (starts > 1)}"
        print(f"{name:<28}{usage['cpu']:>9.2f}{usage['megabytes']:>7.0f}{usage['kilobytes']:>12.0f}")


def print_simulation(bench: Bench) -> None:
    costs = serving_costs(bench, start_durations(bench, {"method": "elements"})[1])
    config = config_of(0, 10_000)
    config["solver"] = {"method": "elements"}
    # A label changes no task, so the first point's tasks serve all.
    config["scan"] = {"collisions.PbPb2760.label": [f"point {n}" for n in range(100)]}
    path = bench.folder / "simulated.h5"
    config_path = command_line(bench.program, "scan", config, path)[2]
    usage, text = bench.run([str(bench.program.with_name("benchmark_master_scan")), config_path, str(path),
                             *map(str, costs + RANKS)])
    start, preparation, serial, archiving, alone, *shares = map(float, text.split())
    print(f"\n100 points of 10,000 converged starts, each of {1e3 * start:.2f} ms.\n"
          f"A rank prepares a point in {1e3 * preparation:.1f} ms.\n"
          f"A batch costs the master {1e6 * costs[0]:.0f} us, and {1e6 * costs[1]:.2f} us a task.\n"
          f"A point costs it {1e3 * serial:.0f} ms, and {1e3 * archiving:.0f} ms for the archive.\n"
          f"Checking and the final writing of {path.stat().st_size / 1e6:.0f} MB take {alone:.2f} s.\n"
          f"It needs {usage['megabytes']:.0f} MB, without the tasks' records.")
    for ranks, share in zip(RANKS, shares):
        print(f"{ranks:>5} ranks: {share:.1%} efficient")


def main() -> None:
    parts = {"speed-up": print_speed_up, "growth": print_growth, "simulation": print_simulation}
    parser = argument_parser(__doc__)
    parser.add_argument("--only", choices=list(parts))
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for name in [arguments.only] if arguments.only else parts:
            parts[name](Bench(arguments.program, Path(folder), "wall"))


if __name__ == "__main__":
    main()
