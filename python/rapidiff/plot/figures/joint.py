"""The density in (h, y): at the start with its marginals, and as it evolves."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from .. import diffusion, labels, style
from ..archive import Array, Node
from ..chart import Chart
from ..components import Component, by_source
from ..density import contours, linear_levels, log_bar, log_image, log_levels
from ..sheet import HEIGHT, STRIP, WIDTH, Sheet

DENSITY = "$f(h, y)$"
H_AXIS = r"$h = \mathrm{asinh}(p_\mathrm{T}/m)$"


def _support(x: Array, marginals: list[Array]) -> tuple[float, float]:
    """Where any of the marginals is visible."""
    visible = np.flatnonzero(np.any([f > 1e-3 * f.max() for f in marginals], axis=0))
    return x[max(visible[0] - 1, 0)], x[min(visible[-1] + 1, len(x) - 1)]


def _draw_initial(solution: Node, sheet: Sheet) -> None:
    y, h, f = (solution.array(name) for name in ("y", "h", "f_joint_initial"))
    f_y, f_h = solution.array("f_initial"), solution.array("f_h_initial")
    left = sheet.panel(width=STRIP)
    centre = sheet.panel(STRIP + 0.12)
    bottom = sheet.panel(STRIP + 0.12, HEIGHT + 0.12, height=STRIP)
    levels = linear_levels(f)
    sheet.colour_bar(centre, contours(centre, y, h, f, levels), "$f(h, y, 0)$", ticks=levels[2::2])
    y_range, h_range = _support(y, [f_y]), (0, _support(h, [f_h])[1])
    centre.set(xlim=y_range, ylim=h_range)
    centre.tick_params(labelleft=False, labelbottom=False)
    left.plot(f_h, h, color=style.BLUE)
    left.set(ylim=h_range, xlim=(1.1 * f_h.max(), 0), ylabel=H_AXIS, xlabel="$f(h, 0)$")
    left.set_xticks([float(f"{f_h.max() / 1.25:.1g}")])  # a zero would touch the panel below
    bottom.plot(y, f_y, color=style.BLUE)
    bottom.set(xlim=y_range, ylim=(0, 1.15 * f_y.max()), xlabel=labels.Y, ylabel="$f(y, 0)$")
    bottom.yaxis.set(label_position="right", ticks_position="right")
    bottom.tick_params(left=True)


def _draw_evolution(component: Component, sheet: Sheet) -> None:
    solution = component.node
    y, h = solution.array("y"), solution.array("h")
    ends = {0.0: "f_joint_initial", 1.0: "f_joint_final"}
    states = {time: solution.array(name) for time, name in ends.items() if name in solution}
    if "joint_snapshots" in solution:
        states.update(zip(solution.array("times"), solution.array("joint_snapshots")))
    if component.point is not None:
        states.pop(0, None)
    y_range = _support(y, [f.max(axis=0) for f in states.values()])
    h_range = 0, _support(h, [f.max(axis=1) for f in states.values()])[1]
    # On a linear scale, a narrow early peak would leave one colour for all the later states.
    peaks = [np.nanmax(f) for f in states.values()]
    levels = log_levels(min(peaks) / 100, max(peaks))
    width, height, columns = 0.75 * WIDTH, 0.8 * HEIGHT, min(len(states), max(2, math.isqrt(len(states))))
    panels = []
    for k, (time, f) in enumerate(sorted(states.items())):
        row, column = divmod(k, columns)
        axes = sheet.panel(column * (width + 0.2), row * (height + 0.35), width, height)
        image = log_image(axes, y, h, f, levels)
        lowest = k + columns >= len(states)
        axes.set(xlim=y_range, ylim=h_range, xlabel=labels.Y * lowest, ylabel=H_AXIS * (column == 0),
                 title=f"$t$ = {time:g}")
        axes.tick_params(labelleft=column == 0, labelbottom=lowest)
        panels.append(axes)
    log_bar(sheet, panels[columns - 1], image, DENSITY)
    sheet.notes += diffusion.notes([component])


def charts(collision: Node) -> Iterator[Chart]:
    for source, components in by_source(collision).items():
        for component in components:
            solution, title = component.node, labels.heading(collision, component.label)
            subject = f"density of {component.species_name} from the {component.source_name}"
            start = "" if component.point is None else " It starts as a point in y, which is not shown."
            if component is components[0] and "f_joint_initial" in solution and not start:
                yield Chart((component.species, source, "initial"), title,
                            f"The initial {subject} in transverse rapidity h and rapidity y, with its "
                            "marginals.", partial(_draw_initial, solution))
            if "f_joint_final" in solution and (component is components[0] or "joint_snapshots" in solution):
                yield Chart((component.species, source, "joint"), title,
                            f"The {subject} in (h, y). The collision runs from t = 0 to 1; all times share "
                            f"one logarithmic colour scale.{start}", partial(_draw_evolution, component))
