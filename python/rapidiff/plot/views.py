"""Sorts a collision's data sets and spectra by what they measure, so that like is drawn with like."""

from dataclasses import dataclass, field

import numpy as np

from . import frames, labels, names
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
    y_shift: float = 0  # of its frame, where the projectile moves towards positive values
    both_sides: bool = False  # the mean of two directions that differ

    @property
    def name(self) -> str:
        """Plain text."""
        return self.observable.replace("eta", "η").replace("d2", "d²")

    @property
    def rapidity_label(self) -> str:
        variable = labels.rapidity(self.observable, self.y_shift)
        return f"|{variable}|" if self.both_sides else variable

    @property
    def x_label(self) -> str:
        return labels.PT_AXIS if self.along_pT else self.rapidity_label

    @property
    def y_label(self) -> str:
        return labels.yield_axis(self.observable, self.invariant)

    @property
    def slice_label(self) -> str:
        if self.slice is None:
            return ""
        if self.along_pT:
            return labels.interval(self.rapidity_label, *self.slice)
        return labels.interval(labels.PT, *self.slice, " GeV")


@dataclass(frozen=True)
class Curve:
    """The model as the archive holds it: `name` in `group`, with its shares below."""

    group: Node
    axis: str
    name: str
    direction: int = 1  # -1 reverses the archive's axis

    @property
    def x(self) -> Array:
        return self.direction * self.group.array(self.axis)[::self.direction]

    @property
    def y(self) -> Array:
        return self.group.array(self.name)[::self.direction]

    @property
    def error(self) -> Array | None:
        node = self.group.find(self.name + "_error")
        return node.data[::self.direction] if node and np.any(node.data > 0) else None

    def shares(self, kind: str) -> dict[str, Array]:
        """Of "species" or "sources"; none if there is only one."""
        shares = {node.name: node.array(self.name)[::self.direction]
                  for node in self.group.members(kind) if self.name in node}
        return shares if len(shares) > 1 else {}


@dataclass
class View:
    quantity: Quantity
    spectrum: Curve | None = None  # the collision's own spectrum, if it is this quantity
    sets: list[Node] = field(default_factory=list)
    split: str = "species"  # or "sources": whose shares are drawn

    @property
    def name(self) -> tuple[str, ...]:
        return (self.spectrum.name,) if self.spectrum else ("data", self.sets[0].name)

    def edges(self, data: Node) -> Array:
        return data.array("bins")[:, 2:] if self.quantity.along_pT else _rapidity_edges(data)

    def cells(self, data: Node) -> Array:
        """The edges, with each point widened to the usual distance between neighbours."""
        edges = self.edges(data)
        steps = np.diff(np.unique(edges.mean(axis=1)))
        half = np.median(steps) / 2 if steps.size else 0
        return edges + np.outer(edges[:, 0] == edges[:, 1], [-half, half])

    def _own_curve(self, data: Node) -> Curve:
        if self.quantity.along_pT:
            return Curve(data["curve"], "pT", "model")
        return Curve(data["curve"], "rapidity", "model", -1 if frames.is_mirrored(data) else 1)

    def curves(self) -> list[Curve]:
        """The spectrum, and the sets' own curves where they reach further."""
        curves = [self.spectrum] if self.spectrum else []
        for own in map(self._own_curve, self.sets):
            if not any(curve.x[0] <= own.x[0] + 1e-9 and own.x[-1] <= curve.x[-1] + 1e-9 for curve in curves):
                curves.append(own)
        return curves

    def bands(self) -> list[tuple[Array, Array, Array]]:
        """x, y and the error. A set's own curve gets the relative error of its bins, where it has bins."""
        if self.spectrum:
            error = self.spectrum.error
            return [] if error is None else [(self.spectrum.x, self.spectrum.y, error)]
        sets = [data for data in self.sets if "model_error" in data]
        bins = np.array([row for data in sets for row in np.column_stack(
            [self.edges(data), data.array("model"), data.array("model_error")]) if row[2] and row[3] > 0])
        if bins.size == 0:
            return []
        lo, hi, model, error = bins[np.argsort(bins[:, 0] + bins[:, 1])].T
        bands = []
        for curve in self.curves():
            x = np.unique(np.clip(curve.x, lo.min(), hi.max()))
            y = np.interp(x, curve.x, curve.y)
            bands.append((x, y, np.abs(y) * np.interp(x, (lo + hi) / 2, error / np.abs(model))))
        return bands


def leading(sets: list[Node]) -> list[Node]:
    """The sets that decide a scale: the fitted ones, if any. The others may lie far from the model."""
    return [data for data in sets if data.attribute("fit")] or sets


def _rapidity_edges(data: Node) -> Array:
    """With the projectile towards positive values."""
    edges = data.array("bins")[:, :2]
    return 0 - edges[:, ::-1] if frames.is_mirrored(data) else edges


def _quantity_of(data: Node, collision: Node) -> Quantity:
    along_pT = "curve/pT" in data
    observable, y_shift = data.attribute("observable"), frames.y_shift(data)
    lo, hi = _rapidity_edges(data)[0] if along_pT else data.array("bins")[0, 2:]
    all_pT = "dpT" not in observable and lo == 0 and hi >= collision.attribute("sqrt_s") / 2
    alike = (along_pT and lo == -hi) or (not y_shift and frames.is_even(collision))
    return Quantity(observable, along_pT, None if all_pT else (lo, hi), tuple(data.attribute("species")),
                    bool(data.attribute("invariant")), y_shift,
                    bool(data.attributes.get("both_sides")) and not alike)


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
            quantity = Quantity(observable, axis == "pT", window, tuple(collision.attribute("species")),
                                y_shift=frames.y_shift(collision))
            views.setdefault(quantity, View(quantity)).spectrum = Curve(group, axis, name)
    return list(views.values())


def spectra_of(collisions: list[Node], observable: str) -> dict[Node, View]:
    """The view that holds each collision's own spectrum."""
    return {collision: view for collision in collisions for view in views_of(collision)
            if view.spectrum and view.quantity.observable == observable}


def counted_species(collision: Node, species: tuple[str, ...]) -> str:
    """For a title; empty if they are all of several."""
    if 1 < len(species) == len(collision.attribute("species")):
        return ""
    return labels.verbatim(" + ".join(names.species(collision, name) for name in species))


def species_notes(collisions: list[Node]) -> tuple[str, dict[Node, str]]:
    """What the collisions' spectra count: for the title if it is the same in all, or else for their keys."""
    counted = {each: counted_species(each, tuple(each.attribute("species"))) for each in collisions}
    if len(set(counted.values())) == 1:
        return counted[collisions[0]], dict.fromkeys(collisions, "")
    return "", {each: text if names.net_species(each) else "" for each, text in counted.items()}
