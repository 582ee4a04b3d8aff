#!/usr/bin/python3
"""Times job.chi2 for the 2760 GeV fit on one core, beside the program's own chi2 and the NumPy baseline's.

The program's time is that of its Nelder-Mead starts over their evaluations, none of which has a Jacobian.
The module is the one in python/ beside the program. Each time is the best of several rounds.
"""

import os
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")  # the libraries read these as they load

import h5py  # noqa: E402
import numpy as np  # noqa: E402

from baseline import Objective  # noqa: E402
from baseline_model import Array  # noqa: E402
from paper_fit import GROUP, Config, argument_parser, command_line, paper_config  # noqa: E402

ROUNDS, POINTS, BASELINE_POINTS = 5, 3000, 200


def program_seconds(program: Path, config: Config) -> float:
    config = {**config, "fit": {"starts": 10, "method": "nelder-mead"}}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "fit.h5"
        subprocess.run(command_line(program, "fit", config, path), check=True, capture_output=True)
        with h5py.File(path) as archive:
            return float(archive["timings/tasks/start"][()] / archive[GROUP]["starts/evaluations"][:].sum())


def seconds_each(chi2: Callable[[Array], float], points: Array) -> float:
    began = time.perf_counter()
    for x in points:
        chi2(x)
    return (time.perf_counter() - began) / len(points)


def point_sets(job: Any) -> dict[str, Array]:
    """In the first and the last, no point shares a parameter with the one before, so no table is reused."""
    from iminuit import Minuit
    random, fit = np.random.default_rng(1), job.fit(progress=False)
    near = random.multivariate_normal(job.point(fit), fit.covariance(job.names), POINTS)
    near[:, job.names.index("PbPb2760.alpha")] += random.uniform(0, 0.1, POINTS)
    low, high = job.bounds.T
    visited: list[Array] = []

    def recording(x: Array) -> float:
        visited.append(x.copy())
        return float(job.chi2(x))

    while len(visited) < POINTS:
        minuit = Minuit(recording, random.uniform(low, high))
        minuit.errordef, minuit.limits = Minuit.LEAST_SQUARES, job.bounds
        minuit.migrad()
    return {"within the errors of the fit": near, "MIGRAD's, from random starts": np.array(visited),
            "anywhere within the bounds": random.uniform(low, high, (POINTS, len(job.names)))}


def resident_megabytes() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20


def print_memory(job: Any, points: Array, calls: int) -> None:
    random = np.random.default_rng(2)
    seconds_each(job.chi2, points)
    before = resident_megabytes()
    for _ in range(calls // 1000):
        mixed: Any = random.uniform(size=(1000, 1))
        seconds_each(job.chi2, mixed * points[:1000] + (1 - mixed) * points[-1000:])
    print(f"\nresident memory: {before:.1f} MB before {calls} calls at new points, "
          f"{resident_megabytes():.1f} MB after")


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--calls", type=int, default=1_000_000, help="of the memory test (default a million)")
    arguments = parser.parse_args()
    sys.path.insert(0, str(arguments.program.parent / "python"))
    import rapidiff
    warnings.simplefilter("ignore", rapidiff.RapidiffWarning)
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    job, baseline = rapidiff.Job(paper_config()), Objective()
    sets = point_sets(job)
    rounds = [[program_seconds(arguments.program, paper_config()),
               *(seconds for points in sets.values() for seconds in (
                   seconds_each(job.chi2, points), seconds_each(baseline.chi2, points[:BASELINE_POINTS])))]
              for _ in range(ROUNDS)]
    program, *others = np.min(rounds, axis=0)
    print(f"inside the program: {1e6 * program:.1f} us\n\n"
          f"{'points':<32}{'job.chi2, us':>13}{'over program':>14}{'baseline, us':>14}{'over job.chi2':>15}")
    for name, ours, theirs in zip(sets, others[::2], others[1::2]):
        print(f"{name:<32}{1e6 * ours:>13.1f}{ours / program:>14.2f}"
              f"{1e6 * theirs:>14.0f}{theirs / ours:>15.1f}")
    near = next(iter(sets.values()))
    print_memory(job, near, arguments.calls)
    converged = {**paper_config(), "solver": {"method": "elements"}}
    chi2 = rapidiff.Job(converged).chi2
    ours, program = np.min([(seconds_each(chi2, near[:500]), program_seconds(arguments.program, converged))
                            for _ in range(ROUNDS)], axis=0)
    print(f"with elements, within the errors: {1e6 * ours:.0f} us, {ours / program:.1f} times the program's")


if __name__ == "__main__":
    main()
