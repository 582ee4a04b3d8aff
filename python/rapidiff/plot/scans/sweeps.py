"""The lines through a grid along one key, each of which becomes a curve."""

from dataclasses import dataclass

import numpy as np
from matplotlib.lines import Line2D

from .. import labels, style
from ..archive import Array
from ..estimates import look_of
from ..sheet import Sheet
from .axis import KeyAxis
from .scan import Scan

MOST_BARS = 60  # more points become a line with a band
MOST_SWEEPS = 6  # in one panel


@dataclass(frozen=True, eq=False)
class Sweep:
    scan: Scan
    points: Array  # in the order of x
    x: Array
    label: str
    look: style.Style

    def minima(self) -> tuple[Array, Array, Array]:
        """Its other minima: their rows in /scan/minima, their x, and how far their χ² is above the best."""
        group = self.scan.group.find("minima")
        if group is None:
            return np.empty(0, int), np.empty(0), np.empty(0)
        x = np.full(self.scan.size, np.nan)
        x[self.points] = self.x
        owners = group.array("point").astype(int)
        rows = np.flatnonzero(np.isfinite(x[owners]))
        return rows, x[owners[rows]], group.array("chi2")[rows] - self.scan.chi2[owners[rows]]

    @property
    def converged(self) -> list[int]:
        """The indices of the converged fits that its points refer to."""
        if not self.scan.convergence:
            return []
        return [int(k) for k in np.unique(self.scan.convergence.array("reference")[self.points]) if k >= 0]


def _lines(scan: Scan, others: list[str], most: int) -> list[list[int]]:
    """All, if they are few. Else a few at even steps of one other key, or the one through the best point."""
    lines: dict[tuple[str, ...], list[int]] = {}
    for point in range(scan.size):
        lines.setdefault(tuple(scan.texts[key][point] for key in others), []).append(point)
    found = list(lines.values())
    if len(found) <= most:
        return found
    best = next(k for k, line in enumerate(found) if scan.best in line)
    steps = np.linspace(0, len(found) - 1, most if len(others) == 1 else 1).round().astype(int)
    steps[np.argmin(np.abs(steps - best))] = best
    return [found[k] for k in steps]


def sweeps_along(axis: KeyAxis, scans: list[Scan]) -> list[Sweep]:
    others = [key for key in scans[0].keys
              if key != axis.key and len({text for scan in scans for text in scan.texts[key]}) > 1]
    lines = [(scan, np.array(line)) for scan in scans
             for line in _lines(scan, others, max(MOST_SWEEPS // len(scans), 1))]
    sweeps = []
    for k, (scan, points) in enumerate(lines):
        points = points[np.argsort(axis.indices(scan, points))]
        offset = 0 if axis.is_numeric else 0.6 * ((k + 0.5) / len(lines) - 0.5)
        parts = [scan.run.label] * (len(scans) > 1) + [scan.describe(points[0], [key]) for key in others]
        label = ", ".join(labels.verbatim(part, 48) for part in parts)
        look = look_of(k)
        if not axis.is_numeric:
            look["linestyle"] = "none"
        elif len(points) > MOST_BARS:
            look["marker"] = ""
        sweeps.append(Sweep(scan, points, axis.places(scan, points) + offset, label, look))
    return sweeps


def key_sweeps(sheet: Sheet, sweeps: list[Sweep]) -> None:
    for sweep in sweeps:
        sheet.key(Line2D([], [], linewidth=1, **sweep.look), sweep.label or "best fit", sweep)
