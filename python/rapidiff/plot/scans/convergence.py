"""What a scan over M adds: the converged fit, and from which M on each parameter agrees with it."""

import math
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from .. import marks, scales, style
from ..sheet import Sheet
from .axis import KeyAxis
from .sweeps import Sweep, key_sweeps

WITHIN = 0.1  # of the error, as in /scan/convergence/from_M
SMALLEST = 1e-4  # the lowest distance that sets the scale


@dataclass(frozen=True)
class Limit:
    """A parameter in the converged fit of a sweep."""

    sweep: Sweep
    value: float
    error: float
    from_M: float


def _references(axis: KeyAxis, sweeps: list[Sweep]) -> list[tuple[Sweep, int]]:
    return [(sweep, k) for sweep in sweeps if axis.key == sweep.scan.M_key for k in sweep.converged]


def chi2_limits(axis: KeyAxis, sweeps: list[Sweep]) -> list[tuple[Sweep, float]]:
    found = [(sweep, sweep.scan.group.array("convergence/chi2")[k]) for sweep, k in _references(axis, sweeps)]
    return [(sweep, chi2) for sweep, chi2 in found if math.isfinite(chi2)]


def limits(axis: KeyAxis, sweeps: list[Sweep], name: str) -> list[Limit]:
    found = [Limit(sweep, *sweep.scan.converged(name)[k]) for sweep, k in _references(axis, sweeps)]
    return [limit for limit in found if math.isfinite(limit.value)]


def draw_limit(sheet: Sheet, axes: Axes, sweep: Sweep, value: float, error: float = math.nan) -> None:
    """A line, with a band if there is an error."""
    colour = sweep.look["color"] if sweep.label else style.VERMILION
    line = axes.axhline(value, color=colour, linewidth=0.6, zorder=1.5)
    key = Line2D([], [], color=style.GREY, linewidth=0.6) if sweep.label else line
    if error > 0:
        band = axes.axhspan(value - WITHIN * error, value + WITHIN * error, color=colour, alpha=0.25,
                            linewidth=0)
        sheet.key(key if sweep.label else (band, key), f"converged ± {WITHIN}σ", "converged")
    else:
        sheet.key(key, "converged", "converged")


def _verdict(found: list[Limit]) -> str:
    """For all the curves of a panel."""
    if any(math.isnan(limit.from_M) for limit in found):
        return f"not yet within {WITHIN}σ" + " in all" * (len(found) > 1)
    return "all " * (len(found) > 1) + f"within {WITHIN}σ from $M$ = {max(each.from_M for each in found):g}"


def draw_limits(sheet: Sheet, axes: Axes, found: list[Limit]) -> None:
    for limit in found:
        draw_limit(sheet, axes, limit.sweep, limit.value, limit.error)
    if found:
        axes.set_title(_verdict(found), fontsize=8)


def draw_distances(axis: KeyAxis, sweeps: list[Sweep], labelled: dict[str, str], sheet: Sheet) -> None:
    """The bands are too thin to read beside the error bars, so this shows the same on a logarithmic scale."""
    key_sweeps(sheet, sweeps)
    sweeps = [sweep for sweep in sweeps if sweep.converged]
    distances = {name: [np.abs(sweep.scan.column("convergence/deviation", name)[sweep.points])
                        for sweep in sweeps] for name in labelled}
    shown = [np.maximum(each, SMALLEST) for own in distances.values() for each in own]
    span = scales.log_range([*shown, np.array([WITHIN / 3, 1])], margin=0.07)
    for axes, (name, label) in zip(sheet.grid(len(labelled)), labelled.items()):
        axis.dress(sheet, axes)
        scales.log_y(axes, span)
        sheet.key(axes.axhspan(span[0], WITHIN, color=style.PALE, linewidth=0, zorder=0), f"within {WITHIN}σ")
        for sweep, distance in zip(sweeps, distances[name]):
            inside = (span[0] <= distance) & (distance <= span[1])
            axes.plot(sweep.x, np.where(inside, distance, np.nan), linewidth=1, **sweep.look)
            marks.off_scale(axes, sweep.x, distance, {**sweep.look, "linestyle": "none"})
        if found := limits(axis, sweeps, name):
            axes.set_title(_verdict(found), fontsize=8)
        axes.set_ylabel(f"|Δ|/σ of {label}")
