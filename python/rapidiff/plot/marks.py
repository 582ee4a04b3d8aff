"""What several figures draw alike: measured points, bands and the beam rapidity."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from . import frames, labels, names, scales, style
from .archive import Array, Node
from .sheet import Sheet


def point_look(data: Node, index: int, colour: Any = style.BLACK) -> style.Style:
    """Points that were not fitted are open."""
    return {"marker": style.marker(index), "linestyle": "none", "color": colour, "markersize": 2.8,
            "markerfacecolor": colour if data.attribute("fit") else "white", "zorder": 3,
            **({} if data.attribute("fit") else {"markeredgewidth": 0.55})}


def data_label(data: Node, mirrored: bool = False) -> str:
    notes = ", ".join(["mirrored"] * mirrored + ["not fitted"] * (not data.attribute("fit")))
    return labels.verbatim(names.of(data)) + (f" ({notes})" if notes else "")


def flipped_label(data: Node) -> str:
    """Of a set that is drawn with the projectile towards positive values, whatever its own axis."""
    return data_label(data, frames.is_mirrored(data))


def points(axes: Axes, edges: Array, value: Array, error: Array, look: style.Style) -> Any:
    """Bars span the bin and the error. On a logarithmic axis, a value below zero is an arrow at its foot."""
    x = edges.mean(axis=1)
    shown = value > 0 if axes.get_yscale() == "log" else np.isfinite(value)
    if axes.get_yscale() == "log":
        off_scale(axes, x[~shown], value[~shown], look)
    return axes.errorbar(x[shown], value[shown], error[shown], np.ptp(edges, axis=1)[shown] / 2,
                         elinewidth=0.6, **look)


def off_scale(axes: Axes, x: Array, y: Array, look: style.Style) -> None:
    """Arrows at the edges for the points that lie beyond them. Call it once the vertical range is set."""
    lo, hi = axes.get_ylim()
    inset = 0.07 / scales.inches(axes).height
    for beyond, place, arrow in ((y < lo, inset, "$↓$"), (y > hi, 1 - inset, "$↑$")):
        if beyond.any():
            axes.plot(x[beyond], np.full(beyond.sum(), place), transform=axes.get_xaxis_transform(),
                      **{**look, "marker": arrow, "markersize": 7, "markeredgewidth": 0.3,
                         "markerfacecolor": look["color"]})


def band(axes: Axes, x: Array, y: Array, error: Array, colour: Any) -> Any:
    if len(x) == 1:  # it has no width to fill
        return axes.vlines(x, y - error, y + error, color=colour, alpha=0.25, linewidth=4)
    return axes.fill_between(x, y - error, y + error, color=colour, alpha=0.25, linewidth=0)


def beam_rapidity(sheet: Sheet, axes: Axes, collision: Node, y_shift: float = 0) -> None:
    """Call it once the horizontal range is set."""
    lo, hi = axes.get_xlim()
    places = [y for y in collision.attribute("y_b") * np.array([-1, 1]) + y_shift if lo < y < hi]
    if places:
        sheet.curve(axes, places, [0.025] * len(places), "beam rapidity", marker="v", markersize=6,
                    linestyle="none", color=style.GREY, markeredgecolor="white", markeredgewidth=0.5,
                    transform=axes.get_xaxis_transform(), zorder=4)


def zero_line(axes: Axes, level: float = 0) -> None:
    axes.axhline(level, color=style.GREY, linewidth=0.6, zorder=1)
