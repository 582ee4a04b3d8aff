"""index.html for several runs: their tables side by side."""

from .. import markup, names, tables
from ..archive import Node
from ..chart import Picture
from ..page import at_energy
from ..runs import Run
from ..systems import few_classes
from ..tables import Table
from .matching import Match, by_system, first


def _side_by_side(title: str, match: Match, rows: list[tuple[str, dict[int, str]]]) -> Table:
    """Each row has its cells by run."""
    return Table(title, ["", *(match.runs[run].label for run in match.collisions)],
                 [[heading, *(cells.get(run, "") for run in match.collisions)]
                  for heading, cells in rows if any(cells.values())])


def _tables(match: Match) -> list[Table]:
    results: dict[str, dict[int, str]] = {}
    for run, collision in match.collisions.items():
        for heading, (node,) in tables.results([collision]).items():
            fitted = "covariance" in match.runs[run].archive
            results.setdefault(heading, {})[run] = tables.value_cell(node, fitted)
    chi2 = [(tables.with_name(first(sets)), {run: tables.chi2_cell(data) for run, data in sets.items()})
            for sets in match.sets()]
    of_class = names.centrality(first(match.collisions))
    return [_side_by_side(f"Parameters {of_class}".strip(), match, list(results.items())),
            _side_by_side(f"χ² / bins {of_class}".strip(), match, chi2)]


def _models(match: Match) -> list[str]:
    """Of each run, with its own name for the collision where that differs."""
    def own_name(collision: Node) -> str:
        return f" (as {collision.name})" * (collision.name != first(match.collisions).name)

    return [f"{run.label}{own_name(collision)}: {'; '.join(tables.model(collision))}"
            if (collision := match.collisions.get(index)) else f"{run.label} does not have this collision."
            for index, run in enumerate(match.runs)]


def _verdicts(runs: list[Run]) -> Table:
    rows = []
    for run in runs:
        joint = run.archive.find("joint")
        for group in [joint] if joint else run.archive.members("collisions"):
            rows.append([run.label, "joint" if joint else names.collision(group), tables.verdict(group)])
    return Table("Fits", ["archive", "fit", ""], [row for row in rows if row[-1]])


def index_page(matches: list[Match], pictures: list[Picture], alerts: list[str]) -> str:
    runs = matches[0].runs
    sections = [("Overview", [markup.tables([_verdicts(runs)])])]
    for owner, classes in by_system(matches).items():
        collision, shown = first(classes[0].collisions), few_classes(classes)
        thinned = f"Tables and spectra are given for {len(shown)} of the {len(classes)} classes."
        sections.append((at_energy(names.system(collision), collision), [
            markup.lines([*_models(classes[0]), thinned * (len(shown) < len(classes))]),
            markup.tables([table for match in shown for table in _tables(match)]),
            *markup.figures(pictures, owner)]))
    return markup.document(runs, pictures, alerts, sections)
