"""A fit, of one collision or joint, and the labels of its parameters."""

import re
from dataclasses import dataclass

from . import labels, names
from .archive import Node
from .systems import systems_of, told_apart

# For archives that hold no symbols. A new parameter needs no entry.
OLD_SYMBOLS = {
    "N": "N", "D_dt": r"D_\parallel\Delta t", "alpha": r"\alpha", "width": "w", "T_hat": r"\hat{T}", "b": "b",
    "cd": "cd", "c": "c", "T": "T", "y_s": "y_s", "Q0sq": "Q_0^2", "lambda": r"\lambda", "hagedorn_n": "n",
    "Dperp_dt": r"D_\perp\Delta t", "rho": r"\rho", "qg_N": "N_{qg}", "qg_D_dt": r"D_{qg}\Delta t",
    "qg_T": "T_{qg}", "qg_y_s": "y_{s,qg}",
}
LONGEST_QUALIFIER = 16


@dataclass(frozen=True)
class Parameter:
    node: Node
    collision: Node
    owner: tuple[str, ...] = ()  # in a joint fit, the system and class whose own parameter it is

    @property
    def _name_parts(self) -> tuple[str, str]:
        """The plain name, and the species or coefficient after it."""
        name, rest = re.findall(r"(\w*)[@.]?(.*)", self.node.name, re.DOTALL)[0]
        return name, rest

    @property
    def _built_in_symbol(self) -> str:
        default = OLD_SYMBOLS.get(self._name_parts[0], "")
        return labels.symbol(str(self.node.attributes.get("symbol", default)))

    @property
    def symbol(self) -> str:
        """Without what it belongs to."""
        if self.node.attributes.get("label"):
            return labels.verbatim(names.of(self.node))
        return self._built_in_symbol or labels.verbatim(self._name_parts[0])

    def label(self, unit: bool = True, separator: str = " ") -> str:
        text, rest = self.symbol, self._name_parts[1]
        source = self.node.attributes.get("source", "") if self._built_in_symbol else ""  # else in the name
        parts = [names.source_label(self.collision, source) or source, names.species(self.collision, rest)]
        if self.node.attributes.get("label"):
            parts = [rest] * (rest in ("slope", "intercept"))
        if unit and labels.unit(self.node):
            text += f" ({labels.verbatim(labels.unit(self.node))})"
        qualifiers = filter(None, [*parts, *self.owner])
        longest = LONGEST_QUALIFIER * (1 if separator == "\n" else 2)  # lines are stacked where room is short
        return separator.join([text, *(labels.verbatim(part, longest) for part in qualifiers)])


@dataclass(frozen=True)
class Fit:
    group: Node
    title: str
    parameters: dict[str, Parameter]  # the free ones, in the order of the archive's columns

    def best(self, name: str) -> float:
        return float(self.group.array("minima/parameters")[0, list(self.parameters).index(name)])


def _joint_parameters(archive: Node) -> dict[str, Parameter]:
    collisions, alone = archive.members("collisions"), len(systems_of(archive)) == 1
    known = {}
    for collision, name in told_apart(collisions, with_class=False).items():
        system = "" if alone and "class" in collision.attributes else name
        for node in collision["parameters"].children.values():
            if "system" in node.attributes:
                prefix, owner = node.attribute("system") + ".", [system]
            elif node.attributes.get("shared"):
                prefix, owner = "", []
            else:
                prefix, owner = collision.name + ".", [system, names.centrality(collision)]
            known[prefix + node.name] = Parameter(node, collision, tuple(owner))
    return known


def fit_of(archive: Node, group: Node) -> Fit:
    if group.path == "/joint":
        title, known = "Joint fit", _joint_parameters(archive)
    else:
        title = labels.heading(group)
        known = {name: Parameter(node, group) for name, node in group["parameters"].children.items()}
    return Fit(group, title, {name: known[name] for name in group["starts"].attribute("names")})
