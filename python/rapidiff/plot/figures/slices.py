"""Data that vary in both rapidity and pT: a map with the residuals, and a curve for each pT bin."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize

from .. import frames, labels, marks, names, scales, style
from ..archive import Node
from ..chart import Chart
from ..density import log_contours
from ..sheet import GAP_X, WIDTH, Sheet, letter
from ..views import counted_species

MOST_KEYS = 16
RAPIDITY, PT = slice(0, 2), slice(2, 4)  # columns of a set's bins


def _yield_axis(data: Node) -> str:
    return labels.yield_axis(data.attribute("observable"), data.attribute("invariant"))


def _rapidity_axis(data: Node) -> str:
    return labels.rapidity(data.attribute("observable"), frames.y_shift(data))


def _mark_beams(sheet: Sheet, axes: Axes, collision: Node, data: Node) -> None:
    """These figures keep the set's published axis."""
    y_shift = frames.y_shift(data)
    if not (y_shift and data.attributes.get("both_sides")):
        marks.beam_rapidity(sheet, axes, collision, -y_shift if frames.is_mirrored(data) else y_shift)


def _rapidity_range(data: Node, margin: float = 0) -> tuple[float, float]:
    edges = data.array("bins")[:, RAPIDITY]
    room = margin * np.ptp(edges) if np.ptp(edges) > 0 else 0.5
    return edges.min() - room, edges.max() + room


def _draw_residual_cells(sheet: Sheet, axes: Axes, data: Node) -> None:
    bins, residual = data.array("bins"), data.array("residual")
    limit = math.ceil(np.max(np.abs(residual), initial=2, where=np.isfinite(residual)))
    colours = {"cmap": style.SIGNED_MAP, "norm": Normalize(-limit, limit), "edgecolors": style.GREY,
               "linewidths": 0.2}
    wide = (bins[:, 0] < bins[:, 1]) & (bins[:, 2] < bins[:, 3])
    cells = PolyCollection(bins[wide][:, [[0, 2], [1, 2], [1, 3], [0, 3]]], array=residual[wide], **colours)
    axes.add_collection(cells)
    if not wide.all():
        x, pT = (bins[~wide, columns].mean(axis=1) for columns in (RAPIDITY, PT))
        axes.scatter(x, pT, 22, residual[~wide], marker="s", clip_on=False, zorder=3, **colours)
    sheet.colour_bar(axes, cells, "(data − model)/error")


def _draw_map(collision: Node, data: Node, sheet: Sheet) -> None:
    model, residuals = sheet.panel(), sheet.panel(WIDTH + 2 * GAP_X - 0.15)
    x, pT = data.array("map/rapidity"), data.array("map/pT")
    for axes in (model, residuals):
        scales.log_y(axes, scales.log_range([pT], margin=0))
        axes.set(xlabel=_rapidity_axis(data), ylabel=labels.PT_AXIS)
    log_contours(sheet, model, x, pT, data.array("map/model"), _yield_axis(data))
    outline = model.axvspan(*_rapidity_range(data), fill=False, edgecolor=style.ORANGE, linestyle="--")
    sheet.key(outline, "range of " + marks.data_label(data))
    model.set_xlim(x[0], x[-1])
    _mark_beams(sheet, model, collision, data)
    _draw_residual_cells(sheet, residuals, data)
    residuals.set_xlim(_rapidity_range(data))
    model.set_title("model")
    residuals.set_title("residuals")
    letter([model, residuals])


def _draw_slices(sheet: Sheet, panels: list[Axes], data: Node, along: slice, across: slice) -> None:
    """A curve and its points for each interval in the columns `across` of the bins."""
    bins, value, error, model = (data.array(name) for name in ("bins", "value", "error", "model"))
    windows, window_of_bin = np.unique(bins[:, across], axis=0, return_inverse=True)
    unit = " GeV" if across == PT else ""
    scales.log_y(panels[-1], scales.log_range([value, model]))
    for k, (lo, hi) in enumerate(windows):
        own = np.flatnonzero(window_of_bin.ravel() == k)
        own = own[np.argsort(bins[own, along][:, 0])]
        look = marks.point_look(data, k, style.shade(k, len(windows)))
        if "curves" in data:
            curve = data.array("curves/rapidity"), data.array("curves/model")[k]
        else:
            curve = bins[own, along].mean(axis=1), model[own]
        for axes in panels:
            line, = axes.plot(*curve, color=look["color"], linewidth=0.9)
            bars = marks.points(axes, bins[own, along], value[own], error[own], look)
        if k % math.ceil(len(windows) / MOST_KEYS) == 0:
            sheet.key((line, bars[0]), " to ".join(map(labels.number, dict.fromkeys([lo, hi]))) + unit)
    scales.from_zero(panels[0])
    for axes in panels:
        axes.set_ylabel(_yield_axis(data))
    letter(panels)


def _draw_along_rapidity(collision: Node, data: Node, sheet: Sheet) -> None:
    linear, logarithmic = panels = sheet.grid(2, height=3)
    _draw_slices(sheet, panels, data, RAPIDITY, PT)
    linear.margins(x=0)
    _mark_beams(sheet, linear, collision, data)
    logarithmic.set_xlim(_rapidity_range(data, 0.04))
    for axes in panels:
        axes.set_xlabel(_rapidity_axis(data))


def _draw_along_pT(data: Node, sheet: Sheet) -> None:
    panels = sheet.grid(2, height=3)
    edges = data.array("bins")[:, PT]
    scales.log_x(panels[-1], scales.log_range([edges, edges.mean(axis=1)], margin=0.02))
    _draw_slices(sheet, panels, data, PT, RAPIDITY)
    for axes in panels:
        axes.set_xlabel(labels.PT_AXIS)


def charts(collision: Node) -> Iterator[Chart]:
    for data in collision.members("data"):
        if "curve" in data:
            continue
        species = counted_species(collision, tuple(data.attribute("species")))
        name, frame = names.of(data), frames.note(collision, frames.y_shift(data), frames.is_mirrored(data))
        if data.attributes.get("both_sides") and not frames.is_even(collision):
            frame += " The model is the mean of both directions."
        if "map" in data:
            yield Chart(("data", data.name, "map"), labels.heading(collision, species),
                        f"(a) The model over rapidity and pT. (b) The residual of each bin of {name}.{frame}",
                        partial(_draw_map, collision, data))
        if "curves" in data:
            across, draw = labels.PT, partial(_draw_along_rapidity, collision, data)
        else:  # there are too many pT bins for a curve each
            across, draw = _rapidity_axis(data), partial(_draw_along_pT, data)
        yield Chart(("data", data.name, "slices"),
                    labels.heading(collision, species, f"{marks.data_label(data)} in bins of {across}"),
                    f"The model (lines) and {name} (points), slice by slice: (a) on linear axes, "
                    f"(b) on a logarithmic scale over the measured range.{frame}", draw)
