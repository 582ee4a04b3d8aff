"""Lays a figure out. Panels have fixed sizes and the page grows around them, so that no legend covers data
and no long name squeezes a panel."""

import functools
import io
import math
from typing import Any

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from . import style
from .scales import LinearLabels, LinearTicks, inches

# In inches. One panel with its labels is about as wide as a journal's column.
WIDTH, HEIGHT, NARROW, STRIP = 3.0, 2.3, 1.9, 0.75
GAP_X, GAP_Y, MARGIN = 0.8, 0.8, 0.5
DPI = 200


class _SheetFigure(Figure):
    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        """A notebook would show a figure only once pyplot is in use."""
        stream = io.BytesIO()
        self.savefig(stream, format="png", dpi=DPI, bbox_inches="tight")
        return stream.getvalue(), {"width": round(120 * self.get_figwidth())}


def _with_linear_ticks(axes: Axes) -> Axes:
    width, height = inches(axes).size.round(9)
    axes.xaxis.set(major_locator=LinearTicks(width, side_by_side=True), major_formatter=LinearLabels())
    axes.yaxis.set(major_locator=LinearTicks(height, side_by_side=False), major_formatter=LinearLabels())
    return axes


class Sheet:
    def __init__(self, figure: Figure | None = None) -> None:
        """Only a sheet that places its panels otherwise can take a figure."""
        if figure is None:
            style.apply()
            # On a figure of one square inch, figure coordinates are inches.
            figure = FigureCanvasAgg(_SheetFigure(figsize=(1, 1), dpi=DPI)).figure
        self.figure = figure
        self.panels: list[Axes] = []  # without the colour bars
        self._keys: dict[Any, tuple[Any, str]] = {}
        self.most_columns = math.inf  # of the legend
        self.notes: list[str] = []  # lines below the title

    @functools.cached_property
    def _renderer(self) -> Any:
        return self.figure.canvas.get_renderer()

    def _add_panel(self, left: float, top: float, width: float, height: float) -> Axes:
        return self.figure.add_axes((left, -top - height, width, height))

    def _add_bar(self, beside: Axes) -> Axes:
        box = beside.get_position()
        return self._add_panel(box.x1 + 0.08, -box.y1, 0.11, box.height)

    def panel(self, left: float = 0, top: float = 0, width: float = WIDTH, height: float = HEIGHT) -> Axes:
        """`top` counts downwards."""
        self.panels.append(_with_linear_ticks(self._add_panel(left, top, width, height)))
        return self.panels[-1]

    def grid(self, count: int, height: float = HEIGHT) -> list[Axes]:
        """Up to twelve panels are about as wide as a journal's page."""
        columns = 2 if count == 4 else max(min(count, 3), math.isqrt(count))
        width, height = (WIDTH, height) if columns < 3 else (NARROW, NARROW)
        return [self.panel(k % columns * (width + GAP_X), k // columns * (height + GAP_Y), width, height)
                for k in range(count)]

    def panel_with_strip(self, column: int = 0) -> tuple[Axes, Axes]:
        """A panel, and a strip for residuals below it."""
        main = self.panel(column * (WIDTH + GAP_X))
        main.tick_params(labelbottom=False)
        return main, self.panel(column * (WIDTH + GAP_X), HEIGHT + 0.12, height=STRIP)

    def colour_bar(self, beside: Axes, image: Any, label: str, **options: Any) -> Any:
        bar = self.figure.colorbar(image, cax=_with_linear_ticks(self._add_bar(beside)), **options)
        bar.set_label(label)
        bar.ax.tick_params(which="both", direction="out")
        bar.ax.yaxis.set_major_formatter(LinearLabels())
        return bar

    def key(self, handle: Any, label: str, identity: Any = None) -> None:
        """Adds to the legend, once for each identity. That is the label, unless two may read the same."""
        self._keys.setdefault(identity or label, (handle, label))

    def curve(self, axes: Axes, x: Any, y: Any, label: str, identity: Any = None, **look: Any) -> None:
        self.key(axes.plot(x, y, label=label, **look)[0], label, identity)

    def align_labels(self) -> None:
        """Lines the axis labels up along the outermost one."""
        panels = self.figure.axes
        for index, axes_of_kind in enumerate(([a.yaxis for a in panels], [a.xaxis for a in panels])):
            labelled = [axis for axis in axes_of_kind if axis.get_label_text()]
            for axis in labelled:
                axis.get_tightbbox(self._renderer)  # places the label
            outermost = min((axis.label.get_position()[index] for axis in labelled), default=0)
            for axis in labelled:
                place = [0.5, 0.5]
                place[index] = (outermost - axis.axes.bbox.min[index]) / axis.axes.bbox.size[index]
                axis.set_label_coords(*place)

    def label_left(self, panels: list[Axes], label: str) -> None:
        """One label for the vertical axes of a column of panels."""
        left = min(axes.yaxis.get_tightbbox(self._renderer).x0 for axes in panels) / DPI
        middle = Bbox.union([axes.get_position() for axes in panels]).intervaly.mean()
        self.figure.text(left - 0.04, middle, label, rotation=90, ha="right", va="center")

    def add_heading(self, title: str) -> None:
        """Puts the legend above the panels, the notes above that, and the title at the top."""
        panels = Bbox.union([axes.get_position() for axes in self.figure.axes])
        top = panels.y1 + (0.28 if any(axes.get_title("left") for axes in self.figure.axes) else 0.1)
        if self._keys:
            top += self._add_legend(panels.x0, top, max(panels.width, WIDTH)) + 0.08
        for note in reversed(self.notes):
            self.figure.text(panels.x0, top, note, va="bottom", fontsize=8)
            top += 0.18
        self.figure.text(panels.x0, top, title, va="bottom")

    def _legend_within(self, room: float, owner: Any, **place: Any) -> tuple[Any, Bbox]:
        """In as few rows as fit the room and the margin on its left. Its size is in inches."""
        handles, labels = zip(*self._keys.values())
        choices = {math.ceil(len(labels) / rows) for rows in range(1, len(labels) + 1)}
        most = max(min(room / 0.75, self.most_columns), 1)
        for columns in sorted((c for c in choices if c <= most), reverse=True):
            # The labels come afterwards, because matplotlib drops those that start with an underscore.
            legend = owner.legend(handles, [""] * len(labels), loc="lower left", ncol=columns, **place)
            for text, label in zip(legend.get_texts(), labels):
                text.set_text(label)
            box = Bbox(legend.get_window_extent().get_points() / self.figure.dpi)
            if box.width <= room + MARGIN or columns == 1:
                break
            legend.remove()
        return legend, box

    def _add_legend(self, left: float, bottom: float, room: float) -> float:
        """Returns its height."""
        legend, box = self._legend_within(room, self.figure)
        left -= min(max(box.width - room, 0), MARGIN)
        legend.set_bbox_to_anchor((left, bottom), self.figure.transFigure)
        return float(box.height)

    def page(self) -> Bbox:
        """In inches, around all that is drawn."""
        return self.figure.get_tightbbox(self._renderer).padded(0.05)

    def files(self) -> tuple[float, dict[str, bytes]]:
        """The width, and the contents by suffix. They hold no date, so one archive gives the same bytes."""
        page = self.page()
        files = {}
        for suffix, metadata in (("png", {}), ("pdf", {"CreationDate": None})):
            stream = io.BytesIO()
            self.figure.savefig(stream, format=suffix, bbox_inches=page, metadata=metadata)
            files[suffix] = stream.getvalue()
        return page.width, files


def letter(panels: list[Axes]) -> None:
    """Puts (a), (b), ... in front of the panels' titles."""
    if len(panels) > 1:
        for mark, axes in zip("abcdefghijklmnopqrstuvwxyz", panels):
            axes.set_title(f"({mark}) {axes.get_title('left')}".rstrip())
