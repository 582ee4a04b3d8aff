from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace

from .sheet import Sheet

TRENDS = "trends"  # the owner of the figures against properties
OVERLAY = "overlay"  # ends the names of figures of several archives, so that they replace no others
MOST_LEADING = 6


@dataclass(frozen=True)
class Chart:
    """A figure that is yet to be drawn."""

    name: tuple[str, ...]  # the parts of its file name
    title: str  # in matplotlib's notation
    caption: str  # plain text
    draw: Callable[[Sheet], None]
    owner: str = ""  # the archive path of the collision, system or fit under which the page shows it
    leads: bool = False  # whether the page opens with it

    def sheet(self) -> Sheet:
        sheet = Sheet()
        self.draw(sheet)
        sheet.add_heading(self.title)
        return sheet


@dataclass(frozen=True)
class Picture:
    """A chart that has been drawn, as `stem`.pdf and `stem`.png."""

    chart: Chart
    stem: str
    width: float  # in inches


def with_few_leading(charts: list[Chart]) -> list[Chart]:
    """Of those that ask to lead, each owner's first comes before any second. If none asks, all do."""
    asking = [k for k, chart in enumerate(charts) if chart.leads] or list(range(len(charts)))
    turn, counts = {}, Counter[str]()
    for k in asking:
        turn[k] = counts[charts[k].owner]
        counts[charts[k].owner] += 1
    chosen = sorted(asking, key=turn.__getitem__)[:MOST_LEADING]
    return [replace(chart, leads=k in chosen) for k, chart in enumerate(charts)]
