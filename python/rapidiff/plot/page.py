"""index.html for one run: its tables and figures, by system and collision."""

import shlex
from html import escape

from . import labels, markup, names, tables
from .archive import Node
from .chart import TRENDS, Picture
from .components import lacks_distributions
from .runs import Run
from .systems import System, systems_of


def at_energy(name: str, collision: Node) -> str:
    energy = labels.energy(collision.attribute("sqrt_s"))
    return name if labels.names_energy(collision) else f"{name} at {energy}"


def _doubts(group: Node) -> list[str]:
    return list(group["minima"].attributes.get("doubts", [])) if "minima" in group else []


def _of_group(group: Node, pictures: list[Picture]) -> list[str]:
    """Of a collision or the joint fit."""
    return [markup.lines([*tables.model(group), tables.verdict(group)]), markup.warnings(_doubts(group)),
            markup.tables(tables.details(group)), *markup.figures(pictures, group.path)]


def _of_system(archive: Node, system: System, pictures: list[Picture]) -> list[str]:
    doubts = [f"{names.centrality(each)}: {doubt}" for each in system.collisions for doubt in _doubts(each)]
    return [markup.lines(tables.model(system.first)), markup.warnings(doubts),
            *markup.figures(pictures, system.path), markup.tables(tables.classes(archive, system))]


def _sections(archive: Node, pictures: list[Picture]) -> list[markup.Section]:
    """Each heading with its contents. A class has a section only if it has figures of its own."""
    sections = [(at_energy(names.system(system.first), system.first), _of_system(archive, system, pictures))
                for system in systems_of(archive) if system.has_classes]
    if trends := markup.figures(pictures, TRENDS):
        sections.append(("Against the properties", trends))
    if joint := archive.find("joint"):
        sections.append(("Joint fit", _of_group(joint, pictures)))
    return sections + [(at_energy(names.collision(each), each), _of_group(each, pictures))
                       for each in archive.members("collisions")
                       if "class" not in each.attributes or markup.figures(pictures, each.path)]


def tables_of(archive: Node) -> list[str]:
    """The page without its figures, for a notebook."""
    return [markup.tables([tables.parameters(archive)]),
            *(part for heading, contents in _sections(archive, [])
              for part in (f"<h4>{escape(heading)}</h4>", *contents))]


def _how_to_get_distributions(run: Run) -> list[str]:
    if not any(map(lacks_distributions, run.archive.members("collisions"))):
        return []
    operand = shlex.quote(run.operand)
    return ["The archive has no distributions, so the figures of the states and modes are left out. To get "
            "them, plot the archive that this command writes:",
            f"rapidiff solve {operand} --from {operand} --set output.distributions=true -o solved.h5"]


def run_page(run: Run, pictures: list[Picture], alerts: list[str]) -> str:
    overview = [markup.tables([tables.parameters(run.archive)]), markup.lines(_how_to_get_distributions(run)),
                *markup.figures(pictures, "")]
    sections = [("Overview", overview), *_sections(run.archive, pictures)]
    return markup.document([run], pictures, alerts, sections)


def index_page(archive: Node, pictures: list[Picture], alerts: list[str]) -> str:
    """Of a whole archive."""
    return run_page(Run(archive, "/", archive.file.name), pictures, alerts)
