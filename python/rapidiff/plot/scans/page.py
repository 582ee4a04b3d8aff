"""index.html for whole scans: their figures, the convergence in M, and a table of the points."""

import math

import numpy as np

from .. import labels, markup
from ..chart import Picture
from ..estimates import MOST_PANELS
from ..tables import Table, with_error
from .catalogue import MAPS, MOST_KEYS, MOST_SHEETS, axes_of
from .scan import Scan

MOST_ROWS, MOST_FAILURES = 200, 20
MOST_COLUMNS = 12  # of parameters, or of converged fits


def _cell(value: float, error: float, at_bound: bool = False) -> str:
    if math.isnan(value):
        return ""
    note = " (at bound)" if at_bound else " (fixed)" if error == 0 else " (no error)" * math.isnan(error)
    return with_error(value, error) + note


def _counted(title: str, shown: int, total: int, which: str) -> str:
    return title if shown == total else f"{title}: the {shown} {which}, of {total}"


def _points(scan: Scan) -> Table:
    done = np.flatnonzero(~scan.failed)
    points = np.sort(done[np.argsort(scan.chi2[done], kind="stable")[:MOST_ROWS]])
    columns = {"point": [str(point) for point in points]}
    columns |= {key: list(scan.texts[key][points]) for key in scan.keys}
    for heading, values in {"χ²": scan.chi2, "ndf": scan.ndf, "AIC": scan.aic, "BIC": scan.bic}.items():
        columns[heading] = [labels.number(x, ".0f" if heading == "ndf" else ".2f") for x in values[points]]
    found = {name: scan.estimates(name, points, points) for name in list(scan.paths)[:MOST_COLUMNS]}
    cells = [map(_cell, each.value, each.error, each.at_bound) for each in found.values()]
    return Table(_counted("Points", len(points), len(done), "with the lowest χ²"), [*columns, *found],
                 [list(row) for row in zip(*columns.values(), *cells)])


def _failures(scan: Scan) -> list[str]:
    failed = np.flatnonzero(scan.failed)
    causes = [f"Point {n} ({scan.describe(n, scan.keys)}) failed: {scan.failures[n]}"
              for n in failed[:MOST_FAILURES]]
    return causes + [f"{len(failed) - len(causes)} more points failed."] * (len(failed) > len(causes))


def _convergence(scan: Scan) -> list[Table]:
    if not scan.convergence:
        return []
    total = len(scan.convergence.array("chi2"))
    fits = range(min(total, MOST_COLUMNS))
    rows = [["χ²", *(cell for k in fits for cell in (f"{scan.convergence.array('chi2')[k]:.2f}", ""))]]
    for name in list(scan.paths)[:MOST_ROWS]:
        value, error, from_M = scan.converged(name).T
        since = ["" if math.isnan(value[k]) else "not yet" if math.isnan(from_M[k]) else f"{from_M[k]:g}"
                 for k in fits]
        rows.append([name, *(cell for k in fits for cell in (_cell(value[k], error[k]), since[k]))])
    header = ["", *(cell for k in fits for cell in (scan.describe_converged(k), "within 0.1σ from M"))]
    return [Table(_counted("Converged fits", len(fits), total, "first"), header, rows)]


def _alerts(scans: list[Scan]) -> list[str]:
    alerts = [f"{scan.run.label}: {scan.failed.sum()} of {scan.size} points failed; their causes are below."
              for scan in scans if scan.failed.any()]
    if len({each for scan in scans for each in scan.group["fingerprints"].data if each}) > 1:
        alerts.append("The points did not use the same bins, errors and priors, so not all can be compared "
                      "by χ², AIC or BIC. rapidiff show says which can.")
    return alerts


def _omissions(scans: list[Scan]) -> list[str]:
    axes, parameters = axes_of(scans), len({name for scan in scans for name in scan.paths})
    drawn = MOST_SHEETS * MOST_PANELS
    further = ", ".join(axis.key for axis in axes[MOST_KEYS:])
    notes = {
        f"There are no curves against {further}.": bool(further),
        "Maps cannot be overlaid; plot one scan alone to get them.": len(axes) > 1 and len(scans) > 1,
        f"The figures show the first {drawn} of {parameters} parameters.": parameters > drawn,
        f"A table of points has the first {MOST_COLUMNS} parameters; rapidiff export gives all.":
            parameters > MOST_COLUMNS,
    }
    return [note for note, applies in notes.items() if applies]


def tables_of(scan: Scan) -> list[str]:
    return [markup.warnings(_failures(scan)), markup.tables(_convergence(scan)),
            markup.tables([_points(scan)])]


def index_page(scans: list[Scan], pictures: list[Picture], alerts: list[str]) -> str:
    sections = []
    for scan in scans:
        hint = f"For the spectra of a point, plot it as FILE:POINT, such as {scan.run.operand}:{scan.best}."
        sections.append(("Points" + f" of {scan.run.label}" * (len(scans) > 1),
                         [markup.lines([hint, *_omissions(scans)]), *tables_of(scan)]))
    owners = {MAPS: "Maps"} | {axis.key: f"Against {axis.key}" for axis in axes_of(scans)}
    sections += [(heading, markup.figures(pictures, owner)) for owner, heading in owners.items()
                 if any(picture.chart.owner == owner and not picture.chart.leads for picture in pictures)]
    return markup.document([scan.run for scan in scans], pictures, alerts + _alerts(scans), sections)
