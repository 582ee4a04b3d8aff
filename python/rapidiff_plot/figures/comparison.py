"""The spectra of all collisions together, and their yields at mid-rapidity against the energy."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from .. import labels, marks, scales, style
from ..archive import Array, Node
from ..chart import Chart
from ..sheet import GAP_X, GAP_Y, Sheet, letter
from ..views import View, views_of

Spectra = dict[Node, View]  # by collision

LAW = r"$1150\,(s_\mathrm{NN}/\mathrm{TeV}^2)^{0.165}$"
LIGHTEST_FOR_LAW = 197


def empirical_law(sqrt_s: Array) -> Array:
    """dN/deta at eta = 0 in central Pb-Pb and Au-Au collisions, as quoted in arXiv:2408.12532."""
    return 1150 * (sqrt_s / 1000) ** (2 * 0.165)


def _spectra(collisions: list[Node], observable: str) -> Spectra:
    return {collision: view for collision in collisions for view in views_of(collision)
            if view.spectrum and view.quantity.observable == observable}


def _draw_spectra(sheet: Sheet, axes: Axes, spectra: Spectra, looks: dict[Node, style.Style]) -> None:
    quantity = next(iter(spectra.values())).quantity
    curves = {collision: view.curves()[0] for collision, view in spectra.items()}
    if quantity.along_pT:
        scales.log_x(axes, scales.log_range([curve.x for curve in curves.values()], margin=0))
        scales.log_y(axes, scales.log_range([curve.y for curve in curves.values()], decades=9))
    for index, (collision, look) in enumerate(looks.items()):
        if collision not in curves:
            continue
        curve, view = curves[collision], spectra[collision]
        line, = axes.plot(curve.x, curve.y, **look)
        if curve.error is not None:
            marks.band(axes, curve.x, curve.y, curve.error, look["color"])
        bars = [marks.points(axes, view.edges(data), data.array("value"), data.array("error"),
                             {**marks.point_look(data, index, look["color"]), "markersize": 2.2})[0]
                for data in view.sets]
        sheet.key((line, *bars[:1]), labels.verbatim(collision.name), collision)
    if not quantity.along_pT:
        axes.margins(x=0)
        scales.from_zero(axes)
    axes.set(xlabel=quantity.x_label, ylabel=quantity.y_label, title=quantity.slice_label)


def _draw_midrapidity(sheet: Sheet, axes: Axes, spectra: Spectra) -> None:
    energies = np.array([collision.attribute("sqrt_s") for collision in spectra])
    span = 0.9 * energies.min(), 1.1 * energies.max()
    if span[1] > 5 * span[0]:
        span = scales.log_range([energies], margin=0.06)
        scales.log_x(axes, span)
    axes.set_xlim(span)
    if any(collision.attribute("A") >= LIGHTEST_FOR_LAW for collision in spectra):
        grid = np.geomspace(*span, 50)
        sheet.curve(axes, grid, empirical_law(grid), LAW, color=style.GREY, linewidth=1)
    for sqrt_s, view in zip(energies, spectra.values()):
        curve = view.curves()[0]
        if curve.x[0] <= 0 <= curve.x[-1]:
            error = None if curve.error is None else np.interp(0, curve.x, curve.error)
            sheet.key(axes.errorbar(sqrt_s, np.interp(0, curve.x, curve.y), error, marker="_", markersize=11,
                                    markeredgewidth=1.5, linestyle="none", color=style.BLACK, zorder=4),
                      "model at η = 0")
        for data in view.sets:
            distance = np.abs(view.edges(data).mean(axis=1))
            k = np.argmin(distance)
            if distance[k] <= 0.5:
                bar = axes.errorbar(sqrt_s, data.array("value")[k], data.array("error")[k], elinewidth=0.7,
                                    **{**marks.point_look(data, 0, style.GREY), "markersize": 4})
                sheet.key(bar, "bin nearest η = 0" + ("" if data.attribute("fit") else " (not fitted)"))
    axes.set(xlabel=labels.SQRT_S + " (GeV)", ylabel=labels.yield_axis("dN/deta"), title="mid-rapidity")


def _panels(sheet: Sheet, count: int) -> list[Axes]:
    """Of three, the first is large, because neighbouring energies differ by a few percent."""
    if count != 3:
        return sheet.grid(count)
    wide, low = 3.8, 1.3
    return [sheet.panel(0, 0, wide, 2 * low + GAP_Y),
            *(sheet.panel(wide + GAP_X, row * (low + GAP_Y), 2.1, low) for row in range(2))]


def _draw(collisions: list[Node], sheet: Sheet) -> None:
    looks = {collision: style.line(index) for index, collision in enumerate(collisions)}
    eta = _spectra(collisions, "dN/deta")
    y = _spectra(collisions, "dN/dy")
    needs_y = len(eta) < len(y) or any(view.sets for view in y.values())
    shown = list(filter(None, [eta, y if needs_y else {}, _spectra(collisions, "d2N/deta/dpT")]))
    panels = _panels(sheet, len(shown) + bool(eta))
    for axes, spectra in zip(panels, shown):
        _draw_spectra(sheet, axes, spectra, looks)
    if eta:
        _draw_midrapidity(sheet, panels[-1], eta)
    letter(panels)


def charts(archive: Node) -> Iterator[Chart]:
    collisions = [collision for collision in archive.members("collisions") if "spectra" in collision]
    if len(collisions) > 1:
        yield Chart(("collisions",), "All collisions",
                    "The spectra of all collisions, with their bands and data. Open points were not fitted. "
                    "The empirical law at mid-rapidity is for charged hadrons in central Pb-Pb and Au-Au.",
                    partial(_draw, collisions))
