"""The parts of index.html, a page that needs no network. All text is escaped here."""

from html import escape

from .chart import Picture
from .runs import Run
from .tables import Table

Section = tuple[str, list[str]]  # a heading as plain text, and the parts below it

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
MOST_WARNINGS = 50


def _table(table: Table) -> str:
    def row(tag: str, cells: list[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>\n"

    return (f"<table><caption>{escape(table.title)}</caption>\n{row('th', table.header)}"
            + "".join(row("td", cells) for cells in table.rows) + "</table>")


def tables(found: list[Table]) -> str:
    return '<div class="tables">' + "\n".join(_table(table) for table in found if table.rows) + "</div>"


def warnings(texts: list[str]) -> str:
    if len(texts) > MOST_WARNINGS:
        texts = [*texts[:MOST_WARNINGS], f"{len(texts) - MOST_WARNINGS} more are in the archive."]
    items = "".join(f"<li>{escape(text)}</li>\n" for text in texts)
    return f'<ul class="warnings">\n{items}</ul>' if texts else ""


def lines(texts: list[str]) -> str:
    return f"<p>{'<br>'.join(escape(text) for text in texts if text)}</p>" if any(texts) else ""


def _figure(picture: Picture) -> str:
    stem = picture.stem
    return (f'<figure id="{stem}" style="width: {round(picture.width * PIXELS_PER_INCH)}px">'
            f'<a href="{stem}.png"><img src="{stem}.png" alt="{stem}" loading="lazy"></a>\n'
            f'<figcaption>{escape(picture.chart.caption)} <a href="{stem}.pdf">{stem}.pdf</a>'
            "</figcaption></figure>")


def figures(pictures: list[Picture], owner: str) -> list[str]:
    """Those that open the page get only a link."""
    own = [picture for picture in pictures if picture.chart.owner == owner]
    links = ", ".join(f'<a href="#{each.stem}">{each.stem}</a>' for each in own if each.chart.leads)
    above = [f'<p class="quiet">At the top: {links}</p>'] if links else []
    return above + [_figure(picture) for picture in own if not picture.chart.leads]


def _of_run(run: Run, text: str, runs: list[Run]) -> str:
    return f"{run.label}: {text}" if len(runs) > 1 else text


def _origin(run: Run, runs: list[Run]) -> str:
    command, version, commit, created = (run.archive.attributes.get(key, "?")
                                         for key in ("command", "program_version", "git_commit", "created"))
    return (f'<p class="quiet"><code>{escape(_of_run(run, command, runs))}</code><br>'
            + escape(f"rapidiff {version} ({commit}), {created}") + "</p>")


def document(runs: list[Run], pictures: list[Picture], alerts: list[str], sections: list[Section]) -> str:
    """The leading figures come first, then the runs' warnings, the sections and the configs."""
    warned = [_of_run(run, text, runs) for run in runs if "warnings" in run.archive
              for text in run.archive["warnings"].data]
    sections = [(f"Warnings ({len(warned)})", [warnings(warned)])] * bool(warned) + sections
    sections += [(_of_run(run, "Config", runs), [f"<pre>{escape(run.archive['config'].data)}</pre>"])
                 for run in runs]
    title = escape("; ".join(run.label for run in runs))
    links = (f'<a href="#part.{k}">{escape(heading)}</a>' for k, (heading, _) in enumerate(sections))
    parts = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title}</title>\n<style>{STYLE}</style>\n</head>\n<body>\n<h1>{title}</h1>",
        *(_origin(run, runs) for run in runs), f"<nav>{' '.join(links)}</nav>", warnings(alerts),
        *(_figure(picture) for picture in pictures if picture.chart.leads),
        *(part for k, (heading, contents) in enumerate(sections)
          for part in (f'<h2 id="part.{k}">{escape(heading)}</h2>', *contents)),
        "</body>\n</html>\n",
    ]
    return "\n".join(filter(None, parts))
