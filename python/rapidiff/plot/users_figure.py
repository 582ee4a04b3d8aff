"""Charts as figures that a user goes on with: a new one of its true size, or axes of the user's own."""

from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.gridspec import GridSpec
from matplotlib.text import Text
from matplotlib.transforms import Bbox, BboxTransformFrom, ScaledTranslation

from . import style
from .archive import Array
from .chart import Chart
from .errors import BadInput
from .scales import inches
from .sheet import MARGIN, Sheet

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
        """The legend goes above the first panel. A paper's figure has a caption in place of the title."""
        first = self.panels[0]
        if self.notes:
            first.set_title("\n".join([*self.notes, first.get_title("left")]).strip())
        if not self._keys:
            return
        title_lines = len(first.get_title("left").splitlines())
        lift = (4 + 1.4 * title_lines * first.title.get_fontsize()) / 72
        above = first.transAxes + ScaledTranslation(0, lift, self.figure.dpi_scale_trans)
        room = Bbox.union([inches(axes) for axes in self.panels]).x1 - inches(first).x0
        legend, box = self._legend_within(room - MARGIN, first, bbox_to_anchor=(0, 1), bbox_transform=above)
        if box.width > inches(first).width:
            # A constrained layout would push the other panels out from under it. A blank keeps the room.
            legend.set_in_layout(False)
            first.annotate(" ", (0, 1), (0, 72 * (lift + box.height)), "axes fraction", "offset points",
                           va="top")


def _divided(spans: Array, room: float, with_gaps: bool) -> tuple[Array, list[slice]]:
    """The lengths of the pieces into which the panels' edges cut one direction, and each panel's pieces.

    The gaps hold labels, so they keep their inches while they take under half of the room.
    """
    edges = np.unique(spans.round(6))
    pieces = [slice(*edges.searchsorted(span)) for span in spans.round(6)]
    lengths, is_gap = np.diff(edges), np.ones(len(edges) - 1, bool)
    for each in pieces:
        is_gap[each] = False
    lengths[is_gap] *= 1 if with_gaps else 1e-3
    gaps = lengths[is_gap].sum()
    if gaps < room / 2:
        lengths[~is_gap] *= (room - gaps) / lengths[~is_gap].sum()
    return lengths, pieces


def _split(axes: Axes, boxes: list[Bbox]) -> list[Axes]:
    """Shares the room of `axes` among panels that lie as the boxes do."""
    figure, room = axes.figure, axes.get_position()
    with_gaps = not figure.get_constrained_layout()  # which makes its own
    width, height = inches(axes).size
    widths, columns = _divided(np.array([box.intervalx for box in boxes]), width, with_gaps)
    heights, rows = _divided(-np.array([box.intervaly[::-1] for box in boxes]), height, with_gaps)
    shape = {"width_ratios": widths, "height_ratios": heights, "wspace": 0, "hspace": 0}
    cell = axes.get_subplotspec() if hasattr(axes, "get_subplotspec") else None
    if cell is None:
        grid = GridSpec(len(heights), len(widths), left=room.x0, bottom=room.y0, right=room.x1, top=room.y1,
                        **shape)
        axes.set_position(grid[rows[0], columns[0]].get_position(figure))
    else:
        grid = cell.subgridspec(len(heights), len(widths), **shape)
        axes.set_subplotspec(grid[rows[0], columns[0]])
    return [axes, *(figure.add_subplot(grid[place]) for place in zip(rows[1:], columns[1:]))]


def _settings() -> dict[str, Any]:
    """Our lines and markers, unless the user has chosen others. TeX would take users' names for commands."""
    unchanged = {key: value for key, value in style.SETTINGS.items()
                 if key.startswith(("lines.", "legend."))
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
        if len(panels) < len(boxes):
            # A second result in the same axes shares the first one's panels.
            first = panels[0]
            panels = [axes for axes in getattr(first, "_rapidiff_panels", []) if axes in first.figure.axes]
            if len(panels) != len(boxes):
                panels = first._rapidiff_panels = _split(first, boxes)
        sheet = _UsersSheet(panels)
        chart.draw(sheet)
        sheet.add_heading(chart.title)
    for text in (text for axes in sheet.panels for text in axes.findobj(Text)):
        text.set_usetex(False)
    return sheet.figure.figure
