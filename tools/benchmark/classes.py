#!/usr/bin/python3
"""How a fit's time and memory grow with its centrality classes, on one core.

The classes repeat ALICE's ten tables of dN/deta at 5.02 TeV. Each has its own N; they share D_dt and alpha,
and 80 % of the variance of their systematic error. An evaluation is that of the residuals and their Jacobian,
with the minimiser's step. Each figure is followed by its ratio to that of 10 classes.
"""

import tempfile
from pathlib import Path

import h5py

from growth import run
from paper_fit import ROOT, Config, argument_parser

COUNTS = (10, 30, 100)
TABLES = 10


def config_with(count: int, starts: int) -> Config:
    data = {"name": "eta", "file": str(ROOT / "configs" / "data" / "alice_5020_eta_classes.csv"),
            "table": [1 + number % TABLES for number in range(count)], "observable": "dN/deta",
            "correlated": {"sys": 0.8}, "common": True}
    parameters = {"N": {"min": 50, "max": 40000, "each": True}, "D_dt": {"min": 0.05, "max": 5},
                  "alpha": {"min": -1, "max": 2}, "Q0sq": 0.33, "T_hat": 0.5, "b": 9.4, "cd": 0.3}
    return {"solver": {"method": "polynomial", "M": 25}, "fit": {"starts": starts},
            "collisions": [{"name": "PbPb", "sqrt_s": 5020, "A": 208, "parameters": parameters,
                            "data": [data], "classes": [f"c{number}" for number in range(count)]}]}


def measure(program: Path, config: Config, archive: Path) -> dict[str, float]:
    cost = run(program, config, archive)
    with h5py.File(archive) as results:
        evaluations = results["joint/starts/evaluations"][:]
        return {"ms per evaluation": 1e3 * results["timings/tasks/start"][()] / evaluations.sum(),
                "evaluations per start": evaluations.mean(),
                "ms for the Hessian": 1e3 * results["timings/tasks/hessian"][()],
                "s for the whole fit": cost.seconds,
                "peak memory in MB": cost.megabytes}


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--starts", type=int, default=20, help="default 20")
    parser.add_argument("--repeats", type=int, default=3, help="the least of these counts; default 3")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        rounds = [[measure(arguments.program, config_with(count, arguments.starts), Path(folder) / "fit.h5")
                   for count in COUNTS] for _ in range(arguments.repeats)]
    columns = [{label: min(each[label] for each in runs) for label in runs[0]} for runs in zip(*rounds)]
    print(f"{'classes':<22}" + "".join(f"{count:>10}{'':7}" for count in COUNTS).rstrip())
    for label, first in columns[0].items():
        cells = [f"{each[label]:>10.4g} ({each[label] / first:4.1f})" for each in columns]
        print(f"{label:<22}" + "".join(cells))


if __name__ == "__main__":
    main()
