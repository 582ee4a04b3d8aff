"""The values of the diffusivity's parameters, for the figures that depend on them."""

import math
import re

from . import labels
from .archive import Node
from .components import Component
from .fit import Parameter


def _form(component: Component) -> str:
    """One of bump, constant and formula. The collision's `ingredients` name any but the first."""
    if component.source in ("qg", "gq"):
        return "constant"
    text = "\n".join(component.collision.attributes.get("ingredients", []))
    central, _, further = text.partition("further source")
    own = re.findall(rf" {re.escape(component.source)} \((.*?)\)", further)
    forms = re.findall(r"(?<!transverse )diffusivity (\w+)", " ".join([*own, central]))
    return str(forms[0]) if forms else "bump"


def _parameter(component: Component, name: str) -> Node | None:
    """A source's own value comes before the plain one, and a species' own before the common one."""
    prefix = "qg" if component.source == "gq" else component.source
    known = component.collision["parameters"].children
    candidates = (base + suffix for base in (f"{prefix}_{name}", name)
                  for suffix in (f"@{component.species}", ""))
    return next((known[each] for each in candidates if each in known), None)


def _values(component: Component) -> str:
    form, given = _form(component), component.collision["parameters"].attributes.get("names", [])
    D_dt, alpha, Dperp_dt, rho = (_parameter(component, name)
                                  for name in ("D_dt", "alpha", "Dperp_dt", "rho"))
    if form == "constant" or (form == "formula" and alpha and alpha.name not in given):
        alpha = None
    parts = [f"{Parameter(node, component.collision).symbol} = {labels.number(float(f'{node.data:.3g}'))}"
             for node in (D_dt, alpha, Dperp_dt, rho if rho and rho.data else None)
             if node and math.isfinite(node.data) and not node.attributes.get("unused")]
    return ", ".join(parts + ["diffusivity from a formula"] * (form == "formula"))


def notes(components: list[Component]) -> list[str]:
    """A line for each source, or for each of its species where they differ."""
    lines = []
    sources = dict.fromkeys(each.source for each in components)
    for source in sources:
        values = {each: _values(each) for each in components if each.source == source}
        alike = len(set(values.values())) == 1
        for each, text in values.items():
            owner = each.source_label * (len(sources) > 1) if alike else each.label
            lines.append(f"{owner}: {text}" if owner else text)
    return list(dict.fromkeys(lines))
