"""A spectrum along one axis, with its shares, its band, the data and their residuals."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from .. import frames, labels, marks, names, residuals, scales, style
from ..archive import Array, Node
from ..chart import Chart
from ..components import in_source_order, mirrored_species
from ..sheet import Sheet, letter
from ..views import Curve, View, counted_species, leading, views_of

BAND = "±1σ from the fit"


def _source_names(collision: Node) -> dict[str, str]:
    """Of all sources, so that each has one look in all figures."""
    present = {name for species in collision.members("species") for name in species.children}
    known = {name: names.source(collision, name) for name in in_source_order(collision, present | {"gg"})}
    if mirrored_species(collision):
        known["qg"] = "other fragmentation sources" if "gq" in known else "fragmentation sources"
    return known


def _draw_shares(sheet: Sheet, axes: Axes, collision: Node, curve: Curve, kind: str) -> None:
    shares = curve.shares(kind)
    species = {name: names.species(collision, name) for name in collision.attribute("species")}
    known = _source_names(collision) if kind == "sources" else species
    for index, (name, label) in enumerate(known.items()):
        if name in shares:
            # Every fifth line would be solid, like the total.
            look = {**style.line(1 + index + index // 4), "linewidth": 1}
            sheet.curve(axes, curve.x, shares[name], labels.verbatim(label), (kind, name), **look)


def _draw_model(sheet: Sheet, axes: Axes, collision: Node, view: View) -> None:
    for curve in view.curves():
        sheet.curve(axes, curve.x, curve.y, "model", color=style.BLUE, zorder=2.5)
        _draw_shares(sheet, axes, collision, curve, view.split)
    for x, y, error in view.bands():
        sheet.key(marks.band(axes, x, y, error, style.BLUE), BAND)


def _draw_main(sheet: Sheet, axes: Axes, collision: Node, view: View) -> None:
    _draw_model(sheet, axes, collision, view)
    for index, data in enumerate(view.sets):
        bars = marks.points(axes, view.edges(data), data.array("value"), data.array("error"),
                            marks.point_look(data, index))
        sheet.key(bars, marks.flipped_label(data), data)
    axes.set_ylabel(view.quantity.y_label)


def _draw_residuals(sheet: Sheet, strip: Axes, view: View, sets: list[Node]) -> None:
    reach = 1.2 * residuals.largest(sets)
    strip.set(ylim=(-reach, reach), ylabel="residual")
    for data in sets:
        x, look = view.edges(data).mean(axis=1), marks.point_look(data, view.sets.index(data))
        strip.plot(x, data.array("residual"), **look)
        marks.off_scale(strip, x, data.array("residual"), look)
        if "shifted_residual" in data:
            sheet.curve(strip, x, data.array("shifted_residual"), "after the pulls", marker="x",
                        linestyle="none", color=style.VERMILION)
    strip.axhspan(-1, 1, color=style.PALE, linewidth=0, zorder=0)
    marks.zero_line(strip)


def _over_model(data: Node, name: str) -> Array:
    return np.asarray(data.array(name) / scales.positive(data.array("model")))


def _draw_ratios(strip: Axes, view: View) -> None:
    ratio, error = (np.concatenate([_over_model(data, name) for data in leading(view.sets)])
                    for name in ("value", "error"))
    lo, hi = scales.log_range([ratio, np.ones(1)], margin=0.12)
    if hi > 10 * lo:
        scales.log_y(strip, (lo, hi))
    else:
        ends = np.concatenate([ratio, ratio - error, ratio + error, [1]])
        lo, hi = np.nanmin(ends), np.nanmax(ends)
        room = 0.3 * (hi - lo) or 0.1  # keeps the arrows clear of the points
        strip.set_ylim(lo - room, hi + room)
    for index, data in enumerate(view.sets):
        ratio, look = _over_model(data, "value"), marks.point_look(data, index)
        edges, known = view.edges(data), np.isfinite(ratio)
        inside = known & (strip.get_ylim()[0] <= ratio) & (ratio <= strip.get_ylim()[1])
        marks.points(strip, edges[inside], ratio[inside], _over_model(data, "error")[inside], look)
        marks.off_scale(strip, edges[known].mean(axis=1), ratio[known], look)
    marks.zero_line(strip, 1)
    strip.set(ylabel="data/model", xlabel=view.quantity.x_label)


def _all_edges(view: View, sets: list[Node]) -> list[Array]:
    """With the centres, which a logarithmic axis needs for a bin that starts at zero."""
    return [np.append(view.edges(data), view.edges(data).mean(axis=1)) for data in sets]


def _draw_along_rapidity(collision: Node, view: View, sheet: Sheet) -> None:
    x = np.concatenate([curve.x for curve in view.curves()] + _all_edges(view, view.sets))
    has_residuals = any(np.isfinite(data.array("residual")).any() for data in view.sets)
    panels = sheet.panel_with_strip() if has_residuals else (sheet.panel(),)
    _draw_main(sheet, panels[0], collision, view)
    scales.from_zero(panels[0])
    if has_residuals:
        _draw_residuals(sheet, panels[-1], view, view.sets)
    for axes in panels:
        axes.set_xlim(x.min(), x.max())
    panels[-1].set_xlabel(view.quantity.x_label)
    if not view.quantity.both_sides:
        marks.beam_rapidity(sheet, panels[0], collision, view.quantity.y_shift)


def _draw_logarithmic(sheet: Sheet, axes: Axes, collision: Node, view: View) -> tuple[float, float]:
    """Returns the range in pT."""
    span = scales.log_range([curve.x for curve in view.curves()] + _all_edges(view, view.sets),
                            margin=0.02 if view.sets else 0)
    # A thermal tail falls without end, so the model is followed only some way below the data.
    measured = [data.array("value") for data in view.sets]
    lo, hi = scales.log_range([curve.y for curve in view.curves()], decades=9)
    data_lo, data_hi = scales.log_range(measured) if measured else (lo, hi)
    scales.log_x(axes, span)
    scales.log_y(axes, (min(lo, data_lo), max(hi, data_hi)))
    _draw_main(sheet, axes, collision, view)
    return span


def _draw_along_pT(collision: Node, view: View, sheet: Sheet) -> None:
    if not view.sets:
        axes = sheet.panel()
        _draw_logarithmic(sheet, axes, collision, view)
        axes.set_xlabel(labels.PT_AXIS)
        return
    whole, ratios = sheet.panel_with_strip(0)
    scales.log_x(ratios, _draw_logarithmic(sheet, whole, collision, view))
    _draw_ratios(ratios, view)

    fitted = leading(view.sets)
    linear, strip = sheet.panel_with_strip(1)
    _draw_main(sheet, linear, collision, view)
    _draw_residuals(sheet, strip, view, fitted)
    strip.set_xlabel(labels.PT_AXIS)
    scales.from_zero(linear)
    for axes in (linear, strip):
        axes.set_xlim(0, 1.02 * np.concatenate(_all_edges(view, fitted)).max())
    letter([whole, linear])


def _caption(view: View) -> str:
    text = f"The model's {view.quantity.name}"
    if not view.sets:
        return text + "."
    text += f" beside {', '.join(map(names.of, view.sets))}. "
    if view.quantity.along_pT:
        text += "(a) All points, with their ratio to the model. (b) The fitted range on linear axes. "
    if leading(view.sets) != view.sets:
        text += "The fitted points set the scale of the lower panel; arrows stand for others beyond it. "
    return text + "A residual is (data − model)/error, with the model averaged over the bin."


def _charts_of(collision: Node, view: View, splits: list[str]) -> Iterator[Chart]:
    quantity = view.quantity
    title = labels.heading(collision, counted_species(collision, quantity.species), quantity.slice_label,
                           frames.unlike(collision, quantity.y_shift))
    caption = _caption(view) + frames.note(collision, quantity.y_shift) + frames.mirror_note(view.sets)
    draw = _draw_along_pT if quantity.along_pT else _draw_along_rapidity
    for k, split in enumerate(splits):
        yield Chart((*view.name, split) if k else view.name, title, caption,
                    partial(draw, collision, replace(view, split=split)))


def _splits(view: View) -> list[str]:
    return [kind for kind in ("species", "sources") if view.curves()[0].shares(kind)]


def charts(collision: Node) -> Iterator[Chart]:
    for view in views_of(collision):
        yield from _charts_of(collision, view, _splits(view) or ["species"])


def split_charts(collision: Node) -> Iterator[Chart]:
    """Only those that show shares."""
    for view in views_of(collision):
        yield from _charts_of(collision, view, _splits(view))
