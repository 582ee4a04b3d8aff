"""The solutions of a collision: one for each species and source."""

from dataclasses import dataclass

from . import labels
from .archive import Node


@dataclass(frozen=True)
class Component:
    species: str
    source: str
    node: Node

    @property
    def source_name(self) -> str:
        return labels.SOURCES.get(self.source, self.source)

    @property
    def label(self) -> str:
        return f"{labels.verbatim(self.species)}, {self.source_name}"


def components_of(collision: Node, group: str = "species") -> list[Component]:
    """In the config's order of the species."""
    return [Component(species, node.name, node) for species in collision.attribute("species")
            for node in collision.members(f"{group}/{species}")]


def by_source(collision: Node) -> dict[str, list[Component]]:
    sources: dict[str, list[Component]] = {}
    for component in components_of(collision):
        sources.setdefault(component.source, []).append(component)
    return sources
