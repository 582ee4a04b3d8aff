"""Where the starts ended, best first. Each plateau is a minimum."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np
from matplotlib.ticker import FixedLocator, NullLocator

from .. import scales, style
from ..chart import Chart
from ..fit import Fit
from ..sheet import Sheet

MOST_POINTS = 1000
MARKED_MINIMA = 4
OUTCOMES: dict[int, tuple[str, style.Style]] = {
    0: ("converged", {"marker": "o", "color": style.BLACK, "markersize": 2}),
    1: ("not converged", {"marker": "x", "color": style.VERMILION}),
}


def _draw(fit: Fit, sheet: Sheet) -> None:
    chi2, status = fit.group.array("starts/chi2"), fit.group.array("starts/status")
    minima, counts = fit.group.array("minima/chi2"), fit.group.array("minima/count")
    order = np.argsort(chi2)[:np.sum(np.isfinite(chi2))]
    ranks = np.unique(np.linspace(0, len(order) - 1, MOST_POINTS).round().astype(int))
    rise, outcome = chi2[order[ranks]] - minima[0], status[order[ranks]]

    axes = sheet.panel()
    axes.set_yscale("symlog", linthresh=1, linscale=0.6)
    for code, (label, look) in OUTCOMES.items():
        if np.any(outcome == code):
            sheet.curve(axes, ranks[outcome == code] + 1, rise[outcome == code], label, linestyle="none",
                        zorder=3, **look)
    for k, (value, count) in enumerate(zip(minima[:MARKED_MINIMA], counts)):
        line = axes.axhline(value - minima[0], linewidth=0.9, **style.line(k))
        sheet.key(line, f"χ² = {value:{'.2f' if value < 1e6 else '.4g'}} ({count}×)", line)
    top = max(3 * rise.max(), 10)
    decades = math.floor(math.log10(top)) + 1
    axes.yaxis.set(major_locator=FixedLocator([0, *10.0 ** np.arange(0, decades, math.ceil(decades / 6))]),
                   minor_locator=NullLocator(), major_formatter=scales.DecadeLabels())
    scales.whole_numbers(axes)
    axes.set(xlim=(0, 1.01 * len(chi2) + 1), ylim=(min(rise.min(), 0) - 0.4, top),
             xlabel="starts, best first", ylabel=r"$\chi^2 - \chi^2_\mathrm{min}$")


def charts(fit: Fit) -> Iterator[Chart]:
    chi2 = fit.group.array("starts/chi2")
    failed = np.sum(~np.isfinite(chi2))
    yield Chart(("starts",), fit.title,
                f"The χ² at which each of the {len(chi2)} starts ended. Lines mark the best minima, with how "
                "many starts found each. The axis is linear below 1."
                + (f" {failed} failed, and have no point." if failed else ""), partial(_draw, fit))
