"""The tables of configs/data/, as configs/paper.yaml and configs/stopping.yaml use them."""

import csv
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .quadrature import Array
from .yields import Bin

FOLDER = Path(__file__).resolve().parents[2] / "configs" / "data"


class Measurement(NamedTuple):
    bins: list[Bin]
    value: Array
    error: Array

    def residuals(self, model: Array) -> Array:
        return (self.value - model) / self.error


def read(name: str, eta: tuple[float, float] | None = None) -> Measurement:
    """`eta` is the range of a table that has no columns for it."""
    with open(FOLDER / f"{name}.csv", encoding="utf-8") as file:
        headings, *rows = csv.reader(line for line in file if not line.startswith("#"))
    table = dict(zip(headings, np.array(rows, float).T))

    def ranges(axis: str) -> list[tuple[float, float]]:
        return list(zip(table.pop(f"{axis}_lo", []), table.pop(f"{axis}_hi", [])))

    rapidities, pT = [eta] * len(rows) if eta else ranges("eta") or ranges("y"), ranges("pT")
    bins = [Bin(lo, hi, pT[row] if pT else None) for row, (lo, hi) in enumerate(rapidities)]
    value = table.pop("value")
    # The other columns are errors. They add in quadrature on each side, and the two sides are averaged.
    sides = [[table[key] for key in table if not key.endswith(other_side)] for other_side in "+-"]
    return Measurement(bins, value, np.linalg.norm(sides, axis=1).mean(0))


def _atlas() -> Measurement:
    """The table holds the invariant yield, over <T_AA> = 26.3/mb."""
    bins, value, error = read("atlas_2760")
    factor = 26.3 * 2 * np.pi * np.array([each.pT for each in bins]).mean(1)
    return Measurement(bins, factor * value, factor * error)


def lead(sqrt_s: float) -> list[Measurement]:
    """The data sets that the paper fits at 2760 or 5020 GeV."""
    alice = [read(f"alice_{sqrt_s:g}_eta"), read(f"alice_{sqrt_s:g}_pT", eta=(-0.8, 0.8))]
    return [*alice, _atlas()] if sqrt_s == 2760 else alice


def joined(parts: list[Measurement]) -> Measurement:
    bins, values, errors = zip(*parts)
    return Measurement(sum(bins, []), np.concatenate(values), np.concatenate(errors))
