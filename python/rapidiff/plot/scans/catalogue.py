"""Which figures whole scans get. Their number is bounded, whatever the grid and the parameters."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

from .. import estimates, labels
from ..chart import OVERLAY, Chart, with_few_leading
from ..errors import BadInput
from ..estimates import MOST_PANELS
from ..fit import Parameter
from . import convergence, curves, maps
from .axis import KeyAxis
from .scan import Scan
from .sweeps import sweeps_along

MOST_KEYS = 4  # that get curves
MOST_SHEETS = 9  # of parameters, against one key
FEWEST_PANELS = 3  # on average, for many collisions to have a figure each
MAPS = "maps"  # their owner on the page; that of the curves is their key


@dataclass(frozen=True)
class Portion:
    """The parameters of one figure."""

    name: tuple[str, ...]
    title: str
    parameters: dict[str, Parameter]

    def labels(self, unit: bool = True) -> dict[str, str]:
        return {name: each.label(unit, ", ") for name, each in self.parameters.items()}


def axes_of(scans: list[Scan]) -> list[KeyAxis]:
    """The keys that vary. M comes first, then numbers, and then those with more values."""
    for scan in scans:
        if set(scan.keys) != set(scans[0].keys):
            one, other = (f"{each.run.label} varies {', '.join(each.keys)}" for each in (scans[0], scan))
            raise BadInput(f"{one}, but {other}; plot them one by one, or overlay single points, each as "
                           f"FILE:POINT, such as {scan.run.archive.file}:{scan.best}")
    axes = [KeyAxis(key, scans) for key in scans[0].keys]
    axes.sort(key=lambda axis: (axis.key != scans[0].M_key, not axis.is_numeric, -len(axis)))
    return [axis for axis in axes if len(axis) > 1] or axes[:1]


def portions_of(scans: list[Scan]) -> list[Portion]:
    """One for each collision. Where those are too many, they share figures, and the panels name them."""
    holder = {name: scan for scan in reversed(scans) for name in scan.paths}
    names = list(dict.fromkeys(name for scan in scans for name in scan.paths))[:MOST_SHEETS * MOST_PANELS]
    groups: dict[tuple[str, str], dict[str, Parameter]] = {}
    for name in names:
        groups.setdefault(holder[name].owner(name), {})[name] = holder[name].parameter(name)
    portions = [portion for owner, group in groups.items() for portion in _split(*owner, group)]
    if len(portions) <= min(max(len(names) // FEWEST_PANELS, 3), MOST_SHEETS):
        return portions
    merged = {name: replace(each, owner=(title,))
              for (_, title), group in groups.items() for name, each in group.items()}
    return list(_split("parameters", "", merged))


def _split(name: str, title: str, parameters: dict[str, Parameter]) -> Iterator[Portion]:
    for part, items in estimates.portions(list(parameters.items())):
        yield Portion((name, *part), title, dict(items))


def _subject(portion: Portion) -> str:
    return {"": "The parameters", "shared": "The shared parameters"}.get(portion.title,
                                                                         f"The parameters of {portion.title}")


def _curves(axis: KeyAxis, scans: list[Scan], portions: list[Portion], is_first: bool) -> Iterator[Chart]:
    sweeps = sweeps_along(axis, scans)
    thinned = ""
    if sum(len(sweep.points) for sweep in sweeps) < sum(scan.size for scan in scans):
        thinned = " Only some values of the other keys are shown, among them those of the lowest χ²."
    caption = f"χ² against {axis.name}, summed over the fits. Arrows stand for minima above the panel."
    if curves.ndf_varies(sweeps):
        caption += " The points differ in ndf, so (b) gives χ²/ndf."
    yield Chart((axis.name, "chi2"), "", caption + thinned, partial(curves.draw_chi2, axis, sweeps), axis.key,
                leads=True)
    converges = bool(convergence.chi2_limits(axis, sweeps))
    for portion in portions:
        caption = f"{_subject(portion)} against {axis.name}, with their errors."
        if converges:
            caption += " The thin line is the converged fit, and its band a tenth of that fit's error."
        yield Chart((axis.name, *portion.name), labels.verbatim(portion.title), caption + thinned,
                    partial(curves.draw_parameters, axis, sweeps, portion.labels()), axis.key, is_first)
    for portion in portions if converges else []:
        yield Chart((axis.name, *portion.name, "distance"), labels.verbatim(portion.title),
                    f"{_subject(portion)}: their distance from the converged fit, in its errors.{thinned}",
                    partial(convergence.draw_distances, axis, sweeps, portion.labels(unit=False)), axis.key,
                    leads=len(portions) == 1)


def _maps(plane: maps.Plane, portions: list[Portion]) -> Iterator[Chart]:
    held = [labels.verbatim(plane.scan.describe(plane.scan.best, [key]), 40) for key in plane.held]
    where = (f"over {plane.across.name} and {plane.up.name}. Each cell is one point."
             + " The other keys have the values of the lowest χ²." * bool(held))
    unlike = " The points differ in ndf." * (len(set(plane.scan.ndf[~plane.scan.failed])) > 1)
    yield Chart(("map", "chi2"), labels.joined(*held), f"χ² above its lowest value, {where}{unlike}",
                partial(maps.draw_chi2, plane), MAPS, leads=True)
    for portion in portions:
        yield Chart(("map", *portion.name), labels.joined(labels.verbatim(portion.title), *held),
                    f"{_subject(portion)} {where}",
                    partial(maps.draw_parameters, plane, portion.labels()), MAPS)


def charts_of(scans: list[Scan]) -> list[Chart]:
    axes, portions = axes_of(scans), portions_of(scans)
    charts = list(_maps(maps.Plane(scans[0], *axes[:2]), portions)) if len(axes) > 1 == len(scans) else []
    for axis in axes[:MOST_KEYS]:
        charts += _curves(axis, scans, portions, axis is axes[0])
    return with_few_leading([replace(chart, name=("scan", *chart.name, *[OVERLAY] * (len(scans) > 1)))
                             for chart in charts])
