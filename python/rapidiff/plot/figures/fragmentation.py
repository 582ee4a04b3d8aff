"""Limiting fragmentation: dN/deta as each nucleus sees it, against the distance from its beam rapidity."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .. import frames, labels, marks, overlay, scales, style
from ..archive import Node
from ..chart import Chart
from ..components import counts_net_baryons
from ..overlay import Series
from ..sheet import Sheet, letter
from ..systems import System, participant_pairs, systems_of, told_apart
from ..views import View, species_notes, spectra_of
from .classes import series_of

TITLE = "Limiting fragmentation"
BEYOND_BEAM = 2
SIDES = {1: ("projectile", r"$\eta - y_\mathrm{projectile}$"), -1: ("target", r"$y_\mathrm{target} - \eta$")}


def _draw_side(axes: Axes, collision: Node, series: Series, index: int, side: int, pairs: float,
               in_full: bool) -> tuple[Any, ...]:
    """The hemisphere of the projectile (`side` = 1) or of the target, with the beam towards the right."""
    y_b, colour, view = collision.attribute("y_b"), series.look["color"], series.view
    beam = y_b + side * frames.y_shift(collision)
    curve = view.curves()[0]
    x = side * curve.x - beam
    own = x >= -y_b - 1e-9
    if not in_full:
        return tuple(axes.plot(x[own], curve.y[own] / pairs, **overlay.FAINT, **series.look))
    handles = axes.plot(x[own], curve.y[own] / pairs, linewidth=1, zorder=3.5, **series.look)
    if curve.error is not None:
        marks.band(axes, x[own], curve.y[own] / pairs, curve.error[own] / pairs, colour)
    for data in view.sets:
        edges = view.edges(data)
        sign = np.where(edges.sum(axis=1, keepdims=True) < 0, -1, 1) if frames.is_even(collision) else side
        edges = np.sort(sign * edges) - beam
        own = edges.mean(axis=1) >= -y_b
        look = {**marks.point_look(data, index, colour), "markersize": overlay.POINT_SIZE}
        handles.append(marks.points(axes, edges[own], data.array("value")[own] / pairs,
                                    data.array("error")[own] / pairs, look)[0])
    return tuple(handles[:2])


def _draw(family: dict[Node, Series], pairs: dict[Node, float], sides: list[int], ordered: bool,
          sheet: Sheet) -> None:
    panels, many = sheet.grid(len(sides), height=2.7), ordered and len(family) > overlay.MOST_KEYS
    for axes, side in zip(panels, sides):
        for index, (collision, series) in enumerate(family.items()):
            handles = _draw_side(axes, collision, series, index, side, pairs.get(collision, 1),
                                 not many or index in overlay.in_full(len(family)))
            if not many:
                sheet.key(handles, series.label, collision)
        title, label = SIDES[side] if len(sides) > 1 else ("", r"$\eta - y_b$")
        axes.set(xlim=(-max(collision.attribute("y_b") for collision in family), BEYOND_BEAM), title=title,
                 xlabel=label, ylabel=labels.PER_PAIR if pairs else labels.yield_axis("dN/deta"))
        axes.axvline(0, color=style.GREY, linewidth=0.6, linestyle=":")
        scales.from_zero(axes)
    if many:
        overlay.colour_key(sheet, panels[-1], list(family.values()))
    letter(panels)


def _chart(title: str, family: dict[Node, Series], ordered: bool = False) -> Chart:
    pairs = participant_pairs(list(family))
    uneven = not all(map(frames.is_even, family))
    caption = (f"dN/dη{' per participant pair' if pairs else ''} against the distance from the beam "
               "rapidity. Curves that meet near 0 show limiting fragmentation. Open points were not fitted.")
    if any(map(frames.is_even, family)):
        caption += " Where the two directions are alike, the data of both are shown."
    if uneven:
        caption += (" (a) The projectile's hemisphere, (b) the target's. η and the rapidities of the nuclei "
                    "are those in each collision's laboratory.")
    caption += frames.mirror_note(data for series in family.values() for data in series.view.sets)
    sides = [1, -1] if uneven else [1]
    return Chart(("fragmentation",), title, caption, partial(_draw, family, pairs, sides, ordered))


def _views(collisions: list[Node]) -> dict[Node, View]:
    views = spectra_of(collisions, "dN/deta")
    return views if len(views) > 1 else {}


def charts(archive: Node) -> Iterator[Chart]:
    """Of a system, only the most central class. Net baryons are not set against produced particles."""
    collisions = [system.most_central for system in systems_of(archive)]
    views = _views([each for each in collisions if not counts_net_baryons(each)] or collisions)
    keys = told_apart(list(views))
    family = {each: Series(view, labels.verbatim(keys[each]), style.line(collisions.index(each)))
              for each, view in views.items()}
    title = labels.joined(TITLE, species_notes(list(views))[0])
    if family:
        yield _chart(title, family)
    counted = {each: series for each, series in family.items() if participant_pairs([each])}
    if 1 < len(counted) < len(family):
        yield replace(_chart(title, counted), name=("fragmentation", "per_pair"))


def system_charts(system: System) -> Iterator[Chart]:
    views = _views(list(system.collisions))
    if participant_pairs(list(views)):
        family = dict(zip(views, series_of(system, views)))
        yield _chart(labels.system_heading(system.first), family, ordered=True)
