"""Charts as figures that a user goes on with: a new one of its true size, or axes of the user's own."""

from collections.abc import Iterator
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.transforms import Bbox, BboxTransform, BboxTransformFrom

from . import style
from .chart import Chart
from .errors import BadInput
from .sheet import Sheet

SCREEN_DPI = 150


def as_figure(chart: Chart) -> Figure:
    """As the program draws it. The user's rcParams neither count nor change."""
    with matplotlib.rc_context():
        sheet = chart.sheet()
        figure, page = sheet.figure, sheet.page()
    onto_page = BboxTransformFrom(page)
    for legend in figure.legends:
        corner = legend.get_bbox_to_anchor().p0 / figure.dpi
        legend.set_bbox_to_anchor(tuple(onto_page.transform(corner)), figure.transFigure)
    for text in figure.texts:
        text.set_position(onto_page.transform(text.get_position()))
    for axes in figure.axes:
        axes.set_position(axes.get_position(original=True).transformed(onto_page))
        axes.set_in_layout(True)
    figure.set_size_inches(page.size)
    figure.set_dpi(SCREEN_DPI)
    return figure


class _UsersSheet(Sheet):
    """Hands out the given axes in turn, wherever the chart would have its panels."""

    def __init__(self, panels: list[Axes]) -> None:
        super().__init__(panels[0].figure)
        self._waiting = iter(panels)

    def _add_panel(self, left: float, top: float, width: float, height: float) -> Axes:
        return next(self._waiting)

    def _add_bar(self, beside: Axes) -> Axes:
        return beside.inset_axes((1.03, 0, 0.04, 1))

    def align_labels(self) -> None:
        """That is left to the user's figure."""

    def label_left(self, panels: list[Axes], label: str) -> None:
        panels[len(panels) // 2].set_ylabel(label)

    def add_heading(self, title: str) -> None:
        """A paper's figure has a caption in place of the title."""
        first = self.panels[0]
        if self._keys:
            handles, labels = zip(*self._keys.values())
            for text, label in zip(first.legend(handles, [""] * len(labels)).get_texts(), labels):
                text.set_text(label)
        if self.notes:
            first.set_title("\n".join([*self.notes, first.get_title("left")]).strip())


def _shares(axes: Axes, boxes: list[Bbox]) -> Iterator[Any]:
    """Divides the room of `axes` as the boxes lie: into cells of its grid if it has one, else into boxes."""
    cell = axes.get_subplotspec() if hasattr(axes, "get_subplotspec") else None
    if cell is None:
        onto_axes = BboxTransform(Bbox.union(boxes), axes.get_position())
        return (box.transformed(onto_axes) for box in boxes)
    columns = np.round([box.intervalx for box in boxes], 6)
    rows = np.round([-box.intervaly[::-1] for box in boxes], 6)
    x, y = np.unique(columns), np.unique(rows)
    grid = cell.subgridspec(len(y) - 1, len(x) - 1, width_ratios=np.diff(x), height_ratios=np.diff(y),
                            wspace=0, hspace=0)
    return (grid[slice(*y.searchsorted(row)), slice(*x.searchsorted(column))]
            for row, column in zip(rows, columns))


def _split(axes: Axes, boxes: list[Bbox]) -> list[Axes]:
    first, *others = _shares(axes, boxes)
    if isinstance(first, Bbox):
        axes.set_position(first)
        return [axes, *map(axes.figure.add_axes, others)]
    axes.set_subplotspec(first)
    return [axes, *map(axes.figure.add_subplot, others)]


def _settings() -> dict[str, Any]:
    """Our lines and markers, unless the user has chosen others. TeX would take users' names for commands."""
    unchanged = {key: value for key, value in style.SETTINGS.items()
                 if key.startswith(("lines.", "legend.font", "legend.frame", "legend.handle"))
                 and matplotlib.rcParams[key] == matplotlib.rcParamsDefault[key]}
    return unchanged | {"text.usetex": False, "axes.titlelocation": "left"}


def draw_into(chart: Chart, given: Any) -> Figure:
    """`given` is one Axes to share among the chart's panels, or one for each."""
    panels = list(np.ravel(given))
    if not panels or not all(isinstance(axes, Axes) for axes in panels):
        raise TypeError(f"ax must be a matplotlib Axes, or a list of them, not {type(given).__name__}")
    with matplotlib.rc_context():
        rehearsal = Sheet()
        chart.draw(rehearsal)
    boxes = [axes.get_position() for axes in rehearsal.panels]
    if len(panels) not in (1, len(boxes)):
        raise BadInput(f"the figure has {len(boxes)} panels, but ax has {len(panels)}; give as many, or one")
    with matplotlib.rc_context(_settings()):
        sheet = _UsersSheet(panels if len(panels) == len(boxes) else _split(panels[0], boxes))
        chart.draw(sheet)
        sheet.add_heading(chart.title)
    for text in (text for axes in sheet.panels for text in axes.findobj(Text)):
        text.set_usetex(False)
    return sheet.figure.figure
