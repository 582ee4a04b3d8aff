"""The figures and tables of `rapidiff plot`, for results in memory."""

from collections.abc import Iterator, Mapping, Sequence
from html import escape
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .errors import InputError, warn
from .native import core
from .plot import markup, page
from .plot.archive import Node, Store, group_of, tree_of
from .plot.report import report_of
from .plot.runs import Run, numbered_apart
from .plot.scans import page as scan_page
from .plot.scans.scan import Scan
from .plot.selection import listing
from .plot.users_figure import as_figure, draw_into
from .result import Result


class _ResultStore(Store):
    def __init__(self, result: Result) -> None:
        super().__init__(Path(result.name))
        self._paths, self._contents = result.paths, result.contents

    def read(self, group: str = "/") -> Node:
        paths = [path for path in self._paths if path == "/" or group_of(path) == group]
        return tree_of(self.file, group, paths,
                       lambda path: (self._contents.attributes(path), self._contents.values(path)))

    def attributes(self, paths: list[str], name: str) -> list[Any]:
        return [self._contents.attributes(path).get(name) for path in paths]


def _runs(results: Sequence[Result]) -> list[Run]:
    labels = numbered_apart(result.name for result in results)
    return [Run(store.read(), "/", label, store) for store, label in zip(map(_ResultStore, results), labels)]


class Figures(Mapping[str, Figure]):
    """The figures of one result or of several, by the names of their files in `rapidiff plot`.

    Each look-up draws a new matplotlib figure. Printing this lists the names, with what each shows.
    """

    def __init__(self, results: Sequence[Result]) -> None:
        self._charts = report_of(_runs(results)).charts

    def __repr__(self) -> str:
        return listing(self._charts).rstrip("\n")

    def __iter__(self) -> Iterator[str]:
        return iter(self._charts)

    def __len__(self) -> int:
        return len(self._charts)

    def __contains__(self, name: object) -> bool:
        return name in self._charts

    def __getitem__(self, name: str) -> Figure:
        return self.draw(name)

    def _known(self, name: str) -> str:
        if name not in self._charts:
            raise KeyError(f"there is no figure {name!r}; give one of {', '.join(self._charts)}")
        return name

    def caption(self, name: str) -> str:
        """What the figure shows, as plain text."""
        return self._charts[self._known(name)].caption

    def draw(self, name: str, ax: Axes | Sequence[Axes] | None = None) -> Figure:
        """Without `ax`, a new figure as the program draws it. It is not pyplot's, so use its own savefig().

        With `ax`, it draws there under your rcParams, without a title, and returns the figure of `ax`. One
        Axes becomes the first panel, and shares its room with any others. A list has an Axes for each panel.
        """
        chart = self._charts[self._known(name)]
        return as_figure(chart) if ax is None else draw_into(chart, ax)


def overlay(*results: Result) -> Figures:
    """The figures that set several fits, or several scans, side by side. Their `name` labels them."""
    if len(results) < 2 or not all(isinstance(result, Result) for result in results):
        raise InputError("give two or more results, as in overlay(fit, other)")
    figures = Figures(results)
    names = numbered_apart(repr(each.name) for each in results)
    for alert in core.alerts_about_data(names, [each.contents for each in results]):
        warn(alert)
    return figures


def html_of(result: Result) -> str:
    """The tables of index.html."""
    run, = _runs([result])
    if result.is_scan:
        parts = scan_page.tables_of(Scan(run))
    elif not hasattr(result, "chi2"):
        parts = [f"<pre>{escape(str(result))}</pre>"]
    else:
        parts = page.tables_of(run.archive)
    return f"<div>{''.join(parts)}{markup.warnings(result.warnings)}</div>"
