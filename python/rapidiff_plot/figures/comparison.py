"""The spectra of all collisions together, and their yields at mid-rapidity against the energy."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from .. import frames, labels, marks, scales, style
from ..archive import Array, Node
from ..chart import Chart
from ..components import counts_net_baryons
from ..sheet import GAP_X, GAP_Y, Sheet, letter
from ..systems import is_central_and_heavy, systems_of, told_apart
from ..views import View, spectra_of, views_of

Spectra = dict[Node, View]  # by collision

LAW = r"$1150\,(s_\mathrm{NN}/\mathrm{TeV}^2)^{0.165}$"
WIDEST_LINEAR = 20  # the ratio of the highest peak to the lowest


def empirical_law(sqrt_s: Array) -> Array:
    """dN/deta at eta = 0 in central Pb-Pb and Au-Au collisions, as quoted in arXiv:2408.12532."""
    return 1150 * (sqrt_s / 1000) ** (2 * 0.165)


def _obeys_law(collision: Node) -> bool:
    """In a moving frame, as with a fixed target, eta = 0 is not where the law holds."""
    return (is_central_and_heavy(collision) and not frames.y_shift(collision)
            and not counts_net_baryons(collision))


def _draw_spectra(sheet: Sheet, axes: Axes, spectra: Spectra, looks: dict[Node, style.Style]) -> None:
    quantity = next(iter(spectra.values())).quantity
    curves = {collision: view.curves()[0] for collision, view in spectra.items()}
    if quantity.along_pT:
        scales.log_x(axes, scales.log_range([curve.x for curve in curves.values()], margin=0))
        scales.log_y(axes, scales.log_range([curve.y for curve in curves.values()], decades=9))
    peaks = [curve.y.max() for curve in curves.values()]
    if not quantity.along_pT and 0 < WIDEST_LINEAR * min(peaks) < max(peaks):
        scales.log_y(axes, (0.1 * min(peaks), 1.6 * max(peaks)))
    keys = told_apart(list(looks))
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
        sheet.key((line, *bars[:1]), labels.verbatim(keys[collision]), collision)
    if not quantity.along_pT:
        axes.margins(x=0)
    if axes.get_yscale() == "linear":
        scales.from_zero(axes)
    if len({view.quantity.y_shift for view in spectra.values()}) > 1:
        quantity = replace(quantity, y_shift=0)
    axes.set(xlabel=quantity.x_label, ylabel=quantity.y_label, title=quantity.slice_label)


def _draw_midrapidity(sheet: Sheet, axes: Axes, spectra: Spectra) -> None:
    """If there are central collisions of heavy nuclei, only those, beside their law."""
    central = {collision: view for collision, view in spectra.items() if _obeys_law(collision)}
    title = "mid-rapidity, central" if 0 < len(central) < len(spectra) else "mid-rapidity"
    spectra = central or spectra
    if any(map(frames.y_shift, spectra)):
        title = "η = 0 in the laboratory"
    energies = np.array([collision.attribute("sqrt_s") for collision in spectra])
    span = 0.9 * energies.min(), 1.1 * energies.max()
    if span[1] > 5 * span[0]:
        span = scales.log_range([energies], margin=0.06)
        scales.log_x(axes, span)
    axes.set_xlim(span)
    if central:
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
    axes.set(xlabel=labels.SQRT_S + " (GeV)", ylabel=labels.yield_axis("dN/deta"), title=title)


def _panels(sheet: Sheet, count: int) -> list[Axes]:
    """Of three, the first is large, because neighbouring energies differ by a few percent."""
    if count != 3:
        return sheet.grid(count)
    wide, low = 3.8, 1.3
    return [sheet.panel(0, 0, wide, 2 * low + GAP_Y),
            *(sheet.panel(wide + GAP_X, row * (low + GAP_Y), 2.1, low) for row in range(2))]


def _draw(collisions: list[Node], sheet: Sheet) -> None:
    looks = {collision: style.line(index) for index, collision in enumerate(collisions)}
    eta = spectra_of(collisions, "dN/deta")
    y = spectra_of(collisions, "dN/dy")
    needs_y = len(eta) < len(y) or any(view.sets for view in y.values())
    shown = list(filter(None, [eta, y if needs_y else {}, spectra_of(collisions, "d2N/deta/dpT")]))
    panels = _panels(sheet, len(shown) + bool(eta))
    for axes, spectra in zip(panels, shown):
        _draw_spectra(sheet, axes, spectra, looks)
    if eta:
        _draw_midrapidity(sheet, panels[-1], eta)
    letter(panels)


def _caption(collisions: list[Node]) -> str:
    text = "The spectra of all collisions, with their bands and data. Open points were not fitted."
    if any("class" in collision.attributes for collision in collisions):
        text += " Of each system, this is the most central class."
    if any(map(_obeys_law, collisions)):
        text += (" The empirical law at mid-rapidity is for charged hadrons in central Pb-Pb and Au-Au, and "
                 "only such collisions are set against it.")
    for collision, name in told_apart(collisions).items():
        if note := frames.note(collision, frames.y_shift(collision)):
            text += f" {name}:{note}"
    return text + frames.mirror_note(data for collision in collisions for view in views_of(collision)
                                     if view.spectrum for data in view.sets)


def charts(archive: Node) -> Iterator[Chart]:
    collisions = [system.most_central for system in systems_of(archive) if "spectra" in system.most_central]
    if len(collisions) > 1:
        yield Chart(("collisions",), "All collisions", _caption(collisions), partial(_draw, collisions))
