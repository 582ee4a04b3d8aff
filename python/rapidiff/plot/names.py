"""What things are called, as plain text: by the config's label, or else by their name."""

import re

from .archive import Node

BUILT_IN_SOURCES = {"gg": "central source", "qg": "forward source", "gq": "backward source"}
RANGE = re.compile(r"\s*(\d+(?:\.\d+)?)\s*%?\s*(?:-+|–|to)\s*(\d+(?:\.\d+)?)\s*(?:%|pct)?\s*", re.IGNORECASE)


def percentiles(text: str) -> tuple[float, float] | None:
    """The ends of a centrality range such as "0-5", "0 - 5 %" or "0%-5%"."""
    match = RANGE.fullmatch(text)
    return (float(match[1]), float(match[2])) if match and float(match[1]) < float(match[2]) <= 100 else None


def of(node: Node) -> str:
    """Of a data set or a parameter."""
    return str(node.attributes.get("label") or node.name)


def system(collision: Node) -> str:
    """Of the config's entry, which may have classes."""
    return str(collision.attributes.get("label") or collision.attributes.get("system", collision.name))


def centrality(collision: Node) -> str:
    """Empty unless it is a class."""
    name = str(collision.attributes.get("class", ""))
    return f"{name} %" if percentiles(name) and name[-1].isdigit() else name


def collision(node: Node) -> str:
    return " ".join(filter(None, [system(node), centrality(node)]))


def _labels(collision: Node, names: str, labels: str) -> dict[str, str]:
    return dict(zip(collision.attributes.get(names, []), collision.attributes.get(labels, [])))


def net_species(collision: Node) -> list[str]:
    """The protons that come from the fragmentation sources alone, and so are protons minus antiprotons.

    A collision does not hold the masses. Its rapidity loss shows that it has protons under another name.
    """
    solved = collision.members("species") or collision.members("convergence_summary")
    fragments = [each.name for each in solved if set(each.children) <= {"qg", "gq"}]
    if len(fragments) == 1 and "rapidity_loss" in collision:
        return fragments
    return [name for name in fragments if name == "proton"]


def species(collision: Node, name: str) -> str:
    needs_prefix = name in net_species(collision) and "net" not in name.lower()
    return _labels(collision, "species", "species_labels").get(name) or "net " * needs_prefix + name


def source_label(collision: Node, name: str) -> str:
    """Empty if the config gives none."""
    return _labels(collision, "further_sources", "source_labels").get(name, "")


def source(collision: Node, name: str) -> str:
    return source_label(collision, name) or BUILT_IN_SOURCES.get(name, f"source ‘{name}’")
