"""Values of one parameter from several fits. Each has an error bar, or a marker that says why it has none."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from . import marks, style
from .archive import Array
from .sheet import Sheet

Item = TypeVar("Item")

MOST_PANELS = 12  # in one figure
MOST_BANDS = 3  # more would hide each other
LONGEST_BAR = 6  # over the usual one, or over the values' spread; a longer one would flatten all the rest


@dataclass(frozen=True)
class Estimates:
    x: Array
    value: Array  # NaN where a fit has none
    error: Array  # 0 if it is fixed, and NaN if none is known
    at_bound: Array


def portions(parameters: list[Item]) -> Iterator[tuple[tuple[str, ...], list[Item]]]:
    """Those of each figure, after the end of its name: a number, if there are several."""
    for number, start in enumerate(range(0, len(parameters), MOST_PANELS), 1):
        yield (str(number),) * (len(parameters) > MOST_PANELS), parameters[start:start + MOST_PANELS]


def look_of(index: int) -> style.Style:
    """Of one fit, or one family of fits, among several."""
    return {**style.line(index), "marker": style.marker(index)}


def hold(axes: Axes, values: Array) -> None:
    """Sets a linear vertical range."""
    if np.isfinite(values).any():
        lo, hi = np.nanmin(values), np.nanmax(values)
        room = max(0.1 * (hi - lo), 1e-6 * abs(hi)) if hi > lo else 0.1 * abs(hi) or 1
        axes.set_ylim(lo - room, hi + room)


def set_range(axes: Axes, family: list[Estimates], also: Array) -> None:
    """Holds all values and `also`, and all error bars but those that are far longer than the others."""
    value = np.concatenate([each.value for each in family])
    error = np.nan_to_num(np.concatenate([each.error for each in family]))[np.isfinite(value)]
    value = value[np.isfinite(value)]
    if np.any(error > 0):
        error = np.minimum(error, LONGEST_BAR * max(np.ptp(value), np.quantile(error[error > 0], 0.25)))
    hold(axes, np.concatenate([value - error, value + error, also]))


def draw(sheet: Sheet, axes: Axes, estimates: Estimates, look: style.Style, with_band: bool = True) -> None:
    """A look without a marker stands for many values, which get a band in place of bars."""
    x, value, error = estimates.x, estimates.value, estimates.error
    colour, crowded = look["color"], not look["marker"]
    axes.plot(x, value, color=colour, linestyle=look["linestyle"], linewidth=0.9)
    point = {"color": colour, "marker": look["marker"] or ".", "linestyle": "none", "zorder": 3}
    if not crowded:
        axes.errorbar(x[error > 0], value[error > 0], error[error > 0], elinewidth=0.7, **point)
    elif with_band:
        sheet.key(marks.band(axes, x, value, error, colour), "±1σ")
    hollow = {"markerfacecolor": "white"}
    kinds: list[tuple[str, Array, style.Style]] = [
        ("fixed", (error == 0) & (not crowded), {"marker": "_", "markersize": 8, "markeredgewidth": 1.4}),
        ("at a bound", estimates.at_bound, {"marker": "*", "markersize": 4 if crowded else 7.5, **hollow}),
        ("no error known", np.isnan(error) & ~estimates.at_bound, hollow),
    ]
    for label, applies, marker in kinds:
        shown = applies & np.isfinite(value)
        if shown.any():
            axes.plot(x[shown], value[shown], **(point | marker))
            sheet.key(Line2D([], [], **(point | {"color": style.GREY, "marker": "o"} | marker)), label)
