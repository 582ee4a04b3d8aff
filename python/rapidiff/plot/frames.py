"""The frame and the direction of a rapidity axis."""

from collections.abc import Iterable

import numpy as np

from . import labels, names
from .archive import Node


def y_shift(node: Node) -> float:
    """The rapidity of the nucleon-nucleon frame in that of a collision's spectra, or of a data set."""
    return float(node.attributes.get("y_shift", 0))


def is_mirrored(data: Node) -> bool:
    return bool(data.attributes.get("mirror"))


def nuclei(collision: Node) -> tuple[float, float]:
    """The mass numbers of the projectile and the target."""
    A = collision.attribute("A")
    return collision.attributes.get("A_projectile", A), collision.attributes.get("A_target", A)


def has_equal_nuclei(collision: Node) -> bool:
    return len(set(nuclei(collision))) == 1


def is_even(collision: Node) -> bool:
    """Whether the two directions are alike. The spectrum shows that, unless its range is lopsided."""
    if y_shift(collision) or "spectra/dN_dy" not in collision:
        return False
    y, yields = collision.array("spectra/y"), collision.array("spectra/dN_dy")
    if np.allclose(y, -y[::-1]):
        return np.allclose(yields, yields[::-1], 0, 1e-4 * np.abs(yields).max())
    return all(source.name == "qg" or abs(source.attribute("mean_y")) < 1e-4
               for species in collision.members("species") for source in species.children.values())


def unlike(collision: Node, shift: float) -> str:
    """For a title; empty for the collision's own frame."""
    if shift == y_shift(collision):
        return ""
    return f"y_shift = {labels.number(shift)}" if shift else "nucleon-nucleon frame"


def note(collision: Node, shift: float, mirrored: bool = False) -> str:
    """For the end of a caption; empty for equal nuclei in their own frame."""
    if has_equal_nuclei(collision) and not (shift or y_shift(collision) or mirrored):
        return ""
    projectile, target = nuclei(collision)
    frame = "that of the nucleon-nucleon pair"
    if shift:
        frame = ("the laboratory's, where the nucleon-nucleon pair has the rapidity "
                 + labels.number(-shift if mirrored else shift))
    return (f" The projectile (A = {projectile:g}) moves towards {'negative' if mirrored else 'positive'} "
            f"rapidity, and the target (A = {target:g}) the other way. The frame is {frame}.")


def mirror_note(sets: Iterable[Node]) -> str:
    flipped = ", ".join(dict.fromkeys(names.of(data) for data in sets if is_mirrored(data)))
    return f" The published axis of {flipped} is reversed here." if flipped else ""
