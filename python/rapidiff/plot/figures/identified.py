"""The spectra of several species, as of pions, kaons and protons, on one set of axes."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from .. import frames, labels, overlay, style
from ..archive import Node
from ..chart import Chart
from ..views import Quantity, View, counted_species, views_of


def _groups(collision: Node) -> Iterator[list[View]]:
    """Views of one observable with different species. Their slices may differ, if no species has two."""
    alike: dict[Quantity, list[View]] = {}
    for view in views_of(collision):
        if view.sets:
            alike.setdefault(replace(view.quantity, species=(), slice=None), []).append(view)
    for views in alike.values():
        if len({view.quantity.species for view in views}) == len(views):
            yield views
        else:
            for window in dict.fromkeys(view.quantity.slice for view in views):
                yield [view for view in views if view.quantity.slice == window]


def charts(collision: Node) -> Iterator[Chart]:
    groups = [views for views in _groups(collision) if len(views) > 1]
    for views in groups:
        quantity = views[0].quantity
        one_slice = len({view.quantity.slice for view in views}) == 1
        family = []
        for k, view in enumerate(views):
            parts = [counted_species(collision, view.quantity.species) or "all species",
                     "" if one_slice else view.quantity.slice_label]
            family.append(overlay.Series(view, labels.joined(*parts), style.line(k)))
        caption = (f"{quantity.name} of identified particles. {overlay.caption(family)}"
                   + frames.note(collision, quantity.y_shift)
                   + frames.mirror_note(data for view in views for data in view.sets))
        yield Chart(("identified", *[views[0].sets[0].name] * (len(groups) > 1)),
                    labels.heading(collision, quantity.slice_label if one_slice else ""), caption,
                    partial(overlay.draw, family, False))
