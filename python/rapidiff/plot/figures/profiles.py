"""Chi-squared along one parameter or two, minimised over the others."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from .. import labels, scales, style
from ..archive import Array, Node
from ..chart import Chart
from ..fit import Fit
from ..sheet import Sheet

REACH = 9  # in delta chi2: the archive follows each branch this far
LONGEST_STEP = 0.75  # in sqrt(delta chi2); the walk takes longer ones only downhill, or where chi2 jumps
SAME_BRANCH = 0.1  # in sqrt(delta chi2)


def _with_breaks(value: Array, rise: Array) -> tuple[Array, Array]:
    """A straight line over a longer step could pass below the true profile."""
    steps = np.abs(np.diff(np.sqrt(np.maximum(rise, 0))))
    breaks = np.flatnonzero(steps > LONGEST_STEP) + 1
    return np.insert(value, breaks, np.nan), np.insert(rise, breaks, np.nan)


def _off_best_branch(value: Array, rise: Array, origin: Array) -> Array:
    """`rise`, with NaN where another branch has fallen onto the best one and only retraces it."""
    height, best = np.sqrt(np.maximum(rise, 0)), origin == 0
    gap = abs(height - np.interp(value, value[best], height[best], left=np.inf, right=np.inf))
    return np.where(~best & (gap < SAME_BRANCH), np.nan, rise)


def _top(rise: Array, origin: Array) -> float:
    """High enough to show the 1-sigma width of every branch's minimum."""
    return float(max(REACH, *(np.nanmin(rise[origin == minimum]) + 1 for minimum in np.unique(origin))))


def _parts_below_one(value: Array, rise: Array, origin: Array) -> Array:
    """The ends of each stretch where some branch has delta chi2 <= 1."""
    x = np.linspace(value.min(), value.max(), 4001)
    below = np.any([np.interp(x, value[origin == minimum], np.sqrt(np.maximum(rise[origin == minimum], 0)),
                              left=np.inf, right=np.inf) <= 1 for minimum in np.unique(origin)], axis=0)
    turns = np.flatnonzero(np.diff(below, prepend=False, append=False)).reshape(-1, 2)
    return np.asarray(x[turns - [0, 1]])


def _visible_range(value: Array, rise: Array, origin: Array) -> tuple[float, float]:
    """Of the points below the top of the panel, and their neighbours on the same branch."""
    low = rise <= _top(rise, origin)
    linked = origin[1:] == origin[:-1]
    shown = value[low | np.append(low[1:] & linked, False) | np.insert(low[:-1] & linked, 0, False)]
    return shown.min(), shown.max()


def _set_range(axes: Axes, lo: float, hi: float, best: float, branches: int) -> tuple[float, float]:
    """Over a decade or more the axis is logarithmic, if a minimum near its lower end could be a needle."""
    if 0 < 10 * lo < hi and (branches > 1 or best - lo < 0.1 * (hi - lo)):
        scales.log_x(axes, scales.log_range([np.array([lo, hi])], margin=0.04))
    else:
        room = 0.04 * (hi - lo) or 1
        axes.set_xlim(lo - room, hi + room)
    left, right = axes.get_xlim()
    return left, right


def _draw_profile(sheet: Sheet, axes: Axes, fit: Fit, profile: Node) -> None:
    parameter, best = fit.parameters[profile.name], profile.attribute("best")
    value, rise, origin = (profile.array(name) for name in ("value", "delta_chi2", "minimum"))
    distinct = _off_best_branch(value, rise, origin)
    for minimum in np.unique(origin[~np.isnan(distinct)]):
        own = origin == minimum
        x, y = _with_breaks(value[own], distinct[own]) if minimum else (value[own], rise[own])
        sheet.curve(axes, x, y, "other minima" if minimum else "best minimum",
                    marker="o" if minimum == 0 else "s", markersize=2.2, zorder=2 if minimum else 2.1,
                    color=style.BLUE if minimum == 0 else style.GREEN)
    if not fit.group["profiles"].attributes.get("found_lower"):
        has_gap = profile.array("gap")[0]
        for ends in _parts_below_one(value, rise, origin) if has_gap else profile.array("intervals")[:1]:
            sheet.key(axes.axvspan(*ends, color=style.PALE, zorder=0), "68 % interval")
    for level in (1, 4):
        axes.axhline(level, color=style.GREY, linewidth=0.6, linestyle=":")
    lo, hi = _set_range(axes, *_visible_range(value, rise, origin), best, len(np.unique(origin)))
    error = parameter.node.attribute("error")
    if error > 0:
        x = np.linspace(max(lo, best - 3 * error), min(hi, best + 3 * error), 61)
        sheet.curve(axes, x, ((x - best) / error) ** 2, "Hessian", linewidth=1, **style.line(1))
    for bound in (parameter.node.attribute("min"), parameter.node.attribute("max")):
        if lo <= bound <= hi:
            sheet.key(axes.axvline(bound, color=style.BLACK, linewidth=1, linestyle="-."), "bound")
    axes.set(ylim=(min(0, 1.1 * np.nanmin(rise)) - 0.2, _top(rise, origin)),
             xlabel=parameter.label(), ylabel=r"$\Delta\chi^2$")


def _draw_profiles(fit: Fit, profiles: list[Node], sheet: Sheet) -> None:
    for axes, profile in zip(sheet.grid(len(profiles)), profiles):
        _draw_profile(sheet, axes, fit, profile)


def _draw_contour(sheet: Sheet, axes: Axes, fit: Fit, contour: Node) -> None:
    levels = contour.array("level")
    for k, level in enumerate(np.unique(levels)):
        # For two parameters, the probability inside is 1 - exp(-level/2).
        label = f"Δχ² = {labels.number(level, '.2f')} ({-100 * math.expm1(-level / 2):.0f} %)"
        for ring in contour.array("rings")[levels == level]:
            area, = axes.fill(*ring.T, facecolor=style.BLUE + "30", edgecolor=style.BLUE, linewidth=1.1,
                              linestyle=style.DASHES[k % len(style.DASHES)])
            sheet.key(area, label)
    first, second = contour.attribute("names")
    sheet.curve(axes, fit.best(first), fit.best(second), "best fit", marker="+", markersize=7,
                markeredgewidth=1.2, linestyle="none", color=style.BLACK)
    axes.set(xlabel=fit.parameters[first].label(), ylabel=fit.parameters[second].label())


def _draw_contours(fit: Fit, contours: list[Node], sheet: Sheet) -> None:
    for axes, contour in zip(sheet.grid(len(contours)), contours):
        _draw_contour(sheet, axes, fit, contour)


def _other_minima(fit: Fit) -> str:
    """For the caption, since a minimum may lie above the panels."""
    chi2 = fit.group.array("minima/chi2")
    return f" The second minimum lies {chi2[1] - chi2[0]:.3g} above the best." if len(chi2) > 1 else ""


def charts(fit: Fit) -> Iterator[Chart]:
    if profiles := fit.group.members("profiles"):
        yield Chart(("profiles",), fit.title,
                    "The rise of χ² with one parameter fixed and the others fitted, from each minimum. The "
                    "profile is the lowest branch; the dotted lines give its 68 % and 95 % intervals."
                    + _other_minima(fit), partial(_draw_profiles, fit, profiles))
    if contours := sorted(fit.group.members("contours"), key=lambda node: int(node.name)):
        yield Chart(("contours",), fit.title,
                    "Contours of χ² with two parameters fixed and the others fitted.",
                    partial(_draw_contours, fit, contours))
