"""The density in y of every species, from the initial state towards equilibrium."""

import math
from collections.abc import Iterator
from functools import partial

from matplotlib.axes import Axes

from .. import labels, marks, scales, style
from ..archive import Node
from ..chart import Chart
from ..components import Component, by_source
from ..sheet import Sheet

MOST_KEYS = 12


def _draw_one(sheet: Sheet, axes: Axes, solution: Node) -> None:
    y = solution.array("y")
    states = {0.0: solution.array("f_initial"), 1.0: solution.array("f_final")}
    if "snapshots" in solution:
        states.update(zip(solution.array("times"), solution.array("snapshots")))
    for k, (time, f) in enumerate(sorted(states.items())):
        look = {"color": style.shade(k, len(states)), "linestyle": style.DASHES[1 + k % 4], "linewidth": 1.1}
        if time == 1:
            look = {"color": style.VERMILION, "linewidth": 1.6}
        line, = axes.plot(y, f, **look)
        if time == 1 or k % math.ceil(len(states) / MOST_KEYS) == 0:
            sheet.key(line, f"$t$ = {time:g}")
    sheet.key(axes.fill_between(y, solution.array("f_eq"), color=style.PALE, zorder=0), "equilibrium")
    axes.set(xlim=(y[0], y[-1]), xlabel=labels.Y, ylabel="$f(y, t)$")
    scales.from_zero(axes)


def _draw(collision: Node, components: list[Component], sheet: Sheet) -> None:
    panels = sheet.grid(len(components))
    for axes, component in zip(panels, components):
        _draw_one(sheet, axes, component.node)
        marks.beam_rapidity(sheet, axes, collision)
        axes.set_title(labels.verbatim(component.species, 24))


def charts(collision: Node) -> Iterator[Chart]:
    for source, components in by_source(collision).items():
        name = components[0].source_name
        mirror = " The backward source is its mirror image." if source == "qg" else ""
        yield Chart((source, "evolution"), labels.heading(collision, name),
                    f"The density in rapidity of the {name}. The collision runs from t = 0 to 1.{mirror}",
                    partial(_draw, collision, components))
