"""Sorts a collision's data sets and spectra by what they measure, so that like is drawn with like."""

from dataclasses import dataclass, field

import numpy as np

from . import labels
from .archive import Array, Node

SPECTRA = {"dN/deta": ("dN_deta", "eta"), "d2N/deta/dpT": ("d2N_deta_dpT", "pT"), "dN/dy": ("dN_dy", "y")}


@dataclass(frozen=True)
class Quantity:
    """A yield along one axis, in one slice of the other."""

    observable: str
    along_pT: bool
    slice: tuple[float, float] | None  # None is all pT
    species: tuple[str, ...]
    invariant: bool = False

    @property
    def x_label(self) -> str:
        return labels.PT_AXIS if self.along_pT else labels.rapidity(self.observable)

    @property
    def y_label(self) -> str:
        return labels.yield_axis(self.observable, self.invariant)

    @property
    def slice_label(self) -> str:
        if self.slice is None:
            return ""
        if self.along_pT:
            return labels.interval(labels.rapidity(self.observable), *self.slice)
        return labels.interval(labels.PT, *self.slice, " GeV")


@dataclass(frozen=True)
class Curve:
    """The model as the archive holds it: `name` in `group`, with its shares below."""

    group: Node
    axis: str
    name: str

    @property
    def x(self) -> Array:
        return self.group.array(self.axis)

    @property
    def y(self) -> Array:
        return self.group.array(self.name)

    @property
    def error(self) -> Array | None:
        node = self.group.find(self.name + "_error")
        return node.data if node and np.any(node.data > 0) else None

    def shares(self, kind: str) -> dict[str, Array]:
        """Of "species" or "sources"; none if there is only one."""
        shares = {node.name: node.array(self.name) for node in self.group.members(kind) if self.name in node}
        return shares if len(shares) > 1 else {}


@dataclass
class View:
    quantity: Quantity
    spectrum: Curve | None = None  # the collision's own spectrum, if it is this quantity
    sets: list[Node] = field(default_factory=list)
    split: str = "species"  # or "sources": whose shares are drawn

    def edges(self, data: Node) -> Array:
        return data.array("bins")[:, 2:] if self.quantity.along_pT else data.array("bins")[:, :2]

    def curves(self) -> list[Curve]:
        """The spectrum, and the sets' own curves where they reach further."""
        curves = [self.spectrum] if self.spectrum else []
        for data in self.sets:
            own = Curve(data["curve"], "pT" if self.quantity.along_pT else "rapidity", "model")
            if not any(curve.x[0] <= own.x[0] and own.x[-1] <= curve.x[-1] for curve in curves):
                curves.append(own)
        return curves


def _quantity_of(data: Node, collision: Node) -> Quantity:
    along_pT = "curve/pT" in data
    observable = data.attribute("observable")
    lo, hi = data.array("bins")[0, :2] if along_pT else data.array("bins")[0, 2:]
    all_pT = "dpT" not in observable and lo == 0 and hi >= collision.attribute("sqrt_s") / 2
    return Quantity(observable, along_pT, None if all_pT else (lo, hi), tuple(data.attribute("species")),
                    bool(data.attribute("invariant")))


def views_of(collision: Node) -> list[View]:
    """Those with data come first. Sets that vary along both axes are in none."""
    views: dict[Quantity, View] = {}
    for data in collision.members("data"):
        if "curve" in data:
            quantity = _quantity_of(data, collision)
            views.setdefault(quantity, View(quantity)).sets.append(data)
    for observable, (name, axis) in SPECTRA.items():
        if f"spectra/{name}" in collision:
            group = collision["spectra"]
            window = (group.attribute("eta_lo"), group.attribute("eta_hi")) if axis == "pT" else None
            quantity = Quantity(observable, axis == "pT", window, tuple(collision.attribute("species")))
            views.setdefault(quantity, View(quantity)).spectrum = Curve(group, axis, name)
    return list(views.values())


def counted_species(collision: Node, species: tuple[str, ...]) -> str:
    """For a title; empty if they are all of several."""
    if 1 < len(species) == len(collision.attribute("species")):
        return ""
    return labels.verbatim(" + ".join(species))
