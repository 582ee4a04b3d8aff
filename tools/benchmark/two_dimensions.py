#!/usr/bin/python3
"""Times the general 2D solver beside SciPy's finite volumes at equal error, and two eigen-solvers.

The error is the largest relative one of the bins above 1e-6 of their spectrum's peak. Each method takes its
cheapest setting that meets the target. Solver times are CPU times on one core, the least of three.
"""

import argparse
import json
import os
import subprocess
import time
from collections.abc import Callable, Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np  # noqa: E402

import finite_volume  # noqa: E402
from finite_volume import Array, Point  # noqa: E402
from paper_fit import ROOT  # noqa: E402

Result = dict[str, Any]
POINT = Point()


def run(program: Path, mode: str) -> Result:
    parameters = [f"{name}={value}" for name, value in {"N": 1, **asdict(POINT)}.items()]
    bins = "\n".join(" ".join(map(str, row)) for row in finite_volume.bins())
    done = subprocess.run(["/usr/bin/time", "-f", "%M", str(program), mode, *parameters],
                          input=bins, text=True, capture_output=True, check=True,
                          env={**os.environ, "OMP_NUM_THREADS": "1"})
    return {**json.loads(done.stdout), "megabytes": int(done.stderr) / 1024}


def timed(solver: Callable[[Point, int], Array], parts: int) -> Result:
    seconds: list[float] = []
    while len(seconds) < 3 and sum(seconds) < 2:
        began = time.process_time()
        yields = solver(POINT, parts)
        seconds.append(time.process_time() - began)
    return {"solve": min(seconds), "yields": yields}


def error_of(yields: Array, reference: Array) -> float:
    spectra = reference.reshape(finite_volume.BINNED_H, -1)
    faint = (spectra <= 1e-6 * spectra.max(0)).ravel()  # false at a NaN, which must reach the maximum
    return float(abs(yields / reference - 1)[~faint | np.isnan(yields)].max())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--program", type=Path, default=ROOT / "build" / "benchmark_plane")
    parser.add_argument("--target", type=float, default=1e-4, help="relative error of the bins; default 1e-4")
    arguments = parser.parse_args()
    program, target = arguments.program, arguments.target
    if not program.exists():
        parser.error(f"{program} is missing; build the target benchmark_plane")
    reference = finite_volume.extrapolated_yields(POINT, 32)

    def cheapest(settings: Iterable[Any], solve: Callable[[Any], Result]) -> Result:
        """Falls back on the last setting, whose error is then printed as it is."""
        for setting in settings:
            result = solve(setting)
            result.update(setting=setting, error=error_of(np.array(result["yields"]), reference))
            if result["error"] <= target:
                break
        return result

    ours = cheapest([1e-2, 1e-3, 1e-4, 1e-5, 1e-6], lambda tolerance: run(program, str(tolerance)))
    default = cheapest([1e-6], lambda tolerance: run(program, str(tolerance)))
    enough = int(np.ceil(8 * np.sqrt(error_of(finite_volume.yields(POINT, 8), reference) / target)))
    plain = cheapest(range(min(enough, 44), 45), lambda n: timed(finite_volume.yields, n))
    richardson = cheapest(range(2, 22, 2), lambda n: timed(finite_volume.extrapolated_yields, n))

    print(POINT)
    print(f"{'':36}{'setting':>8}{'error':>10}{'seconds':>10}{'/ ours':>9}{'/ ours with mesh':>18}")
    for name, result in [("rapidiff", ours), ("rapidiff, default tolerance", default),
                         ("finite volumes", plain), ("finite volumes with extrapolation", richardson)]:
        seconds = result["solve"]
        print(f"{name:36}{result['setting']:8g}{result['error']:10.1e}{seconds:10.4f}", end="")
        if "with_mesh" in result:
            print(f"   {result['with_mesh']:.3f} s with the search for a mesh, {result['megabytes']:.0f} MB")
        else:
            print(f"{seconds / ours['solve']:9.1f}{seconds / ours['with_mesh']:18.1f}")
    print(f"\n{'rows':>6}{'our eigen-solver, ms':>22}{'Eigen, ms':>12}{'Eigen / ours':>14}")
    for size in run(program, "eigen")["sizes"]:
        own, theirs = 1e3 * size["ours"], 1e3 * size["eigen"]
        print(f"{size['rows']:6}{own:22.3f}{theirs:12.3f}{theirs / own:14.2f}")


if __name__ == "__main__":
    main()
