"""The page's tables, as plain text."""

import math
from dataclasses import dataclass

from . import frames, names
from .archive import Node
from .labels import number, unit
from .systems import System, properties, systems_of, told_apart

LISTED_MINIMA = 10
RIVAL_DELTA_CHI2 = 9  # three standard deviations
RIVAL = "Δχ² of a second minimum"
DERIVED = {"midrapidity": "dN/dη in |η| < 0.5", "fragmentation_share": "share of the fragmentation sources",
           "rapidity_loss": "mean rapidity loss", "rapidity_loss_target": "mean rapidity loss of the target"}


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


def _formula(node: Node | None) -> str:
    return f"= {' '.join(node.attribute('formula').split())}" if node and "formula" in node.attributes else ""


def value_cell(node: Node | None, fitted: bool, with_formula: bool = True) -> str:
    """The value with its error and state, or the reason why it is no result."""
    if node is None:
        return ""
    known = node.attributes
    state, error = known.get("state", "free"), node.error
    lacks_error = math.isnan(error) and state != "at_bound"
    if lacks_error and fitted and ("state" in known or "/particles/" in node.path):
        return "not determined"
    if known.get("unused"):
        return "not used"
    rule = _formula(node) or state.replace("_", " ")
    marks = {rule: state != "free" and (with_formula or not _formula(node)),
             "one for the classes" if "system" in known else "shared": known.get("shared"),
             "clamped to its range": "unheld" in known, "not fitted": lacks_error and not fitted}
    notes = ", ".join(note for note, applies in marks.items() if applies)
    return with_error(float(node.data), error) + (f" ({notes})" if notes else "")


def _rival_cell(group: Node) -> str:
    if "minima" not in group:
        return ""
    above = group.array("minima/chi2")[1:] - group.array("minima/chi2")[0]
    return f"{above[0]:.2f}" if above.size and above[0] < RIVAL_DELTA_CHI2 else ""


def with_name(node: Node) -> str:
    """Formulas and warnings use the name, so that stands beside a label."""
    return names.of(node) + (f" [{node.name}]" if names.of(node) != node.name else "")


def parameter_heading(parameter: Node) -> str:
    return with_name(parameter) + (f" ({unit(parameter)})" if unit(parameter) else "")


def results(collisions: list[Node]) -> dict[str, list[Node | None]]:
    """By their headings: the parameters that the config gives the collisions, and what follows from them."""
    given = [{parameter_heading(node): node for node in each.members("parameters")} for each in collisions]
    nodes = {label: [each.get(label) for each in given] for column in given for label in column}
    particles = {f"particles/{name}": f"particles, {names.species(collisions[0], name)}"
                 for name in collisions[0].attribute("species")}
    nodes |= {label: [c.find(path) for c in collisions] for path, label in (DERIVED | particles).items()}
    return nodes


def _once(cells: list[str], formula: str = "") -> str:
    """The one cell of a system's classes."""
    return cells[0] if len(set(cells)) == 1 else "by class" + (f" ({formula})" if formula else "")


def parameters(archive: Node) -> Table:
    """One column for each collision or system. What differs between classes is in the table of classes."""
    collisions, systems, fitted = archive.members("collisions"), systems_of(archive), "covariance" in archive
    rows = [[name, *(_once([_property_cell(c, name) for c in system.collisions]) for system in systems)]
            for name in dict.fromkeys(name for c in collisions for name in properties(c))]
    for label, nodes in results(collisions).items():
        node = dict(zip(collisions, nodes))
        rows.append([label, *(_once([value_cell(node[c], fitted) for c in system.collisions],
                                    _formula(node[system.first])) for system in systems)])
    rows.append([RIVAL, *(_once([_rival_cell(archive.find("joint") or c) for c in system.collisions])
                          for system in systems)])
    header = told_apart([system.first for system in systems], with_class=False).values()
    return Table("Parameters", ["", *header], [row for row in rows if any(row[1:])])


def _property_cell(collision: Node, name: str) -> str:
    return number(properties(collision)[name]) if name in properties(collision) else ""


def _by_class(title: str, system: System, columns: dict[str, list[str]]) -> Table:
    rows = [list(row) for row in zip(map(names.centrality, system.collisions), *columns.values())]
    return Table(title, ["class", *columns], rows if columns else [])


def chi2_cell(data: Node | None) -> str:
    if data is None:
        return ""
    text = f"{data.attribute('chi2'):.2f} / {len(data.array('value'))}"
    return text if data.attribute("fit") else text + " (not fitted)"


def classes(archive: Node, system: System) -> list[Table]:
    """One row for each class, with what differs between them, and with the χ² of its data."""
    members, fitted = list(system.collisions), "covariance" in archive
    columns = {name: [_property_cell(c, name) for c in members] for name in properties(system.first)}
    columns |= {label: [value_cell(node, fitted, with_formula=False) for node in nodes]
                for label, nodes in results(members).items()}
    columns[RIVAL] = [_rival_cell(c) for c in members]
    sets = {data.name: data for c in members for data in c.members("data")}
    chi2 = {with_name(data): [chi2_cell(c.find(f"data/{name}")) for c in members]
            for name, data in sets.items()}
    if any("starts" in c for c in members):
        chi2["its own fit"] = [verdict(c) for c in members]
    differing = {label: cells for label, cells in columns.items() if len(set(cells)) > 1}
    found = _by_class("Classes", system, differing), _by_class("χ² / bins", system, chi2)
    return [table for table in found if table.rows]


def model(group: Node) -> list[str]:
    forms = {"A": "A = {:g}", "y_shift": "y_shift = {:g}", "asymptotic": "asymptotic state {}",
             "method": "solver {}", "M": "M = {}", "tolerance": "tolerance = {:g}"}
    if "A" in group.attributes and not frames.has_equal_nuclei(group):
        forms["A"] = "projectile A = {:g}, target A = {:g}".format(*frames.nuclei(group))
    if not frames.y_shift(group):
        del forms["y_shift"]
    first = _filled(forms, group) if "convergence" not in group else ""
    return [first, *group.attributes.get("ingredients", [])]


def _filled(forms: dict[str, str], group: Node) -> str:
    known = group.attributes
    return ", ".join(form.format(known[key]) for key, form in forms.items() if key in known)


def verdict(group: Node) -> str:
    known = group.attributes
    if "ndf" not in known:
        return ""
    if known.get("bins") == 0:
        return "A prediction: no data were fitted."
    forms = {"chi2": "χ² = {:.2f}", "ndf": "ndf = {}", "p_value": "p-value = {:.4g}", "aic": "AIC = {:.2f}"}
    return _filled(forms, group)


def _data_sets(group: Node) -> Table:
    rows = [[with_name(data), data.attribute("observable"), str(len(data.array("value"))),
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
