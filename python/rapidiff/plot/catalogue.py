"""Which figures an archive gets. A new figure is a function that yields charts, and a name in a list here."""

from collections.abc import Iterable
from dataclasses import replace

from . import frames
from .archive import Node
from .chart import TRENDS, Chart, with_few_leading
from .components import lacks_distributions
from .figures import (classes, comparison, convergence, corner, correlations, evolution, fragmentation,
                      identified, joint, profiles, pulls, slices, spectra, starts, states, trends)
from .fit import fit_of
from .systems import System, few_classes, systems_of
from .views import views_of

OF_ARCHIVE = (comparison.charts, fragmentation.charts)
OF_SYSTEM = (classes.charts, fragmentation.system_charts, pulls.system_charts)
OF_DATA = (spectra.charts, identified.charts, slices.charts, pulls.charts)
OF_FIT = (starts.charts, correlations.charts)
OF_UNCERTAINTY = (profiles.charts, corner.charts)
OF_STATES = (joint.charts, evolution.charts, states.charts)
OF_SOLVER = (convergence.charts,)
# What the figures of a system do not show.
OF_CLASS_DATA = (identified.charts, slices.charts)


def _owned(charts: Iterable[Chart], name: str, owner: str) -> list[Chart]:
    return [replace(chart, name=(name, *chart.name), owner=owner) for chart in charts]


def _of_fit(archive: Node, group: Node, whole: bool = True) -> list[Chart]:
    if "starts" not in group:
        return []
    fit = fit_of(archive, group)
    return [chart for family in OF_FIT * whole + OF_UNCERTAINTY for chart in family(fit)]


def _marked(charts: Iterable[Chart], collisions: Iterable[Node]) -> list[Chart]:
    """Those that set the model against data ask to lead the page."""
    names = set()
    for collision in collisions:
        names |= {view.name for view in views_of(collision) if view.sets}
        names |= {("data", data.name, "slices") for data in collision.members("data")}
    return [replace(chart, leads=chart.name in names or chart.name[0] == "identified") for chart in charts]


def _of_model(collision: Node) -> list[Chart]:
    if lacks_distributions(collision):
        return []
    return [*(replace(chart, caption=chart.caption + frames.note(collision, 0))
              for family in OF_STATES for chart in family(collision)),
            *(chart for family in OF_SOLVER for chart in family(collision))]


def _of_collision(archive: Node, system: System, index: int) -> list[Chart]:
    """The first class stands for the others, whose states look much the same."""
    collision = system.collisions[index]
    if not system.has_classes:
        charts = _marked((chart for family in OF_DATA for chart in family(collision)), [collision])
    else:
        charts = list(spectra.split_charts(collision)) if index == 0 else []
        if collision in few_classes(system.collisions):
            charts += [chart for family in OF_CLASS_DATA for chart in family(collision)]
    charts += _of_fit(archive, collision, index == 0) + (_of_model(collision) if index == 0 else [])
    return _owned(charts, collision.name, collision.path)


def charts_of(archive: Node) -> list[Chart]:
    systems = systems_of(archive)
    charts = [chart for family in OF_ARCHIVE for chart in family(archive)]
    for system in systems:
        for of_system in OF_SYSTEM if system.has_classes else ():
            charts += _owned(_marked(of_system(system), system.collisions), system.name, system.path)
    charts += [replace(chart, owner=TRENDS) for chart in trends.charts(archive)]
    if group := archive.find("joint"):
        charts += _owned([*pulls.joint_charts(archive), *_of_fit(archive, group)], group.name, group.path)
    for system in systems:
        for index in range(len(system.collisions)):
            charts += _of_collision(archive, system, index)
    return with_few_leading(charts)
