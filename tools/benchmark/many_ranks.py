#!/usr/bin/python3
"""Measures what a batch costs the master, and simulates the starts of a fit on many ranks with that cost.

The simulation runs the program's own scheduler on the durations of real starts. It covers the stage of the
starts, not what rank 0 does alone before and after; scaling.py measures that.
First: tools/build.sh rapidiff benchmark_master_cost benchmark_master_simulation
"""

import tempfile
from pathlib import Path

import h5py

from baseline_model import Array
from paper_fit import GROUP, MPIRUN, Config, argument_parser, command_line, paper_config
from speed import Bench

RANKS = (64, 1024, 10_000)
MOST_STARTS = 10_000_000  # that a config may ask for


def start_durations(bench: Bench, solver: Config) -> tuple[Array, int]:
    """The seconds of real starts, shared out by their evaluations, and the numbers in a start's record."""
    config = paper_config()
    config["solver"] = solver
    config["fit"]["starts"] = 1000
    path = bench.folder / "fit.h5"
    usage, _ = bench.run(command_line(bench.program, "fit", config, path))
    with h5py.File(path) as archive:
        evaluations = archive[GROUP]["starts/evaluations"][:]
        seconds = archive["timings/tasks/start"][()] * min(1, usage["cpu"] / usage["wall"])
        return seconds * evaluations / evaluations.sum(), archive["tasks"].size // (8 * evaluations.size)


def serving_costs(bench: Bench, record_size: int) -> tuple[float, float]:
    """The seconds for each report and for each task in it, from one run of slow tasks and one of quick."""
    def serve(tasks: int, seconds: float) -> tuple[float, ...]:
        command = [*MPIRUN, "-n", "2", bench.program.with_name("benchmark_master_cost"),
                   bench.folder / "idle.h5", tasks, seconds, record_size]
        return min(tuple(map(float, bench.run(list(map(str, command)))[1].split())) for _ in range(3))

    slow, slow_reports, slow_tasks = serve(200, 0.01)
    quick, quick_reports, quick_tasks = serve(40_000, 1e-5)
    determinant = slow_reports * quick_tasks - quick_reports * slow_tasks
    return ((slow * quick_tasks - quick * slow_tasks) / determinant,
            max(0, (quick * slow_reports - slow * quick_reports) / determinant))


def efficiency(bench: Bench, ranks: int, starts: int, costs: tuple[float, float], durations: Array) -> float:
    numbers = " ".join(map(str, [ranks, starts, *costs, *durations]))
    return float(bench.run([str(bench.program.with_name("benchmark_master_simulation"))], numbers)[1])


def main() -> None:
    arguments = argument_parser(__doc__).parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(arguments.program, Path(folder), "wall")
        polynomial, record_size = start_durations(bench, {"method": "polynomial", "M": 25})
        elements, _ = start_durations(bench, {"method": "elements"})
        costs = serving_costs(bench, record_size)
        print(f"A batch costs the master {1e6 * costs[0]:.1f} us, and {1e6 * costs[1]:.2f} us a task.\n")
        print(f"{'efficiency':<22}{'ms a start':>11}{'starts a rank':>15}"
              + "".join(f"{f'{ranks} ranks':>13}" for ranks in RANKS))
        for name, durations, each in [("polynomial, M = 25", polynomial, 5000), ("elements", elements, 2000),
                                      ("elements, 100 times", 100 * elements, 100)]:
            shares = [efficiency(bench, ranks, min(each * ranks, MOST_STARTS), costs, durations)
                      for ranks in RANKS]
            print(f"{name:<22}{1e3 * durations.mean():>11.2f}{each:>15}"
                  + "".join(f"{share:>13.1%}" for share in shares), flush=True)


if __name__ == "__main__":
    main()
