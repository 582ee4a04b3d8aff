"""The figures and the page for what the command line names, and how they get into the folder."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from . import catalogue, page
from .archive import is_scan
from .chart import Chart, Picture
from .errors import BadInput
from .folder import Folder, file_stems
from .overlaid import catalogue as overlaid_catalogue, page as overlaid_page
from .overlaid.matching import matches_of
from .render import render_all
from .runs import Run
from .scans import catalogue as scan_catalogue, page as scan_page
from .scans.scan import Scan
from .stamp import earlier_picture, stamp_of

Page = Callable[[list[Picture], list[str]], str]  # from the pictures, and from alerts for its top


@dataclass(frozen=True)
class Report:
    runs: list[Run]
    charts: dict[str, Chart]  # by the stems of their files
    page: Page


def _charts_and_page(runs: list[Run]) -> tuple[list[Chart], Page]:
    if all(is_scan(run.archive) for run in runs):
        scans = list(map(Scan, runs))
        for scan in scans:
            if scan.failed.all():
                raise BadInput(f"{scan.run.archive.file}: the fit failed at every point, so there is nothing "
                               "to draw; 'rapidiff show' gives the causes")
        return scan_catalogue.charts_of(scans), partial(scan_page.index_page, scans)
    if len(runs) == 1:
        return catalogue.charts_of(runs[0].archive), partial(page.run_page, runs[0])
    for run in runs:
        file = run.archive.file
        if is_scan(run.archive):
            raise BadInput(f"{file}: a whole scan cannot be overlaid with a single fit; name one of its "
                           f"points as FILE:POINT, such as {file}:{Scan(run).best}")
        if any("convergence" in collision for collision in run.archive.members("collisions")):
            raise BadInput(f"{file}: an archive of converge has no spectra to overlay; plot it alone")
    matches = matches_of(runs)
    return overlaid_catalogue.charts_of(matches), partial(overlaid_page.index_page, matches)


def report_of(runs: list[Run]) -> Report:
    try:
        charts, index = _charts_and_page(runs)
    except BadInput:
        raise
    except (LookupError, TypeError, ValueError) as error:
        files = " or ".join(dict.fromkeys(str(run.archive.file) for run in runs))
        raise BadInput(f"{files}: the archive is damaged: its parts do not match ({error})") from error
    return Report(runs, dict(zip(file_stems(chart.name for chart in charts), charts)), index)


def _left_out(stems: list[str], folder: Folder) -> list[str]:
    if not stems:
        return []
    foreign = [stem for stem in stems if folder.holds(f"{stem}.png")]
    return [f"--only left out {len(stems)} of the figures; plot without it to see them here."
            + (" The folder's files of these names are not known to be from the same input, and are not "
               f"shown: {', '.join(foreign)}." if foreign else "")]


def write(report: Report, chosen: dict[str, Chart], path: Path, alerts: list[str]) -> list[str]:
    """Draws the chosen charts, and returns why any failed. The page also shows others that are up to date."""
    folder, stamp = Folder(path), stamp_of(report.runs)
    drawn, failures = render_all(chosen, folder, stamp)
    pictures = {stem: drawn.get(stem) if stem in chosen else earlier_picture(folder, stem, chart, stamp)
                for stem, chart in report.charts.items()}
    missing = [stem for stem, picture in pictures.items() if not picture and stem not in chosen]
    alerts = alerts + failures + _left_out(missing, folder)
    html = report.page(list(filter(None, pictures.values())), alerts)
    folder.write("index.html", html.encode(errors="replace"))
    return failures
