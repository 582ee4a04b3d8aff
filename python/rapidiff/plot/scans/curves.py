"""χ² and the parameters against one scanned key, with the other minima and the failed points."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from .. import estimates, marks, scales, style
from ..archive import Array
from ..estimates import MOST_BANDS
from ..sheet import Sheet, letter
from ..tables import RIVAL_DELTA_CHI2
from . import convergence
from .axis import KeyAxis
from .sweeps import MOST_BARS, Sweep, key_sweeps

MOST_MARKS = 1000  # of one kind on one curve
WIDEST_LINEAR = 30  # the ratio of the largest χ² to the smallest
NEAR, FAR, FAILED = f"other minimum, Δχ² < {RIVAL_DELTA_CHI2}", "higher minimum", "fit failed"
MARKS: dict[str, style.Style] = {
    NEAR: {"marker": "x", "markersize": 4},
    FAR: {"marker": ".", "markersize": 3, "alpha": 0.5},
    FAILED: {"marker": "X", "markersize": 6.5, "markeredgecolor": style.BLACK, "markeredgewidth": 0.5},
}


def _mark(sheet: Sheet, axes: Axes, sweep: Sweep, kind: str, x: Array, y: Array, **options: Any) -> None:
    if x.size:
        # Every point has several minima, so an even stride could drop all of one branch.
        kept = np.sort(np.random.default_rng(0).permutation(x.size)[:MOST_MARKS])
        look: style.Style = MARKS[kind] | {"linestyle": "none"}
        small = {"markersize": look["markersize"] / 2, "markeredgewidth": 0.3} if x.size > MOST_BARS else {}
        axes.plot(x[kept], y[kept], color=sweep.look["color"], **(look | small), **options)
        sheet.key(Line2D([], [], color=style.GREY, **look), kind)


def _mark_failures(sheet: Sheet, axes: Axes, sweep: Sweep) -> None:
    x = sweep.x[sweep.scan.failed[sweep.points]]
    _mark(sheet, axes, sweep, FAILED, x, np.full(x.size, 0.035), transform=axes.get_xaxis_transform())


def _mark_minima(sheet: Sheet, axes: Axes, sweep: Sweep, values: Array) -> None:
    """`values` has an entry for each of the sweep's minima. Call it once the vertical range is set."""
    _, x, rise = sweep.minima()
    inside = (axes.get_ylim()[0] < values) & (values < axes.get_ylim()[1])
    for kind, shown in ((NEAR, rise < RIVAL_DELTA_CHI2), (FAR, rise >= RIVAL_DELTA_CHI2)):
        _mark(sheet, axes, sweep, kind, x[shown & inside], values[shown & inside])


def _at_minima(sweep: Sweep, name: str | None) -> Array:
    """The values of a parameter, or else of χ²."""
    rows, scan = sweep.minima()[0], sweep.scan
    if rows.size == 0:
        return np.empty(0)
    values = scan.column("minima/parameters", name) if name else scan.group.array("minima/chi2")
    return np.asarray(values[rows])


def _near(sweeps: list[Sweep], name: str | None) -> Array:
    return np.concatenate([_at_minima(sweep, name)[sweep.minima()[2] < RIVAL_DELTA_CHI2] for sweep in sweeps])


def _draw_goodness(sheet: Sheet, axes: Axes, axis: KeyAxis, curves: dict[Sweep, Array], also: Array) -> None:
    axis.dress(sheet, axes)
    shown = np.concatenate([*curves.values(), also])
    shown = shown[np.isfinite(shown)]
    if shown.size and 0 < WIDEST_LINEAR * shown.min() < shown.max():
        scales.log_y(axes, scales.log_range([shown], margin=0.09))
    else:
        estimates.hold(axes, shown)
    for sweep, y in curves.items():
        axes.plot(sweep.x, y, linewidth=1, zorder=3, **sweep.look)
        _mark_failures(sheet, axes, sweep)


def ndf_varies(sweeps: list[Sweep]) -> bool:
    ndf = np.concatenate([sweep.scan.ndf[sweep.points[~sweep.scan.failed[sweep.points]]] for sweep in sweeps])
    return len(set(ndf)) > 1


def draw_chi2(axis: KeyAxis, sweeps: list[Sweep], sheet: Sheet) -> None:
    """With χ²/ndf beside it where the points differ in ndf."""
    panels = sheet.grid(1 + ndf_varies(sweeps))
    key_sweeps(sheet, sweeps)
    chi2 = {sweep: sweep.scan.chi2[sweep.points] for sweep in sweeps}
    limits = convergence.chi2_limits(axis, sweeps)
    _draw_goodness(sheet, panels[0], axis, chi2, np.append(_near(sweeps, None), [y for _, y in limits]))
    for sweep, y in limits:
        convergence.draw_limit(sheet, panels[0], sweep, y)
    for sweep in sweeps:
        values = _at_minima(sweep, None)
        _mark_minima(sheet, panels[0], sweep, values)
        if len(sweep.x) <= MOST_BARS:
            marks.off_scale(panels[0], sweep.minima()[1], values, {"color": style.GREY, "linestyle": "none"})
    panels[0].set_ylabel(r"$\chi^2$")
    for axes in panels[1:]:
        reduced = {sweep: y / scales.positive(sweep.scan.ndf[sweep.points]) for sweep, y in chi2.items()}
        _draw_goodness(sheet, axes, axis, reduced, np.empty(0))
        axes.set_ylabel(r"$\chi^2$/ndf")
    letter(panels)


def draw_parameters(axis: KeyAxis, sweeps: list[Sweep], labelled: dict[str, str], sheet: Sheet) -> None:
    """`labelled` has the label of each parameter, by its name."""
    key_sweeps(sheet, sweeps)
    for axes, (name, label) in zip(sheet.grid(len(labelled)), labelled.items()):
        axis.dress(sheet, axes)
        family = [sweep.scan.estimates(name, sweep.points, sweep.x) for sweep in sweeps]
        limits = convergence.limits(axis, sweeps, name)
        estimates.set_range(axes, family, np.append(_near(sweeps, name), [limit.value for limit in limits]))
        convergence.draw_limits(sheet, axes, limits)
        for sweep, each in zip(sweeps, family):
            estimates.draw(sheet, axes, each, sweep.look,
                           with_band=len(sweeps) <= MOST_BANDS or sweep.scan.best in sweep.points)
            _mark_minima(sheet, axes, sweep, _at_minima(sweep, name))
            _mark_failures(sheet, axes, sweep)
        axes.set_ylabel(label)
