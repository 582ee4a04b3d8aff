"""Parameters, and the yield at mid-rapidity, against N_part and the other properties of the collisions."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from .. import labels, marks, midrapidity, names, scales, style
from ..archive import Array, Node
from ..chart import Chart
from ..fit import Parameter
from ..sheet import Sheet
from ..systems import System, participant_pairs, properties, systems_of, told_apart

LOSSES = {"rapidity_loss": "mean rapidity loss", "rapidity_loss_target": "mean rapidity loss of the target"}
WIDEST_LINEAR = 30  # the ratio of the largest value to the smallest


@dataclass(frozen=True)
class Trend:
    """Those collisions of one system that have a property and a result, in the order of the property."""

    system: System
    index: int  # among all systems, so that it has one look in all figures
    collisions: list[Node]
    x: Array
    y: Array
    error: Array

    @property
    def colour(self) -> str:
        return style.COLOURS[self.index % len(style.COLOURS)]

    @property
    def is_flat(self) -> bool:
        """Whether the classes have one value, which as points would look like several measurements."""
        return bool(np.ptp(self.x) > 0 and np.ptp(self.y) == 0 and np.isfinite(self.error).all())


def _has_result(collision: Node, path: str) -> bool:
    """A parameter that is left at its default, or on which nothing depends, is none."""
    node = collision.find(path)
    if node is None or node.attributes.get("unused"):
        return False
    return "state" not in node.attributes or node in collision.members("parameters")


def _trends(systems: list[System], name: str, path: str) -> list[Trend]:
    trends = []
    for index, system in enumerate(systems):
        own = [each for each in system.collisions if name in properties(each) and _has_result(each, path)]
        own.sort(key=lambda each: properties(each)[name])
        rows = [(properties(each)[name], each[path].data, each[path].error) for each in own]
        if rows:
            trends.append(Trend(system, index, own, *np.array(rows, dtype=float).T))
    return trends


def _spread(arrays: list[Array]) -> float:
    """The largest value over the smallest; 0 unless all are positive."""
    values = np.concatenate(arrays)
    return float(values.max() / values.min()) if values.min() > 0 else 0


def _panel(sheet: Sheet, name: str, trends: list[Trend], label: str, logarithmic: bool) -> Axes:
    """The property's axis is logarithmic for a power law, or where a small system would be squeezed."""
    axes, x = sheet.panel(), [trend.x for trend in trends]
    if _spread(x) > 10 and (logarithmic or _spread([np.array([each.max() for each in x])]) > 8):
        scales.log_x(axes, scales.log_range(x))
    if logarithmic:
        reach = [(trend.y, trend.y + np.minimum(trend.error, 9 * trend.y)) for trend in trends]
        scales.log_y(axes, scales.log_range([np.concatenate(each) for each in reach], margin=0.07))
    axes.set(xlabel=labels.property_axis(name), ylabel=label)
    return axes


def _keys(trends: list[Trend]) -> list[str]:
    found = told_apart([trend.system.first for trend in trends], with_class=False)
    return [labels.verbatim(name) for name in found.values()]


def _law(trend: Trend, name: str, path: str) -> tuple[Array, Array, Array] | None:
    group, law = trend.system.laws, path.replace("parameters/", "laws/", 1)
    if group is None or law not in group or f"properties/{name}" not in group:
        return None
    return group.array(f"properties/{name}"), group.array(law + "/value"), group.array(law + "/error")


def _size(trend: Trend) -> float:
    return 3.5 if len(trend.x) <= 30 else 1.8


def _line_with_band(axes: Axes, trend: Trend, x: Array, y: Array, error: Array) -> tuple[Any, ...]:
    band = [marks.band(axes, x, y, error, trend.colour)] if np.any(error > 0) else []
    return *band, *axes.plot(x, y, linewidth=1, **style.line(trend.index))


def _draw_parameter(name: str, path: str, label: str, trends: list[Trend], sheet: Sheet) -> None:
    axes = _panel(sheet, name, trends, label, _spread([trend.y for trend in trends]) > WIDEST_LINEAR)
    for trend, key in zip(trends, _keys(trends)):
        if trend.is_flat:
            sheet.key(_line_with_band(axes, trend, trend.x, trend.y, trend.error), key, trend.system)
            continue
        look = {"marker": style.marker(trend.index), "markersize": _size(trend), "linestyle": "none",
                "color": trend.colour, "zorder": 3}
        known = np.isfinite(trend.error)
        bars = axes.errorbar(trend.x[known], trend.y[known], trend.error[known], elinewidth=0.7, **look)
        axes.plot(trend.x[~known], trend.y[~known], markerfacecolor="white", **look)
        law = _law(trend, name, path)
        line = _line_with_band(axes, trend, *law) if law else ()
        if len(trends) > 1:
            sheet.key((*line, bars[0]), key, trend.system)
        elif law:
            sheet.key(line, "law" + " ±1σ" * bool(np.any(law[2] > 0)))
            sheet.key(bars, "classes")
    if not all(np.isfinite(trend.error).all() for trend in trends):
        sheet.key(Line2D([], [], marker="o", linestyle="none", color=style.GREY, markerfacecolor="white"),
                  "no error known")


