"""Several spectra on one set of axes, each with its band and its data, and their residuals beside them."""

import math
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.lines import Line2D

from . import labels, marks, residuals, scales, style
from .archive import Array
from .sheet import GAP_X, Sheet
from .views import View, leading

WIDTH, HEIGHT = 3.5, 3.5
MOST_KEYS = 12  # more get a colour bar, and their residuals a map
POINT_SIZE = 2.4
FAINT = {"linewidth": 0.3, "alpha": 0.4}
WIDEST_LINEAR = 12  # the ratio of the highest peak to the lowest
HIGHEST_LINEAR_PT = 6  # GeV


@dataclass(frozen=True)
class Series:
    view: View
    label: str
    look: style.Style  # of its line
    factor: float = 1  # on its yields

    def key(self) -> str:
        power = round(math.log10(self.factor))
        return self.label + {0: "", 1: " (×10)"}.get(power, f" (×{labels.power_of_ten(power)})")


def set_labels(family: list[Series]) -> list[str]:
    return list(dict.fromkeys(marks.flipped_label(data) for series in family for data in series.view.sets))


def _reaches_far(family: list[Series]) -> bool:
    """Whether pT needs a logarithmic axis, as the model's own range does."""
    ends = [series.view.edges(data).max() for series in family for data in series.view.sets]
    return max(ends, default=math.inf) > HIGHEST_LINEAR_PT


def span_of(family: list[Series]) -> tuple[float, float]:
    """The data's range with some room, or else the curves'."""
    edges = [series.view.edges(data) for series in family for data in series.view.sets]
    x = np.concatenate([curve.x for series in family for curve in series.view.curves()])
    if not edges:
        return x.min(), x.max()
    lo, hi = min(each.min() for each in edges), max(each.max() for each in edges)
    if not family[0].view.quantity.along_pT:
        reach = max(0.25 * (hi - lo), 1)
        least = 0 if family[0].view.quantity.both_sides else x.min()
        return min(lo, max(lo - reach, least)), max(hi, min(hi + reach, x.max()))
    if not _reaches_far(family):
        return (lo - 0.04 * hi if lo > hi / 3 else 0), 1.04 * hi
    return scales.log_range([*edges, *(each.mean(axis=1) for each in edges)], margin=0.02)


def _heights(series: Series, span: tuple[float, float]) -> Array:
    """Of the model within the span."""
    inside = [curve.y[(span[0] <= curve.x) & (curve.x <= span[1])] for curve in series.view.curves()]
    return series.factor * np.concatenate(inside)


def set_scales(axes: Axes, family: list[Series]) -> bool:
    """Returns whether the yields are on a logarithmic axis."""
    span, along_pT = span_of(family), family[0].view.quantity.along_pT
    axes.set_xlim(span)
    if along_pT and _reaches_far(family):
        scales.log_x(axes, span)
    models = [_heights(series, span) for series in family]
    peaks = [model.max(initial=0) for model in models]
    if not along_pT and not 0 < WIDEST_LINEAR * min(peaks) < max(peaks):
        return False
    # A tail falls without end, so each curve is followed only some way down.
    shown = [np.array(scales.log_range([model], 9 if along_pT else 0.7, margin=0)) for model in models]
    shown += [series.factor * data.array("value") for series in family for data in series.view.sets]
    scales.log_y(axes, scales.log_range(shown, margin=0.04))
    return True


def _draw_model(axes: Axes, series: Series) -> Line2D:
    for curve in series.view.curves():
        line, = axes.plot(curve.x, series.factor * curve.y, linewidth=1, zorder=3.5, **series.look)
    for x, y, error in series.view.bands():
        marks.band(axes, x, series.factor * y, series.factor * error, series.look["color"])
    return line


def _point_looks(family: list[Series], index: int, by_set: list[str]) -> list[style.Style]:
    """The markers tell the data sets apart if `by_set` lists them, and else the series."""
    series = family[index]
    before = sum(max(len(earlier.view.sets), 1) for earlier in family[:index])
    return [{**marks.point_look(data, by_set.index(marks.flipped_label(data)) if by_set else before + k,
                                series.look["color"]), "markersize": POINT_SIZE}
            for k, data in enumerate(series.view.sets)]


def in_full(count: int) -> list[int]:
    """The series that get their band and data. Of many, the others are faint lines."""
    return list(range(count)) if count <= MOST_KEYS else residuals.landmarks(count)


def colour_key(sheet: Sheet, beside: Axes, family: list[Series]) -> None:
    """A colour bar in place of a legend, with the first series at the top."""
    count = len(family)
    colours = ScalarMappable(Normalize(-0.5, count - 0.5), ListedColormap([s.look["color"] for s in family]))
    bar = sheet.colour_bar(beside, colours, "")
    named = in_full(count)
    bar.set_ticks(named, labels=[family[k].label for k in named])
    bar.ax.invert_yaxis()


def _draw_series(sheet: Sheet, axes: Axes, family: list[Series], index: int, by_set: bool,
                 looks: list[style.Style]) -> None:
    series, sets = family[index], family[index].view.sets
    if index not in in_full(len(family)):
        for curve in series.view.curves():
            axes.plot(curve.x, curve.y, **FAINT, **series.look)
        return
    line = _draw_model(axes, series)
    bars = [marks.points(axes, series.view.edges(data), series.factor * data.array("value"),
                         series.factor * data.array("error"), look)[0] for data, look in zip(sets, looks)]
    if len(family) <= MOST_KEYS:
        sheet.key((line, *bars) if by_set and len(set_labels(family)) == 1 else line, series.key(), line)
        for data, bar in zip([] if by_set else sets, bars):
            sheet.key(bar, marks.flipped_label(data), data)


def draw(family: list[Series], by_set: bool, sheet: Sheet) -> None:
    """With `by_set`, the series have the same data sets, and each of several gets one marker and one key."""
    sets = set_labels(family) if by_set and len(set_labels(family)) > 1 else []
    axes, quantity, many = sheet.panel(0, 0, WIDTH, HEIGHT), family[0].view.quantity, len(family) > MOST_KEYS
    logarithmic = set_scales(axes, family)
    rows = []
    for index, series in enumerate(family):
        looks = _point_looks(family, index, sets)
        _draw_series(sheet, axes, family, index, by_set, looks)
        if any(np.isfinite(data.array("residual")).any() for data in series.view.sets):
            rows.append(residuals.Row(series.label, series.view, looks))
    for data in (data for series in family for data in series.view.sets if sets):
        label = marks.flipped_label(data)
        sheet.key(Line2D([], [], **marks.point_look(data, sets.index(label))), label)
    if not by_set:
        sheet.most_columns = len(family)  # each series above its sets
    if not logarithmic:
        scales.from_zero(axes)
    axes.set(xlabel=quantity.x_label, ylabel=quantity.y_label)
    if many:
        colour_key(sheet, axes, family)
    if rows:
        beside = residuals.draw_map if len(rows) > MOST_KEYS else residuals.draw_rows
        beside(sheet, axes, WIDTH + GAP_X + 0.9 * many, rows)


def caption(family: list[Series]) -> str:
    text = "Lines are the model"
    if any(series.view.bands() for series in family):
        text += ", with a band of one standard deviation from the fit"
    if not set_labels(family):
        return text + "."
    if len(family) > MOST_KEYS:
        text += ". Only those named on the colour bar have their band and data"
    sets = [data for series in family for data in series.view.sets]
    if leading(sets) != sets:
        text += ". The fitted points set the scale of the residuals, and arrows stand for others beyond it"
    return text + ". On the right is (data − model)/error, with the model averaged over the bin."
