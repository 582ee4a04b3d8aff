"""Finds what belongs together in several runs: their collisions, and their spectra."""

import functools
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from .. import frames, labels
from ..archive import Node
from ..components import counts_net_baryons
from ..runs import Run
from ..views import View, views_of

Item = TypeVar("Item")
Alike = dict[int, Item]  # by the index of the run; a run that has no such item is missing
Bin = tuple[float, ...]  # its edges and the measured value


def _grouped(by_run: dict[int, list[Item]], *tests: Callable[[Item, Item], bool]) -> list[Alike[Item]]:
    """An item joins the first group with a member that passes a test. Earlier tests go first."""
    groups: list[Alike[Item]] = []
    for run, items in by_run.items():
        for test in tests:
            rest = []
            for item in items:
                fitting = (group for group in groups
                           if run not in group and any(test(item, other) for other in group.values()))
                if group := next(fitting, None):
                    group[run] = item
                else:
                    rest.append(item)
            items = rest
        groups += [{run: item} for item in items]
    return groups


def first(alike: Alike[Item]) -> Item:
    return next(iter(alike.values()))


@functools.cache
def bins_of(data: Node) -> list[Bin]:
    return list(map(tuple, np.column_stack([data.array("bins"), data.array("value")]).tolist()))


def _share_data(one: Iterable[Node], other: Iterable[Node]) -> bool:
    known = {row for data in one for row in bins_of(data)}
    return any(not known.isdisjoint(bins_of(data)) for data in other)


def _same_beams(one: Node, other: Node) -> bool:
    return bool(one.attribute("sqrt_s") == other.attribute("sqrt_s")
                and frames.nuclei(one) == frames.nuclei(other))


@dataclass(frozen=True)
class Match:
    """One collision, as each of the runs has it."""

    collisions: Alike[Node]
    runs: list[Run]

    def key(self, run: int) -> str:
        return labels.verbatim(self.runs[run].label, 48)

    def views(self) -> list[Alike[View]]:
        """Spectra of all species are alike even if one model has fewer species than another."""
        by_run = {run: views_of(collision) for run, collision in self.collisions.items()}
        totals = {id(view): (replace(view.quantity, species=()), counts_net_baryons(self.collisions[run]))
                  for run, views in by_run.items() for view in views if view.spectrum}
        return _grouped(by_run, lambda a, b: a.quantity == b.quantity,
                        lambda a, b: a.quantity.x_label == b.quantity.x_label and _share_data(a.sets, b.sets),
                        lambda a, b: id(a) in totals and totals[id(a)] == totals.get(id(b)))

    def sets(self) -> list[Alike[Node]]:
        by_run = {run: collision.members("data") for run, collision in self.collisions.items()}
        return _grouped(by_run, lambda a, b: a.name == b.name and _share_data([a], [b]),
                        lambda a, b: _share_data([a], [b]))


def matches_of(runs: list[Run]) -> list[Match]:
    """Collisions are the same if their beams are, and either their names or some of their data."""
    by_run = {index: run.archive.members("collisions") for index, run in enumerate(runs)}
    groups = _grouped(by_run, lambda a, b: a.name == b.name and _same_beams(a, b),
                      lambda a, b: _same_beams(a, b) and _share_data(a.members("data"), b.members("data")))
    return [Match(group, runs) for group in groups]


def by_system(matches: list[Match]) -> dict[str, list[Match]]:
    """By the path of the system, which owns their figures. A collision without classes is its own system."""
    systems: dict[str, list[Match]] = {}
    for match in matches:
        collision = first(match.collisions)
        name = collision.attributes.get("system", collision.name)
        systems.setdefault(f"/{next(iter(match.collisions))}/{name}", []).append(match)
    return systems
