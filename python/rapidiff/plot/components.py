"""The solutions of a collision: one for each species and source."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from . import labels, names
from .archive import Node


def in_source_order(collision: Node, sources: Iterable[str]) -> list[str]:
    """The built-in ones, and then the others as the config lists them."""
    order = [*names.BUILT_IN_SOURCES, *collision.attributes.get("further_sources", [])]
    return sorted(sources, key=lambda name: order.index(name) if name in order else len(order))


@dataclass(frozen=True)
class Component:
    species: str
    source: str
    node: Node
    collision: Node

    @property
    def species_name(self) -> str:
        return names.species(self.collision, self.species)

    @property
    def source_name(self) -> str:
        return names.source(self.collision, self.source)

    @property
    def source_label(self) -> str:
        return labels.verbatim(self.source_name)

    @property
    def label(self) -> str:
        return f"{labels.verbatim(self.species_name)}, {self.source_label}"

    @property
    def point(self) -> float | None:
        """Where a point source starts. The archive shares it between two neighbouring y."""
        y, f = self.node.array("y"), self.node.array("f_initial")
        held = np.flatnonzero(f)
        if held.size == 0 or np.ptp(held) > 1:
            return None
        return float(np.average(y, weights=f * np.gradient(y)))


def components_of(collision: Node, group: str = "species") -> list[Component]:
    """In the config's order of the species, and of the sources."""
    components = []
    for species in collision.attribute("species"):
        nodes = {node.name: node for node in collision.members(f"{group}/{species}")}
        components += [Component(species, name, nodes[name], collision)
                       for name in in_source_order(collision, nodes)]
    return components


def lacks_distributions(collision: Node) -> bool:
    """With `output.distributions: false`, a solution's group has its attributes and nothing else."""
    return any("y" not in component.node for component in components_of(collision))


def mirrored_species(collision: Node) -> list[str]:
    """Those whose backward fragmentation source is the mirror image of qg, and is counted with it."""
    return [species for species in collision.attribute("species")
            if f"species/{species}/qg" in collision and f"species/{species}/gq" not in collision]


def counts_net_baryons(collision: Node) -> bool:
    """Whether it has the fragmentation sources alone, and so no produced particles."""
    return set(by_source(collision)) <= {"qg", "gq"}


def by_source(collision: Node) -> dict[str, list[Component]]:
    sources: dict[str, list[Component]] = {}
    for component in components_of(collision):
        sources.setdefault(component.source, []).append(component)
    return sources
