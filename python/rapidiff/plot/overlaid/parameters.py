"""The parameters of one collision or system, side by side for several runs."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from .. import estimates, labels, names
from ..archive import Node
from ..chart import Chart
from ..estimates import Estimates, look_of, portions
from ..fit import Parameter
from ..sheet import Sheet
from .matching import Match, first

HEIGHT, GAP_X, GAP_Y = 1.4, 0.9, 0.25
MOST_TICKS = 10


def _node(collision: Node | None, name: str) -> Node | None:
    node = collision["parameters"].children.get(name) if collision else None
    return None if node is None or node.attributes.get("unused") else node


def _shown(classes: list[Match]) -> dict[str, Parameter]:
    """Of those that a config gives: all but those that the runs fix at one value."""
    shown: dict[str, Parameter] = {}
    for match in classes:
        for collision in match.collisions.values():
            free = [each for each in collision["parameters"].children.values() if "min" in each.attributes]
            for each in collision.members("parameters") + free:
                nodes = list(filter(None, (_node(other, each.name) for other in match.collisions.values())))
                if len({float(node.data) for node in nodes}) > 1 or any(node.error != 0 for node in nodes):
                    shown.setdefault(each.name, Parameter(each, collision))
    return shown


def _estimates(classes: list[Match], run: int, name: str, offset: float) -> Estimates:
    nodes = [_node(match.collisions.get(run), name) for match in classes]
    return Estimates(np.arange(len(nodes)) + offset,
                     np.array([float(node.data) if node else math.nan for node in nodes]),
                     np.array([node.error if node else math.nan for node in nodes]),
                     np.array([bool(node and node.attribute("state") == "at_bound") for node in nodes]))


def _panels(sheet: Sheet, classes: list[Match], count: int) -> list[Axes]:
    """The lowest of each column names the classes, if there are any."""
    width, columns = (0.95, 4 if count > 6 or count == 4 else 3) if len(classes) == 1 else (2.8, 2)
    named = range(0, len(classes), math.ceil(len(classes) / MOST_TICKS)) if len(classes) > 1 else range(0)
    panels = []
    for k in range(count):
        axes = sheet.panel(k % columns * (width + GAP_X), k // columns * (HEIGHT + GAP_Y), width, HEIGHT)
        axes.set_xticks(named, [labels.verbatim(names.centrality(first(classes[n].collisions)), 16)
                                for n in named], rotation=40, ha="right", rotation_mode="anchor")
        axes.tick_params(labelbottom=k + columns >= count)
        axes.set_xlim(-0.5, len(classes) - 0.5)
        panels.append(axes)
    return panels


def _draw(classes: list[Match], parameters: list[Parameter], sheet: Sheet) -> None:
    runs = sorted({run for match in classes for run in match.collisions})
    offsets = ((np.arange(len(runs)) + 0.5) / len(runs) - 0.5) * (0.9 if len(classes) == 1 else 0.6)
    looks = {run: look_of(run) | {"linestyle": "none"} for run in runs}
    for run in runs:
        sheet.key(Line2D([], [], **looks[run]), classes[0].key(run), (run,))
    for axes, parameter in zip(_panels(sheet, classes, len(parameters)), parameters):
        family = [_estimates(classes, run, parameter.node.name, offset) for run, offset in zip(runs, offsets)]
        estimates.set_range(axes, family, np.empty(0))
        for run, each in zip(runs, family):
            estimates.draw(sheet, axes, each, looks[run])
        axes.set_ylabel(parameter.label(separator="\n"))


def _differs_by_class(classes: list[Match], name: str) -> bool:
    runs = {run for match in classes for run in match.collisions}
    values = [_estimates(classes, run, name, 0).value for run in runs]
    return any(len(set(each[np.isfinite(each)])) > 1 for each in values)


def _charts(classes: list[Match], parameters: list[Parameter], *name: str) -> Iterator[Chart]:
    for part, portion in portions(parameters):
        yield Chart((*name, *part), labels.system_heading(first(classes[0].collisions)),
                    f"The parameters side by side{', class by class' * (len(classes) > 1)}, with their "
                    "errors. Those that all runs fix at one value are left out.",
                    partial(_draw, classes, portion), leads=True)


def charts(classes: list[Match]) -> Iterator[Chart]:
    """One value for all classes is drawn once, or it would look like several measurements."""
    shown = _shown(classes)
    varying = [name for name in shown if _differs_by_class(classes, name)]
    fullest = max(classes, key=lambda match: len(match.collisions))
    yield from _charts([fullest], [shown[name] for name in shown if name not in varying], "parameters")
    yield from _charts(classes, [shown[name] for name in varying], "parameters", "by_class")
