"""The spectra of all collisions together, and their yields at mid-rapidity against the energy."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .. import frames, labels, marks, names, scales, style
from ..archive import Array, Node
from ..chart import Chart
from ..components import counts_net_baryons
from ..sheet import GAP_X, GAP_Y, Sheet, letter
from ..systems import is_central_and_heavy, systems_of, told_apart
from ..views import Quantity, View, species_notes, spectra_of, views_of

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


def _shown_views(collision: Node, spectrum: View) -> list[View]:
    """The spectrum, unless it has no data and is measured in another rapidity window or as invariant."""
    def kind(quantity: Quantity) -> Quantity:
        return replace(quantity, slice=None, invariant=False, both_sides=False)

    if not spectrum.quantity.along_pT:
        return [spectrum]
    return [view for view in views_of(collision)
            if view.sets and kind(view.quantity) == kind(spectrum.quantity)] or [spectrum]


def _to_plain(view: View, x: Array) -> Array:
    """The factor that turns an invariant yield into a plain one."""
    return 2 * np.pi * x if view.quantity.invariant else np.ones(len(x))


def _draw_view(axes: Axes, view: View, index: int, look: style.Style) -> tuple[Any, ...]:
    """Returns its key."""
    for curve in view.curves()[:1 if view.spectrum else None]:
        line, = axes.plot(curve.x, _to_plain(view, curve.x) * curve.y, **look)
    for x, y, error in view.bands():
        marks.band(axes, x, _to_plain(view, x) * y, _to_plain(view, x) * error, look["color"])
    bars = []
    for data in view.sets:
        factor = _to_plain(view, view.edges(data).mean(axis=1))
        bars.append(marks.points(axes, view.edges(data), factor * data.array("value"),
                                 factor * data.array("error"),
                                 {**marks.point_look(data, index, look["color"]), "markersize": 2.2})[0])
    return line, *bars[:1]


def _set_pT_scales(axes: Axes, views: list[View]) -> None:
    """Over the range of the data, if there are any."""
    edges = [view.edges(data) for view in views for data in view.sets]
    curves = [(curve.x, _to_plain(view, curve.x) * curve.y) for view in views for curve in view.curves()]
    lo, hi = scales.log_range([x for x, _ in curves], margin=0)
    if edges:
        lo, hi = scales.log_range([*edges, *(each.mean(axis=1) for each in edges)], margin=0.03)
    scales.log_x(axes, (lo, hi))
    measured = [_to_plain(view, view.edges(data).mean(axis=1)) * data.array("value")
                for view in views for data in view.sets]
    model = scales.log_range([y[(lo <= x) & (x <= hi)] for x, y in curves], decades=9, margin=0)
    scales.log_y(axes, scales.log_range([*measured, np.array(model[1:] if measured else model)]))


def _draw_spectra(sheet: Sheet, axes: Axes, spectra: Spectra, looks: dict[Node, style.Style]) -> None:
    quantity = next(iter(spectra.values())).quantity
    shown = {collision: _shown_views(collision, view) for collision, view in spectra.items()}
    peaks = [view.curves()[0].y.max() for view in spectra.values()]
    if quantity.along_pT:
        _set_pT_scales(axes, [view for views in shown.values() for view in views])
    elif 0 < WIDEST_LINEAR * min(peaks) < max(peaks):
        scales.log_y(axes, (0.1 * min(peaks), 1.6 * max(peaks)))
    keys, (_, counted) = told_apart(list(looks)), species_notes(list(looks))
    for index, (collision, look) in enumerate(looks.items()):
        name, views = labels.verbatim(keys[collision]), shown.get(collision, [])
        for view in views:
            key = _draw_view(axes, view, index, look)
            sheet.key(key, labels.joined(name, counted[collision]), collision)
        if any(view.quantity.slice != quantity.slice for view in views):
            windows = dict.fromkeys(view.quantity.slice_label for view in views)
            sheet.notes.append(f"{labels.PT} spectrum of {name}: {', '.join(windows)}")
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
    wide, narrow, upper, lower = 3.5, 2.4, 2.1, 1.2
    return [sheet.panel(0, 0, wide, upper + GAP_Y + lower), sheet.panel(wide + GAP_X, 0, narrow, upper),
            sheet.panel(wide + GAP_X, upper + GAP_Y, narrow, lower)]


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


def _data_notes(collisions: list[Node]) -> str:
    """Names the sets that were converted, and those that fit no panel."""
    converted, absent = [], []
    for collision, name in told_apart(collisions).items():
        shown = [view for spectrum in views_of(collision) if spectrum.spectrum
                 for view in _shown_views(collision, spectrum)]
        for data in collision.members("data"):
            if not any(data in view.sets for view in shown):
                absent.append(f"{names.of(data)} ({name})")
            elif data.attribute("invariant"):
                converted.append(f"{names.of(data)} ({name})")
    sentences = {"Invariant yields are multiplied by 2π pT, at the centre of each bin": converted,
                 "These data measure something else, and are only in their own figures": absent}
    return "".join(f" {words}: {', '.join(sets)}." for words, sets in sentences.items() if sets)


def _caption(collisions: list[Node]) -> str:
    text = "The spectra of all collisions, with their bands and data. Open points were not fitted."
    text += _data_notes(collisions)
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
        yield Chart(("collisions",), labels.joined("All collisions", species_notes(collisions)[0]),
                    _caption(collisions), partial(_draw, collisions))
