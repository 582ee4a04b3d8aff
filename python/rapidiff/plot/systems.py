"""The entries of the config: each is one collision, or a system of centrality classes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

from . import frames, labels, names
from .archive import Node

Item = TypeVar("Item")

MOST_CLASSES = 12  # that get figures of their own
LIGHTEST_HEAVY = 197
MOST_PERCENTILE = 5  # at the middle of a central class
FEWEST_PARTICIPANTS = 0.82  # over all nucleons; in Pb-Pb, 0-10 % has 0.86 and 5-10 % has 0.79


@dataclass(frozen=True)
class System:
    name: str
    collisions: tuple[Node, ...]
    laws: Node | None  # its group in /systems

    @property
    def first(self) -> Node:
        return self.collisions[0]

    @property
    def has_classes(self) -> bool:
        return "system" in self.first.attributes

    @property
    def path(self) -> str:
        return f"/systems/{self.name}"

    @property
    def most_central(self) -> Node:
        """By the classes' names, or else by their participants or yields."""
        def rank(collision: Node) -> tuple[float, float, float]:
            span = names.percentiles(collision.attributes.get("class", "")) or (100, 100)
            middle = collision.find("midrapidity")
            return -sum(span), properties(collision).get("N_part", 0), middle.data if middle else 0

        return max(self.collisions, key=rank)


def few_classes(classes: Sequence[Item]) -> Sequence[Item]:
    """All, or of many a few at even steps."""
    return classes[::math.ceil(len(classes) / MOST_CLASSES)]


def systems_of(archive: Node) -> list[System]:
    entries: dict[str, list[Node]] = {}
    for collision in archive.members("collisions"):
        entries.setdefault(collision.attributes.get("system", collision.name), []).append(collision)
    return [System(name, tuple(own), archive.find(f"systems/{name}")) for name, own in entries.items()]


def properties(collision: Node) -> dict[str, float]:
    return {name: float(collision.attribute(name)) for name in collision.attributes.get("properties", [])}


def participant_pairs(collisions: list[Node]) -> dict[Node, float]:
    """N_part/2 of each; empty unless all have it."""
    pairs = {collision: properties(collision).get("N_part", 0) / 2 for collision in collisions}
    return pairs if all(count > 0 for count in pairs.values()) else {}


def is_central_and_heavy(collision: Node) -> bool:
    """A collision of equal heavy nuclei counts as central unless something says that it is not."""
    A = collision.attribute("A")
    if not frames.has_equal_nuclei(collision) or A < LIGHTEST_HEAVY:
        return False
    stated = [data.attributes.get("centrality", "") for data in collision.members("data")]
    for texts in ([collision.attributes.get("class", "")], stated):
        if spans := list(filter(None, map(names.percentiles, texts))):
            return all(sum(span) / 2 <= MOST_PERCENTILE for span in spans)
    return bool(properties(collision).get("N_part", 2 * A) >= FEWEST_PARTICIPANTS * 2 * A)


def told_apart(collisions: list[Node], with_class: bool = True) -> dict[Node, str]:
    """Plain names for one legend. A label gets its energy where the energies differ."""
    several = len({collision.attribute("sqrt_s") for collision in collisions}) > 1

    def name(collision: Node) -> str:
        needs_energy = several and "label" in collision.attributes and not labels.names_energy(collision)
        parts = [names.system(collision), labels.energy(collision.attribute("sqrt_s")) * needs_energy,
                 names.centrality(collision) * with_class]
        return " ".join(filter(None, parts))

    return {collision: name(collision) for collision in collisions}