def _draw_measured(axes: Axes, trend: Trend, count: Array, markers: Iterator[int]) -> dict[Node, Any]:
    """Returns the points of each data set."""
    by_set: dict[str, tuple[Node, list[tuple[float, float, float]]]] = {}
    for each, x, n in zip(trend.collisions, trend.x, count):
        for data, value, error in midrapidity.measured(each):
            by_set.setdefault(data.name, (data, []))[1].append((x, value / n, error / n))
    return {data: axes.errorbar(*np.transpose(rows), elinewidth=0.6, **{
        **marks.point_look(data, next(markers), trend.colour), "markersize": _size(trend)})[0]
        for data, rows in by_set.values()}


def _draw_yield(name: str, trends: list[Trend], pairs: dict[Node, float], sheet: Sheet) -> None:
    wide = not pairs and _spread([trend.y for trend in trends]) > WIDEST_LINEAR
    axes = _panel(sheet, name, trends, labels.PER_PAIR if pairs else labels.yield_axis("dN/deta"), wide)
    markers = itertools.count()
    for trend, key in zip(trends, _keys(trends)):
        count = np.array([pairs.get(each, 1) for each in trend.collisions])
        y, error = trend.y / count, np.nan_to_num(trend.error) / count
        if np.ptp(trend.x) > 0:
            line = _line_with_band(axes, trend, trend.x, y, error)
        else:
            line = axes.errorbar(trend.x, y, error, marker="_", markersize=11, markeredgewidth=1.3,
                                 linestyle="none", color=trend.colour)[:1]
        bars = _draw_measured(axes, trend, count, markers)
        if len(trends) == 1:
            sheet.key(line, "model" + " ±1σ" * bool(np.any(error > 0)))
        else:
            sheet.key((*line, *bars.values()) if len(bars) == 1 else line, key, trend.system)
        for data, bar in bars.items() if len(trends) == 1 or len(bars) > 1 else ():
            sheet.key(bar, f"{key}, " * (len(trends) > 1) + marks.data_label(data), data)


def _yield_charts(systems: list[System], name: str) -> Iterator[Chart]:
    trends = _trends(systems, name, "midrapidity")
    pairs = participant_pairs([each for trend in trends for each in trend.collisions])
    if _vary([trend.x for trend in trends]):
        yield Chart(("against", name, "midrapidity"), _title(trends, labels.interval(labels.ETA, -0.5, 0.5)),
                    f"dN/dη in |η| < 0.5{', per participant pair,' if pairs else ''} against {name}, in each "
                    "collision's laboratory. Lines and bands join the model's values. Points are the data's "
                    "mean over that window, with their mean error; open ones were not fitted."
                    + " N_part is taken as exact." * bool(pairs), partial(_draw_yield, name, trends, pairs))


def _vary(arrays: list[Array]) -> bool:
    return len({value for array in arrays for value in array}) > 1


def _title(trends: list[Trend], detail: str = "") -> str:
    if len(trends) > 1:
        return ", ".join(filter(None, ["All systems", detail]))
    return labels.system_heading(trends[0].system.first, detail)


def _parameter_charts(systems: list[System], name: str) -> Iterator[Chart]:
    given = {f"parameters/{node.name}": node for system in systems for each in system.collisions
             for node in each.members("parameters")}
    for path in [*given, *LOSSES]:
        trends = _trends(systems, name, path)
        if not (_vary([trend.x for trend in trends]) and _vary([trend.y for trend in trends])):
            continue
        first = trends[0].collisions[0]
        label = LOSSES.get(path) or Parameter(first[path], first).label()
        caption = f"{LOSSES.get(path, '').capitalize() or names.of(first[path])} against {name}."
        formulas = [" ".join(trend.collisions[0][path].attributes.get("formula", "").split())
                    for trend in trends if _law(trend, name, path)]
        if formulas:
            caption += (f" Lines with points are the law, {'; '.join(dict.fromkeys(formulas))}, with a band "
                        "of one standard deviation. Those points follow from it, and do not test it.")
        if any(np.any((0 < trend.y) & (trend.y < trend.error)) for trend in trends):
            caption += " Errors are propagated linearly, so one that exceeds its value is only a rough guide."
        if any(trend.is_flat for trend in trends):
            caption += " A line without points is one value for all its classes."
        yield Chart(("against", name, first[path].name), _title(trends), caption,
                    partial(_draw_parameter, name, path, label, trends))


def charts(archive: Node) -> Iterator[Chart]:
    systems = [system for system in systems_of(archive) if properties(system.first)]
    known = dict.fromkeys(name for each in archive.members("collisions") for name in properties(each))
    for name in sorted(known, key=lambda name: name != "N_part"):
        yield from _yield_charts(systems, name)
        yield from _parameter_charts(systems, name)
