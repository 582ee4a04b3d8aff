#!/usr/bin/python3
"""Times the 2760 GeV multi-start fit on one core: rapidiff beside the NumPy/SciPy baseline.

All methods take their starts from one list. rapidiff's time is that of its whole process, archive included.
The baseline's leaves out Python's start-up and the model's set-up.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from baseline_model import Array
from paper_fit import GROUP, Config, argument_parser, command_line, paper_config

SAME_MINIMUM = 0.03


@dataclass
class Timing:
    seconds: float
    megabytes: float
    evaluations: float
    chi2: Array  # at the end of each start
    minima: Array  # the two lowest of that model


@dataclass
class Bench:
    program: Path
    folder: Path
    clock: str

    def run(self, command: list[str], text: str = "") -> tuple[dict[str, float], str]:
        """The time and peak memory of a process, and what it printed."""
        # A child of Python would inherit Python's peak memory, so GNU time stands in between.
        usage = self.folder / "usage"
        began = time.perf_counter()
        done = subprocess.run(["/usr/bin/time", "-f", "%U %S %M", "-o", str(usage), *command], input=text,
                              env={**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
                              text=True, capture_output=True)
        wall = time.perf_counter() - began
        if done.returncode != 0:
            sys.exit(f"{' '.join(command)} failed:\n{done.stderr}")
        user, system, kilobytes = map(float, usage.read_text().split())
        return {"wall": wall, "cpu": user + system, "megabytes": kilobytes / 1024}, done.stdout

    def rapidiff(self, starts: int, method: str, solver: Config | None = None) -> tuple[Timing, Array]:
        config = paper_config()
        config["fit"].update(starts=starts, method=method)
        config["solver"] = solver or config["solver"]
        usage, _ = self.run(command_line(self.program, "fit", config, self.folder / "fit.h5"))
        with h5py.File(self.folder / "fit.h5") as archive:
            fit = archive[GROUP]
            return Timing(usage[self.clock], usage["megabytes"], fit["starts/evaluations"][:].sum(),
                          fit["starts/chi2"][:], fit["minima/chi2"][:2]), fit["starts/initial"][:]

    def baseline(self, starts: Array, method: str, minima: Array) -> Timing:
        script = str(Path(__file__).with_name("baseline.py"))
        usage, printed = self.run([sys.executable, "-B", script, method], json.dumps(starts.tolist()))
        ends: dict[str, Any] = json.loads(printed)
        return Timing(ends[self.clock], usage["megabytes"], ends["evaluations"], np.array(ends["chi2"]),
                      minima)


def print_row(name: str, timing: Timing, reference: Timing) -> None:
    starts = timing.chi2.size
    speed = (reference.seconds / reference.chi2.size) / (timing.seconds / starts)
    near = np.abs(timing.chi2[:, None] - timing.minima) <= SAME_MINIMUM
    print(f"{name:<36}{starts:>7}{1e3 * timing.seconds / starts:>12.3f}{speed:>8.2f}"
          f"{timing.evaluations / starts:>13.1f}{timing.megabytes:>9.0f}{100 * near[:, 0].mean():>8.1f}"
          f"{100 * near.any(1).mean():>10.1f}{timing.chi2.min():>13.4f}", flush=True)


def print_instruction_sets(bench: Bench) -> None:
    flags = Path("/proc/cpuinfo").read_text().split()
    needs = {"avx512": "avx512vl", "avx2": "avx2", "portable": "sse2"}
    levels = [level for level, flag in needs.items() if flag in flags]

    def seconds_at(level: str) -> float:
        os.environ["RAPIDIFF_SIMD"] = level
        return bench.rapidiff(1000, "least-squares")[0].seconds

    seconds = np.min([[seconds_at(level) for level in levels] for _ in range(3)], axis=0)
    print("\nThe first row's time with each RAPIDIFF_SIMD: "
          + ", ".join(f"{level} {ratio:.2f}" for level, ratio in zip(levels, seconds / seconds[0])))


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--clock", choices=["wall", "cpu"], default="wall", help="cpu suits a busy machine")
    parser.add_argument("--baseline-starts", type=int, default=200, choices=range(10, 1001), metavar="N",
                        help="for least squares (default 200); the slower methods get a fifth and a tenth")
    arguments = parser.parse_args()
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    count = arguments.baseline_starts

    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(arguments.program, Path(folder), arguments.clock)
        bench.rapidiff(1, "least-squares")  # brings the program's files into memory
        ours, starts = bench.rapidiff(1000, "least-squares")
        reference = bench.baseline(starts[:count], "least-squares", ours.minima)
        print(f"{'':<36}{'starts':>7}{'ms a start':>12}{'speed':>8}{'evaluations':>13}{'peak MB':>9}"
              f"{'best %':>8}{'either %':>10}{'lowest chi2':>13}")
        print_row("rapidiff, polynomial", ours, reference)
        converged, _ = bench.rapidiff(1000, "least-squares", {"method": "elements"})
        print_row("rapidiff, elements (converged)", converged, reference)
        simplex, _ = bench.rapidiff(200, "nelder-mead")
        simplex.minima = ours.minima
        print_row("rapidiff, polynomial, Nelder-Mead", simplex, reference)
        print_row("baseline, SciPy least_squares", reference, reference)
        print_row("baseline, iminuit", bench.baseline(starts[:count // 5], "iminuit", ours.minima), reference)
        print_row("baseline, SciPy Nelder-Mead",
                  bench.baseline(starts[:count // 10], "nelder-mead", ours.minima), reference)
        print_instruction_sets(bench)
    print(f"\nspeed: against SciPy least_squares, by {arguments.clock} time. "
          "An evaluation in rapidiff's least squares includes the Jacobian.\n"
          f"best, either: starts that end within {SAME_MINIMUM} of the best minimum, or of either: "
          f"chi2 = {ours.minima.round(3)}, converged {converged.minima.round(3)}.")


if __name__ == "__main__":
    main()
