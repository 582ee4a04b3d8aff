"""Corner plots of the MCMC draws and of the bootstrap replicas."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from .. import style
from ..archive import Array, Node
from ..chart import Chart
from ..fit import Fit
from ..scales import LinearTicks
from ..sheet import Sheet

METHODS = {"mcmc": "MCMC draws", "bootstrap": "bootstrap replicas"}
MOST_PARAMETERS = 8
FEWEST_FOR_CONTOURS = 2000
BINS = 40
SIDE, GAP = 1.05, 0.13
REGIONS = {0.95: "#B3D5E8", 0.68: style.BLUE}


def _range(draws: Array, best: float) -> tuple[float, float]:
    lo, hi = np.quantile(draws, [0.001, 0.999])
    lo, hi = min(lo, best), max(hi, best)
    room = 0.08 * (hi - lo) if hi - lo > 1e-9 * abs(hi) else 0.01 * abs(hi) or 0.01
    return lo - room, hi + room


def _within_bounds(span: tuple[float, float], parameter: Node) -> tuple[float, float]:
    return max(span[0], parameter.attribute("min")), min(span[1], parameter.attribute("max"))


def level_holding(density: Array, share: float) -> float:
    """The height above which the density has that share of its weight."""
    heights = np.sort(density.ravel())[::-1]
    return float(heights[np.searchsorted(np.cumsum(heights), share * heights.sum())])


def _smoothing(bins: int) -> Array:
    """A matrix that averages over less than a bin, which keeps the regions from following single draws."""
    kernel = np.exp(-0.5 * (np.subtract.outer(np.arange(bins), np.arange(bins)) / 0.7) ** 2)
    return np.asarray(kernel / kernel.sum(axis=1, keepdims=True))


def _key_region(sheet: Sheet, share: float) -> None:
    sheet.key(Patch(color=REGIONS[share]), f"{100 * share:.0f} % region")


def _draw_pair(sheet: Sheet, axes: Axes, x: Array, y: Array, ranges: list[tuple[float, float]]) -> None:
    if len(x) < FEWEST_FOR_CONTOURS:
        axes.plot(x, y, ".", markersize=2, markeredgewidth=0, color=style.BLUE, alpha=0.6)
        return
    counts, *edges = np.histogram2d(x, y, BINS, ranges)
    kernel = _smoothing(BINS)
    density = (kernel @ counts @ kernel.T).T
    for share, colour in REGIONS.items():
        axes.contourf(*((edge[1:] + edge[:-1]) / 2 for edge in edges), density,
                      [level_holding(density, share), 2 * density.max()], colors=[colour])
        _key_region(sheet, share)


def _draw_histogram(sheet: Sheet, axes: Axes, draws: Array, span: tuple[float, float]) -> None:
    counts, edges = np.histogram(draws, int(np.clip(1.5 * np.sqrt(len(draws)), 5, BINS)), span)
    # The densest bins, as for the pairs. An interval between quantiles would span the gap between two modes.
    densest = np.argsort(-_smoothing(len(counts)) @ counts)
    denser = np.empty(len(counts))
    denser[densest] = np.cumsum(counts[densest]) - counts[densest]
    for share, colour in REGIONS.items():
        axes.stairs(counts * (denser < share * len(draws)), edges, color=colour, fill=True, linewidth=0)
        _key_region(sheet, share)
    axes.stairs(counts, edges, color=style.BLUE, linewidth=0.8)
    axes.set(yticks=[], ylim=(0, 1.1 * max(counts.max(), 1)))


def _draw(fit: Fit, samples: Node, names: list[str], sheet: Sheet) -> None:
    columns = samples.attribute("names")
    draws = samples.array("samples").reshape(-1, len(columns))[:, [columns.index(name) for name in names]].T
    best = [fit.best(name) for name in names]
    ranges = [_range(*pair) for pair in zip(draws, best)]
    # A bin that straddled a bound would look half empty.
    binned = [_within_bounds(span, fit.parameters[name].node) for span, name in zip(ranges, names)]
    side = max(SIDE, 2.4 / len(names))
    for row, name in enumerate(names):
        for column in range(row + 1):
            axes = sheet.panel(column * (side + GAP), row * (side + GAP), side, side)
            axes.xaxis.set_major_locator(LinearTicks(side, side_by_side=False))  # its labels stand upright
            if column == row:
                _draw_histogram(sheet, axes, draws[row], binned[row])
                axes.axvline(best[row], color=style.VERMILION, linewidth=1)
            else:
                _draw_pair(sheet, axes, draws[column], draws[row], [binned[column], binned[row]])
                sheet.curve(axes, best[column], best[row], "best fit", marker="+", markersize=7,
                            markeredgewidth=1.2, linestyle="none", color=style.VERMILION)
                axes.set_ylim(ranges[row])
            axes.set_xlim(ranges[column])
            axes.tick_params(labelleft=column == 0, labelbottom=row == len(names) - 1)
            if row == len(names) - 1:
                axes.tick_params(axis="x", labelrotation=90)
                axes.set_xlabel(fit.parameters[names[column]].label(separator="\n"))
            if column == 0 and row > 0:
                axes.set_ylabel(fit.parameters[name].label(separator="\n"))
    sheet.align_labels()


def _portions(fit: Fit) -> list[list[str]]:
    """Splits too many parameters: the shared ones, and those of each collision."""
    if len(fit.parameters) <= MOST_PARAMETERS:
        return [list(fit.parameters)]
    groups: dict[tuple[str, ...], list[str]] = {}
    for name, parameter in fit.parameters.items():
        groups.setdefault(parameter.owner, []).append(name)
    portions: list[list[str]] = [[]]
    for group in groups.values():
        for first in range(0, len(group), MOST_PARAMETERS):
            part = group[first:first + MOST_PARAMETERS]
            if len(portions[-1]) + len(part) > MOST_PARAMETERS:
                portions.append([])
            portions[-1] += part
    return portions


def charts(fit: Fit) -> Iterator[Chart]:
    portions = _portions(fit)
    for method, noun in METHODS.items():
        if samples := fit.group.find(method):
            draws = f"{samples.array('chi2').size} {noun}"
            for k, names in enumerate(portions):
                part = (str(k + 1),) if len(portions) > 1 else ()
                yield Chart((method, *part), f"{fit.title}, {draws}",
                            f"The distribution of {draws}, in each parameter and each pair. The regions "
                            "are those of highest density, and may have several parts.",
                            partial(_draw, fit, samples, names))
