"""The density in y of every species, from the initial state towards equilibrium."""

import math
from collections.abc import Iterator
from functools import partial

from matplotlib.axes import Axes

from .. import diffusion, labels, marks, scales, style
from ..archive import Array, Node
from ..chart import Chart
from ..components import Component, by_source, mirrored_species
from ..sheet import Sheet

MOST_KEYS = 12
HIGHEST_PEAK = 6  # over the final and asymptotic states, which a higher one would flatten


def _states(solution: Node) -> dict[float, Array]:
    states = {0.0: solution.array("f_initial"), 1.0: solution.array("f_final")}
    if "snapshots" in solution:
        states.update(zip(solution.array("times"), solution.array("snapshots")))
    return states


def _top(component: Component) -> float | None:
    """Where the vertical axis ends, if a point or a narrow peak leaves through it."""
    peaks = {time: f.max() for time, f in _states(component.node).items()}
    late = max(peaks[1], component.node.array("f_eq").max())
    if component.point is not None:
        del peaks[0]
    shown = [peak for peak in peaks.values() if peak <= HIGHEST_PEAK * late]
    if component.point is None and len(shown) == len(peaks):
        return None
    return float(1.25 * max(late, *shown))


def _draw_one(sheet: Sheet, axes: Axes, component: Component) -> None:
    solution = component.node
    y, states = solution.array("y"), _states(solution)
    for k, (time, f) in enumerate(sorted(states.items())):
        look = {"color": style.shade(k, len(states)), "linestyle": style.DASHES[1 + k % 4], "linewidth": 1.1}
        if time == 1:
            look = {"color": style.VERMILION, "linewidth": 1.6}
        if time == 0 and component.point is not None:
            sheet.key(axes.axvline(component.point, **look), "$t$ = 0, a point")
            continue
        line, = axes.plot(y, f, **look)
        if time == 1 or k % math.ceil(len(states) / MOST_KEYS) == 0:
            sheet.key(line, f"$t$ = {time:g}")
    sheet.key(axes.fill_between(y, solution.array("f_eq"), color=style.PALE, zorder=0), "equilibrium")
    axes.set(xlim=(y[0], y[-1]), xlabel=labels.Y, ylabel="$f(y, t)$")
    scales.from_zero(axes)
    axes.set_ylim(top=_top(component))


def _draw(collision: Node, components: list[Component], sheet: Sheet) -> None:
    panels = sheet.grid(len(components))
    sheet.notes += diffusion.notes(components)
    for axes, component in zip(panels, components):
        _draw_one(sheet, axes, component)
        marks.beam_rapidity(sheet, axes, collision)
        axes.set_title(labels.verbatim(component.species_name, 24))


def charts(collision: Node) -> Iterator[Chart]:
    for source, components in by_source(collision).items():
        first = components[0]
        caption = f"The density in rapidity of the {first.source_name}. The collision runs from t = 0 to 1."
        if source == "qg" and len(mirrored_species(collision)) == len(components):
            caption += " The backward source is its mirror image."
        if any(_top(component) for component in components):
            caption += " A point source, or a very narrow peak, extends beyond the top of the axis."
        yield Chart((source, "evolution"), labels.heading(collision, first.source_label), caption,
                    partial(_draw, collision, components))
