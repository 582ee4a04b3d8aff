"""The spectra of all centrality classes of a system on one set of axes."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from .. import frames, labels, names, overlay, scales, style
from ..archive import Node
from ..chart import Chart
from ..overlay import Series
from ..systems import System
from ..views import Quantity, View, counted_species, views_of

CLOSEST = 0.04  # of the height of the axis: curves that come closer are moved apart


def series_of(system: System, views: dict[Node, View]) -> list[Series]:
    """A class has one colour in all figures."""
    return [Series(views[each], labels.verbatim(names.centrality(each), 24),
                   {"color": style.shade(k, len(system.collisions), lightest=0.78)})
            for k, each in enumerate(system.collisions) if each in views]


def _moved_apart(family: list[Series]) -> list[Series]:
    """By powers of ten, in the order that the curves have anyway."""
    curves = [series.view.curves()[0] for series in family]
    logs = np.log10([scales.positive(np.interp(curves[0].x, curve.x, curve.y)) for curve in curves])
    lo, hi = overlay.span_of(family)
    logs = logs[:, np.isfinite(logs).all(axis=0) & (lo <= curves[0].x) & (curves[0].x <= hi)]
    if logs.size == 0 or np.abs(np.diff(logs, axis=0)).min() > CLOSEST * np.ptp(logs):
        return family
    powers = range(len(family))[::-1 if logs[0].max() >= logs[-1].max() else 1]
    return [replace(series, factor=10.0 ** power) for series, power in zip(family, powers)]


def charts(system: System) -> Iterator[Chart]:
    by_quantity: dict[Quantity, dict[Node, View]] = {}
    for collision in system.collisions:
        for view in views_of(collision):
            by_quantity.setdefault(view.quantity, {})[collision] = view
    for quantity, views in by_quantity.items():
        family = series_of(system, views)
        if quantity.along_pT and 1 < len(family) <= overlay.MOST_KEYS:
            family = _moved_apart(family)
        sets = overlay.set_labels(family)
        title = labels.system_heading(system.first, counted_species(system.first, quantity.species),
                                      quantity.slice_label, frames.unlike(system.first, quantity.y_shift),
                                      sets[0] if len(sets) == 1 else "")
        caption = (f"{quantity.name} in the classes of {names.system(system.first)}. "
                   + overlay.caption(family) + frames.note(system.first, quantity.y_shift)
                   + frames.mirror_note(data for view in views.values() for data in view.sets))
        yield Chart(family[0].view.name, title, caption, partial(overlay.draw, family, True))
