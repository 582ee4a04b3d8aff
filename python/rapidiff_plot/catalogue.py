"""Which figures an archive gets. A new figure is a function that yields charts, and a name in a list here."""

from dataclasses import replace

from .archive import Node, sections
from .chart import Chart
from .figures import (comparison, convergence, corner, correlations, evolution, joint, profiles, pulls,
                      slices, spectra, starts, states)
from .fit import fit_of

OF_ARCHIVE = (comparison.charts,)
OF_DATA = (spectra.charts, slices.charts, pulls.charts)
OF_FIT = (starts.charts, correlations.charts, profiles.charts, corner.charts)
OF_MODEL = (joint.charts, evolution.charts, states.charts, convergence.charts)


def charts_of(archive: Node) -> list[Chart]:
    charts = [chart for family in OF_ARCHIVE for chart in family(archive)]
    collisions = archive.members("collisions")
    for group in sections(archive):
        own = [chart for family in OF_DATA if group in collisions for chart in family(group)]
        if "starts" in group:
            own += [chart for family in OF_FIT for chart in family(fit_of(archive, group))]
        own += [chart for family in OF_MODEL if group in collisions for chart in family(group)]
        charts += [replace(chart, name=(group.name, *chart.name), owner=group.path) for chart in own]
    return charts
