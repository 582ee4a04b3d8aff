"""Which figures several runs get together."""

from dataclasses import replace

from ..chart import OVERLAY, Chart, with_few_leading
from ..systems import few_classes
from . import parameters, slices, spectra
from .matching import Match, by_system, first


def charts_of(matches: list[Match]) -> list[Chart]:
    """Of a system's further classes, only the data are drawn. What only one run has does not lead."""
    charts = []
    for owner, classes in by_system(matches).items():
        own = [replace(chart, name=(first(match.collisions).name, *chart.name))
               for match in few_classes(classes) for family in (spectra.charts, slices.charts)
               for chart in family(match) if chart.leads or match is classes[0]]
        system = owner.split("/", 2)[2]
        own[1:1] = [replace(chart, name=(system, *chart.name)) for chart in parameters.charts(classes)]
        shared = any(len(match.collisions) > 1 for match in classes)
        charts += [replace(chart, name=(*chart.name, OVERLAY), owner=owner, leads=chart.leads and shared)
                   for chart in own]
    return with_few_leading(charts)
