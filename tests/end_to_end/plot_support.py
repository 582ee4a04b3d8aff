"""Draws an archive's figures in this process, where a test can look at what is in them."""

import io
import itertools
import sys
from html.parser import HTMLParser

import numpy as np

from support import ROOT, Rapidiff

sys.path.insert(0, str(ROOT / "python"))
from rapidiff.plot.archive import read_archive  # noqa: E402
from rapidiff.plot.catalogue import charts_of  # noqa: E402
from rapidiff.plot.report import report_of  # noqa: E402
from rapidiff.plot.runs import read_runs  # noqa: E402

QUICK = "solver: {tolerance: 1e-3}\noutput: {points: 41, temperatures: []}\n"
PION = "model: {species: [{name: pion, mass: 0.1396}]}\n"


class Gallery:
    """The figures of one run, by the parts of their names. Each is drawn when first asked for."""

    def __init__(self, folder, command, config, tables=None):
        for name, text in {"job.yaml": config, **(tables or {})}.items():
            (folder / name).write_text(text)
        Rapidiff(folder)(command, "job.yaml", "-o", "job.h5")
        self.path = folder / "job.h5"
        self.charts = {chart.name: chart for chart in charts_of(read_archive(self.path))}
        self._figures = {}

    def __call__(self, *name):
        if name not in self._figures:
            self._figures[name] = self.charts[name].sheet().figure
        return self._figures[name]


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.texts, self.figures = [], set(), [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links.update(value for key, value in attributes if key in ("href", "src") and value[0] != "#")
        self.figures += [value for key, value in attributes if (tag, key) == ("figure", "id")]

    def handle_data(self, data):
        self.texts.append(data)


class Plot:
    """What `plot` makes of archives, or of points given as (file, group). Figures go by their stems."""

    def __init__(self, *operands):
        files, groups = zip(*(each if isinstance(each, tuple) else (each, "/") for each in operands))
        self.report = report_of(read_runs(list(files), list(groups)))
        self.charts = self.report.charts

    def __call__(self, stem):
        return self.charts[stem].sheet().figure

    @property
    def texts(self):
        return Page(self.report.page([], [])).texts


def error_bars(axes):
    """Rows of x, the lower end and the upper end."""
    bars = [each.lines[2][-1].get_segments() for each in axes.containers]
    return np.array([(x, lo, hi) for segments in bars for (x, lo), (_, hi) in segments])


def marked(axes, marker):
    """The points that have this marker."""
    return [tuple(xy) for line in axes.lines if line.get_marker() == marker for xy in line.get_xydata()]


def table(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n"


def centres(edges):
    return (edges[:, 0] + edges[:, 1]) / 2


def has_line(axes, x, y):
    assert np.isfinite(y).any()
    return any(line.get_xydata().shape == (len(x), 2)
               and np.allclose(line.get_xydata().T, [x, y], rtol=1e-12, atol=0, equal_nan=True)
               for line in axes.lines)


def legend(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def _shown_texts(figure):
    yield from figure.texts
    for each in figure.legends:
        yield from each.get_texts()
    for axes in figure.axes:
        yield axes._left_title
        yield from axes.texts
        for axis in (axes.xaxis, axes.yaxis):
            yield axis.label
            lo, hi = sorted(axis.get_view_interval())
            for tick in axis.get_major_ticks():
                if lo <= tick.get_loc() <= hi:
                    yield from (tick.label1, tick.label2)


def _clashes(figure, renderer):
    boxes = [(text, text.get_window_extent(renderer).padded(-1.5)) for text in _shown_texts(figure)
             if text.get_visible() and text.get_text()]
    for (a, one), (b, other) in itertools.combinations(boxes, 2):
        if one.overlaps(other):
            yield a.get_text(), b.get_text()
    for text, box in boxes:
        if any(text not in axes.texts and box.overlaps(axes.bbox) for axes in figure.axes):
            yield text.get_text(), "a panel"
        if not all(figure.bbox.contains(*corner) for corner in box.corners()):
            yield text.get_text(), "the edge"


def overlaps(figure):
    """Texts that touch each other, a panel or the edge. Saving moves things, so it is judged meanwhile."""
    found = []
    hook = figure.canvas.mpl_connect("draw_event",
                                     lambda event: found.append(list(_clashes(figure, event.renderer))))
    page = figure.get_tightbbox(figure.canvas.get_renderer()).padded(0.05)
    figure.savefig(io.BytesIO(), format="raw", bbox_inches=page)
    figure.canvas.mpl_disconnect(hook)
    return found[-1]
