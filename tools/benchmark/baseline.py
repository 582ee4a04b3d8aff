"""Fits the 2760 GeV data with the NumPy model, by SciPy or iminuit.

usage: baseline.py METHOD < STARTS     STARTS is a JSON list of points; prints the ends and the time as JSON
"""

import json
import sys
import time
from typing import Any, Callable

import numpy as np
from scipy import optimize

from baseline_model import Array, Bin, Collision, Model
from paper_fit import paper_config

NAMES = ["N", "D_dt", "alpha", "T_hat", "b", "cd"]


def read_data_set(entry: dict[str, Any]) -> tuple[list[Bin], Array, Array]:
    """The bins, values and errors of one of the ready tables, as plain yields."""
    with open(entry["file"]) as file:
        table: Any = np.genfromtxt([line for line in file if line[0] != "#"], delimiter=",", names=True)
    columns = table.dtype.names or ()
    bins = [Bin((row["eta_lo"], row["eta_hi"]) if "eta_lo" in columns else entry["eta"],
                (row["pT_lo"], row["pT_hi"]) if "pT_lo" in columns else None) for row in table]
    error = table["error"] if "error" in columns else np.hypot(table["stat"], table["sys"])
    factor = entry.get("scale", 1)
    if entry.get("invariant"):
        factor = factor * np.pi * (table["pT_lo"] + table["pT_hi"])
    return bins, factor * table["value"], factor * error


class Objective:
    def __init__(self) -> None:
        config = paper_config()
        collision = config["collisions"][0]
        bins, values, errors = zip(*map(read_data_set, collision["data"]))
        self.value, self.error = np.concatenate(values), np.concatenate(errors)
        self.model = Model(Collision(collision["sqrt_s"], collision["A"], config["parameters"]["Q0sq"]),
                           sum(bins, []), config["solver"]["M"])
        self.lower, self.upper = (np.array([collision["parameters"][name][side] for name in NAMES], float)
                                  for side in ("min", "max"))
        self.evaluations = 0

    def residuals(self, x: Array) -> Array:
        self.evaluations += 1
        return (self.value - self.model(x)) / self.error

    def chi2(self, x: Array) -> float:
        residuals = self.residuals(x)
        return float(residuals @ residuals)

    def minuit(self, start: Array) -> Any:
        from iminuit import Minuit  # imported here, so that the other methods' memory leaves it out
        minuit = Minuit(self.chi2, start, name=NAMES)
        minuit.errordef = Minuit.LEAST_SQUARES
        minuit.limits = list(zip(self.lower, self.upper))
        return minuit


def least_squares(objective: Objective, start: Array) -> float:
    bounds = (objective.lower, objective.upper)
    return 2 * optimize.least_squares(objective.residuals, start, bounds=bounds, x_scale="jac").cost


def migrad(objective: Objective, start: Array) -> float:
    return objective.minuit(start).migrad().fval


def nelder_mead(objective: Objective, start: Array) -> float:
    """In units of the ranges, since SciPy has one tolerance for all parameters."""
    unit = objective.upper - objective.lower
    bounds = optimize.Bounds(objective.lower / unit, objective.upper / unit)
    return optimize.minimize(lambda u: objective.chi2(u * unit), start / unit, method="Nelder-Mead",
                             bounds=bounds, options={"maxfev": 6000, "adaptive": True}).fun


METHODS: dict[str, Callable[[Objective, Array], float]] = {
    "least-squares": least_squares, "iminuit": migrad, "nelder-mead": nelder_mead}


def main() -> None:
    if len(sys.argv) != 2 or sys.argv[1] not in METHODS:
        sys.exit(f"{__doc__}METHOD is one of {', '.join(METHODS)}")
    method, starts, objective = METHODS[sys.argv[1]], np.array(json.load(sys.stdin)), Objective()
    method(objective, starts[0])  # imports and first calls stay off the clock
    objective.evaluations = 0
    wall, cpu = time.perf_counter(), time.process_time()
    chi2 = [method(objective, start) for start in starts]
    json.dump({"wall": time.perf_counter() - wall, "cpu": time.process_time() - cpu, "chi2": chi2,
               "evaluations": objective.evaluations}, sys.stdout)


if __name__ == "__main__":
    main()
