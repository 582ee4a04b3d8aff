"""The page's tables, as plain text."""

import math
from dataclasses import dataclass

from .archive import Node
from .labels import number

LISTED_MINIMA = 10
DERIVED = {"midrapidity": "dN/dη in |η| < 0.5", "fragmentation_share": "share of the fragmentation sources"}


@dataclass(frozen=True)
class Table:
    title: str
    header: list[str]
    rows: list[list[str]]


def with_error(value: float, error: float) -> str:
    """Both to the second digit of the error."""
    if not 0 < error < math.inf:
        return number(value, ".6g")
    decimals = 1 - math.floor(math.log10(float(f"{error:.1e}")))
    if not -6 <= decimals <= 8:
        return f"{number(value, '.6g')} ± {number(error, '.2g')}"
    return " ± ".join(number(round(x, decimals), f".{max(decimals, 0)}f") for x in (value, error))


def _value_cell(node: Node) -> str:
    return with_error(float(node.data), node.attributes.get("error", 0))


def _parameter_cell(parameter: Node | None) -> str:
    if parameter is None:
        return ""
    notes = [parameter.attribute("state").replace("_", " ")]
    notes += ["shared"] * bool(parameter.attributes.get("shared"))
    notes += ["held at the edge"] * ("unheld" in parameter.attributes)
    text = ", ".join(note for note in notes if note != "free")
    return _value_cell(parameter) + (f" ({text})" if text else "")


def parameters(collisions: list[Node]) -> Table:
    """One column for each collision, with the parameters that its config gives."""
    columns = [{node.name: node for node in collision.members("parameters")} for collision in collisions]
    units = {name: node.attribute("units") for column in columns for name, node in column.items()}
    rows = [[name if unit == "1" else f"{name} ({unit.replace('^2', '²')})",
             *(_parameter_cell(column.get(name)) for column in columns)] for name, unit in units.items()]
    for name, label in DERIVED.items():
        nodes = [collision.find(name) for collision in collisions]
        if any(nodes):
            rows.append([label, *(_value_cell(node) if node else "" for node in nodes)])
    return Table("Parameters", ["", *(collision.name for collision in collisions)], rows)


def verdict(group: Node) -> str:
    known = group.attributes
    if "ndf" not in known:
        return ""
    if known.get("bins") == 0:
        return "A prediction: no data were fitted."
    forms = {"chi2": "χ² = {:.2f}", "ndf": "ndf = {}", "p_value": "p-value = {:.4g}", "aic": "AIC = {:.2f}"}
    return ", ".join(form.format(known[key]) for key, form in forms.items() if key in known)


def _data_sets(group: Node) -> Table:
    rows = [[data.name, data.attribute("observable"), str(len(data.array("value"))),
             f"{data.attribute('chi2'):.2f}", "yes" if data.attribute("fit") else "no"]
            for data in group.members("data")]
    return Table("Data", ["set", "observable", "bins", "χ²", "fitted"], rows)


def _minima(group: Node) -> Table:
    """One column for each minimum, because a joint fit has many parameters."""
    if "minima" not in group:
        return Table("Minima", [], [])
    minima = group["minima"]
    chi2, counts, points = (minima.array(name)[:LISTED_MINIMA] for name in ("chi2", "count", "parameters"))
    rows = [["χ²", *(f"{value:.2f}" for value in chi2)], ["starts", *map(str, counts)]]
    rows += [[name, *(number(value, ".5g") for value in values)]
             for name, values in zip(minima.attribute("names"), points.T)]
    total = len(minima.array("chi2"))
    title = "Minima" if total == len(chi2) else f"The best {len(chi2)} of {total} minima"
    return Table(title, ["", *(str(k + 1) for k in range(len(chi2)))], rows)


def _intervals(group: Node) -> Table:
    def interval(profile: Node, level: int) -> str:
        if group["profiles"].attributes.get("found_lower"):
            return "none: a lower χ² was found"
        ends = zip(profile.array("intervals")[level], profile.array("open")[level])
        text = " to ".join(number(end, ".5g") + (" (bound)" if at_bound else "") for end, at_bound in ends)
        return text + (", with a gap" if profile.array("gap")[level] else "")

    rows = [[each.name, interval(each, 0), interval(each, 1)] for each in group.members("profiles")]
    return Table("Profile intervals", ["", "68 %", "95 %"], rows)


def details(group: Node) -> list[Table]:
    """Those that a collision or the joint fit has anything for."""
    return [table for table in (_data_sets(group), _minima(group), _intervals(group)) if table.rows]
