"""χ² and the parameters over two scanned keys, with a cell for each point."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize, SymLogNorm
from matplotlib.ticker import NullLocator

from .. import scales, style
from ..archive import Array
from ..sheet import GAP_Y, NARROW, Sheet
from .axis import KeyAxis
from .curves import FAILED, MARKS
from .scan import Scan

GAP_X = 1.4  # leaves room for a colour bar
CELL_FOR_TEXT = 0.36, 0.2  # the least width and height, in inches
ON_COLOUR = {"linestyle": "none", "markerfacecolor": "white", "markeredgecolor": style.BLACK,
             "markeredgewidth": 0.5}


@dataclass(frozen=True)
class Plane:
    scan: Scan
    across: KeyAxis
    up: KeyAxis

    @property
    def held(self) -> list[str]:
        """The further keys. They have the values of the point with the lowest χ²."""
        return [key for key in self.scan.keys
                if key not in (self.across.key, self.up.key) and len(set(self.scan.texts[key])) > 1]

    @property
    def points(self) -> Array:
        inside = np.ones(self.scan.size, bool)
        for key in self.held:
            inside &= self.scan.texts[key] == self.scan.texts[key][self.scan.best]
        return np.flatnonzero(inside)

    def cells(self, points: Array) -> tuple[Array, Array]:
        return self.across.indices(self.scan, points), self.up.indices(self.scan, points)

    def mark(self, sheet: Sheet, axes: Axes, points: Array, label: str, **look: Any) -> None:
        """The marker shrinks with the cells."""
        if points.size:
            box = scales.inches(axes)
            size = 72 * min(box.width / len(self.across), box.height / len(self.up))
            sheet.curve(axes, *self.cells(points), label,
                        **(ON_COLOUR | look | {"markersize": np.clip(0.8 * size, 2.5, look["markersize"])}))

    def paint(self, sheet: Sheet, axes: Axes, values: Array, norm: Normalize, label: str) -> Any:
        """`values` has an entry for each of its points. Returns the colour bar."""
        points, image = self.points, np.full((len(self.up), len(self.across)), np.nan)
        image[self.cells(points)[::-1]] = values
        painted = axes.imshow(image, "viridis", norm, aspect="auto", origin="lower", interpolation="nearest")
        axes.set(xlim=axes.get_xlim(), ylim=axes.get_ylim(), facecolor=style.PALE)
        axes.tick_params(direction="out", top=False, right=False, pad=2)
        self.across.dress_cells(sheet, axes.xaxis)
        self.up.dress_cells(sheet, axes.yaxis)
        self.mark(sheet, axes, points[self.scan.failed[points]], FAILED, **MARKS[FAILED],
                  markerfacecolor=style.VERMILION)
        return sheet.colour_bar(axes, painted, label)


def _write_cells(axes: Axes, plane: Plane, values: Array, norm: Normalize) -> None:
    for x, y, value in zip(*plane.cells(plane.points), values):
        if np.isfinite(value):
            text = f"{value:.1f}" if value < 100 else f"{value:.0f}" if value < 1e4 else f"{value:.0e}"
            axes.text(x, y, text, ha="center", va="center", fontsize=7,
                      color="white" if norm(value) < 0.6 else style.BLACK)


def draw_chi2(plane: Plane, sheet: Sheet) -> None:
    scan, axes = plane.scan, sheet.panel()
    rise = scan.chi2[plane.points] - scan.chi2[scan.best]
    top = max(np.nanmax(rise), 1e-3)
    norm = SymLogNorm(1, 0.6, 0, top) if top > 20 else Normalize(0, top)
    bar = plane.paint(sheet, axes, rise, norm, rf"$\chi^2$ − {scan.chi2[scan.best]:.2f}")
    if top > 20:
        decades = int(np.log10(top)) + 1
        bar.set_ticks([0, *10.0 ** np.arange(0, decades, 1 + decades // 7)])
        bar.ax.yaxis.set(major_formatter=scales.DecadeLabels(), minor_locator=NullLocator())
    box = scales.inches(axes)
    if box.width / len(plane.across) >= CELL_FOR_TEXT[0] and box.height / len(plane.up) >= CELL_FOR_TEXT[1]:
        _write_cells(axes, plane, rise, norm)
    else:
        plane.mark(sheet, axes, np.array([scan.best]), "lowest χ²", marker="o", markersize=5)


def draw_parameters(plane: Plane, labelled: dict[str, str], sheet: Sheet) -> None:
    points, columns = plane.points, 2 if len(labelled) <= 6 else 3
    for k, (name, label) in enumerate(labelled.items()):
        row, column = divmod(k, columns)
        axes = sheet.panel(column * (NARROW + GAP_X), row * (NARROW + GAP_Y), NARROW, NARROW)
        found = plane.scan.estimates(name, points, points)
        plane.paint(sheet, axes, found.value, Normalize(), "")
        axes.set_title(label)
        plane.mark(sheet, axes, points[found.at_bound], "at a bound", marker="*", markersize=7.5)
