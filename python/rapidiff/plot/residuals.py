"""The residuals of several spectra: a row for each, or a map where they are many."""

import math
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize

from . import marks, scales, style
from .archive import Node
from .sheet import Sheet
from .views import View, leading

WIDTH = 2.1
LABEL = "(data − model)/error"


@dataclass(frozen=True)
class Row:
    label: str
    view: View
    looks: list[style.Style]  # of the view's sets


def landmarks(count: int) -> list[int]:
    """Those of many that are named on an axis."""
    return [round(k * (count - 1) / 6) for k in range(7)]


def largest(sets: list[Node]) -> float:
    """Of the residuals that decide a scale, and at least 2."""
    values = np.concatenate([data.array(name) for data in leading(sets)
                             for name in ("residual", "shifted_residual") if name in data])
    return float(np.max(np.abs(values), initial=2, where=np.isfinite(values)))


def _reach(rows: list[Row]) -> float:
    return largest([data for row in rows for data in row.view.sets])


def follow(axes: Axes, main: Axes) -> None:
    axes.set_xlim(main.get_xlim())
    if main.get_xscale() == "log":
        scales.log_x(axes, main.get_xlim())


def draw_rows(sheet: Sheet, main: Axes, left: float, rows: list[Row]) -> None:
    """Together as high as `main`. They share one scale, unless that would flatten a row, or not hold it."""
    height = scales.inches(main).height / len(rows)
    taken = any(look["color"] == style.VERMILION for row in rows for look in row.looks)
    crosses = style.BLACK if taken else style.VERMILION
    shared = _reach(rows)
    for k, row in enumerate(rows):
        strip = sheet.panel(left, k * height, WIDTH, height)
        follow(strip, main)
        own = _reach([row])
        reach = 1.2 * (shared if own <= shared < 4 * own else own)
        strip.set_ylim(-reach, reach)
        for data, look in zip(row.view.sets, row.looks):
            x = row.view.edges(data).mean(axis=1)
            strip.plot(x, data.array("residual"), **look)
            marks.off_scale(strip, x, data.array("residual"), look)
            if "shifted_residual" in data:
                strip.plot(x, data.array("shifted_residual"), marker="x", markersize=1.8, markeredgewidth=0.5,
                           linestyle="none", color=crosses, zorder=4 if data.attribute("fit") else 2.5)
        strip.axhspan(-1, 1, color=style.PALE, linewidth=0, zorder=0)
        marks.zero_line(strip)
        unit = 10.0 ** math.floor(math.log10(0.62 * reach))
        tick = unit * math.floor(0.62 * reach / unit)
        strip.set_yticks([-tick, 0, tick] if height > 0.6 else [-tick, tick])
        strip.tick_params(labelbottom=row is rows[-1], length=2.5)
        strip.tick_params(axis="y", labelsize=7)
        strip.text(1.03, 0.5, row.label, transform=strip.transAxes, va="center", fontsize=8)
    strip.set_xlabel(main.get_xlabel())
    if any("shifted_residual" in data for row in rows for data in row.view.sets):
        sheet.panels[-len(rows)].set_title("× after the pulls", color=crosses, fontsize=8)
    sheet.label_left(sheet.panels[-len(rows):], LABEL)


def draw_map(sheet: Sheet, main: Axes, left: float, rows: list[Row]) -> None:
    axes = sheet.panel(left, 0, WIDTH, scales.inches(main).height)
    follow(axes, main)
    cells, values = [], []
    for k, row in enumerate(rows):
        for j, data in enumerate(row.view.sets):
            top, bottom = k - 0.5 + np.array([j, j + 1]) / len(row.view.sets)
            cells += [[(lo, top), (hi, top), (hi, bottom), (lo, bottom)] for lo, hi in row.view.cells(data)]
            values.append(data.array("residual"))
    limit = math.ceil(_reach(rows))
    image = PolyCollection(cells, array=np.concatenate(values), cmap=style.SIGNED_MAP, edgecolors="face",
                           linewidths=0.1, norm=Normalize(-limit, limit))
    axes.add_collection(image, autolim=False)
    named = landmarks(len(rows))
    axes.set_yticks(named, [rows[k].label for k in named])
    axes.set(ylim=(len(rows) - 0.5, -0.5), xlabel=main.get_xlabel())
    saturated = any(np.any(np.abs(each) > limit) for each in values)
    sheet.colour_bar(axes, image, LABEL, extend="both" if saturated else "neither")
