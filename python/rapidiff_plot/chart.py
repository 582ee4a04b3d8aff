from collections.abc import Callable
from dataclasses import dataclass

from .sheet import Sheet

TRENDS = "trends"  # the owner of the figures against properties


@dataclass(frozen=True)
class Chart:
    """A figure that is yet to be drawn."""

    name: tuple[str, ...]  # the parts of its file name
    title: str  # in matplotlib's notation
    caption: str  # plain text
    draw: Callable[[Sheet], None]
    owner: str = ""  # the archive path of the collision, system or fit under which the page shows it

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
