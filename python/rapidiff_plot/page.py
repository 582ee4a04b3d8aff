"""index.html: the warnings, the tables and the figures, in one page that needs no network."""

from html import escape

from . import labels, names, tables
from .archive import Node
from .chart import TRENDS, Picture
from .systems import System, systems_of

STYLE = """
body { font: 15px/1.45 sans-serif; color: #1a1a1a; background: #fff; max-width: 80em; margin: 1.5em auto;
       padding: 0 1em; overflow-wrap: anywhere }
h2 { border-bottom: 1px solid #bbb; margin-top: 2em }
a { color: #0072b2 }
nav a { margin-right: 1em; white-space: nowrap }
.tables { overflow-x: auto }
table { border-collapse: collapse; display: inline-table; vertical-align: top; margin: 0 3em 1.2em 0 }
caption { text-align: left; font-weight: bold; white-space: nowrap }
th, td { padding: .15em .7em; text-align: right; white-space: nowrap }
th { border-bottom: 1px solid #777 }
th:first-child, td:first-child { text-align: left; padding-left: 0 }
.warnings { background: #fff4e0; border-left: 4px solid #e69f00; padding: .6em 1em .6em 2em }
figure { display: inline-block; vertical-align: top; margin: 1em 1.5em 1em 0; max-width: 100% }
img { width: 100% }
figcaption, .quiet { font-size: 13px; color: #555 }
pre { background: #f5f5f5; padding: 1em; overflow-x: auto }
"""
PIXELS_PER_INCH = 96


def _table(table: tables.Table) -> str:
    def row(tag: str, cells: list[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>\n"

    return (f"<table><caption>{escape(table.title)}</caption>\n{row('th', table.header)}"
            + "".join(row("td", cells) for cells in table.rows) + "</table>")


def _warnings(texts: list[str]) -> str:
    items = "".join(f"<li>{escape(text)}</li>\n" for text in texts)
    return f'<ul class="warnings">\n{items}</ul>' if texts else ""


def _figures(pictures: list[Picture], owner: str) -> list[str]:
    return [f'<figure style="width: {round(picture.width * PIXELS_PER_INCH)}px"><a href="{picture.stem}.png">'
            f'<img src="{picture.stem}.png" alt="{picture.stem}" loading="lazy"></a>\n'
            f'<figcaption>{escape(picture.chart.caption)} <a href="{picture.stem}.pdf">{picture.stem}.pdf</a>'
            "</figcaption></figure>" for picture in pictures if picture.chart.owner == owner]


def _tables(found: list[tables.Table]) -> str:
    return '<div class="tables">' + "\n".join(map(_table, found)) + "</div>"


def _lines(lines: list[str]) -> str:
    return f"<p>{'<br>'.join(escape(line) for line in lines if line)}</p>"


def _at_energy(name: str, collision: Node) -> str:
    energy = labels.energy(collision.attribute("sqrt_s"))
    return name if labels.names_energy(collision) else f"{name} at {energy}"


def _doubts(group: Node) -> list[str]:
    return list(group["minima"].attributes.get("doubts", [])) if "minima" in group else []


def _of_group(group: Node, pictures: list[Picture]) -> list[str]:
    """Of a collision or the joint fit."""
    return [_lines([*tables.model(group), tables.verdict(group)]), _warnings(_doubts(group)),
            _tables(tables.details(group)), *_figures(pictures, group.path)]


def _of_system(archive: Node, system: System, pictures: list[Picture]) -> list[str]:
    doubts = [f"{names.centrality(each)}: {doubt}" for each in system.collisions for doubt in _doubts(each)]
    return [_lines(tables.model(system.first)), _warnings(doubts), *_figures(pictures, system.path),
            _tables(tables.classes(archive, system))]


def _sections(archive: Node, pictures: list[Picture]) -> list[tuple[str, list[str]]]:
    """Each heading with its contents. A class has a section only if it has figures of its own."""
    sections = [(_at_energy(names.system(system.first), system.first), _of_system(archive, system, pictures))
                for system in systems_of(archive) if system.has_classes]
    if trends := _figures(pictures, TRENDS):
        sections.append(("Against the properties", trends))
    if joint := archive.find("joint"):
        sections.append(("Joint fit", _of_group(joint, pictures)))
    return sections + [(_at_energy(names.collision(each), each), _of_group(each, pictures))
                       for each in archive.members("collisions")
                       if "class" not in each.attributes or _figures(pictures, each.path)]


def index_page(archive: Node, pictures: list[Picture], failures: list[str]) -> str:
    sections = _sections(archive, pictures)
    title = escape(archive.file.name)
    about = {key: escape(str(archive.attributes.get(key, "?")))
             for key in ("command", "program_version", "git_commit", "created")}
    links = (f'<a href="#part{k}">{escape(heading)}</a>' for k, (heading, _) in enumerate(sections))
    parts = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title}</title>\n<style>{STYLE}</style>\n</head>\n<body>\n<h1>{title}</h1>",
        '<p class="quiet"><code>{command}</code><br>rapidiff {program_version} ({git_commit}), {created}</p>'
        .format(**about),
        f"<nav>{' '.join(links)}</nav>",
        _warnings((archive["warnings"].data if "warnings" in archive else []) + failures),
        "<h2>Overview</h2>", _tables([tables.parameters(archive)]), *_figures(pictures, ""),
        *(part for k, (heading, contents) in enumerate(sections)
          for part in (f'<h2 id="part{k}">{escape(heading)}</h2>', *contents)),
        f"<h2>Config</h2>\n<pre>{escape(archive['config'].data)}</pre>\n</body>\n</html>\n",
    ]
    return "\n".join(filter(None, parts))
