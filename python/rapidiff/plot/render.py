"""Draws the charts into files, on all the cores that we may use."""

import gc
import multiprocessing
import os
import signal
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool

from fontTools import subset

from .chart import Chart, Picture
from .errors import BadInput
from .folder import Folder
from .progress import Progress
from .stamp import stamped

MOST_PROCESSES = 8  # a login node is shared
LAYOUT_TABLES = ["GSUB", "GPOS", "GDEF", "MATH", "kern"]

# Forked workers inherit the jobs, so that the archive is never pickled.
_jobs: list[tuple[str, Chart, Folder, str]] = []


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent winds the pool down
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    # A PDF places each glyph itself, and cutting a font's layout tables to size takes a fifth of the time.
    # matplotlib passes no options on to fontTools, so its default is the only way to drop them.
    getattr(subset.Options, "_drop_tables_default", []).extend(LAYOUT_TABLES)
    gc.set_threshold(100_000)  # a figure makes many small objects; _render collects them in one go


def _render(index: int) -> float | str:
    """Returns the width of the figure, or why there is none. A fault in one figure spares the others."""
    stem, chart, folder, stamp = _jobs[index]
    gc.collect()
    try:
        width, files = chart.sheet().files()
    except BadInput:
        raise
    except Exception as error:
        return f"cannot draw {stem}: {type(error).__name__}: {error}"
    folder.write(f"{stem}.png", stamped(files["png"], stamp))
    folder.write(f"{stem}.pdf", files["pdf"])
    return width


def render_all(charts: dict[str, Chart], folder: Folder, stamp: str) -> tuple[dict[str, Picture], list[str]]:
    """Returns the charts that were drawn, by their stems, and a message for each of the others."""
    _jobs[:] = [(stem, chart, folder, stamp) for stem, chart in charts.items()]
    gc.freeze()  # the workers need not search the libraries and the archive for garbage
    processes = min(len(os.sched_getaffinity(0)), MOST_PROCESSES, max(len(charts), 1))
    pool = ProcessPoolExecutor(processes, multiprocessing.get_context("fork"), _start_worker)
    progress, outcomes = Progress(len(charts)), {}
    try:
        results = pool.map(_render, range(len(charts)))
        for done, stem in enumerate(charts):
            progress.show(done, stem)
            outcomes[stem] = next(results)
    except BrokenProcessPool as error:
        raise OSError("a process that draws the figures was killed, perhaps for lack of memory") from error
    finally:
        progress.end()
        pool.shutdown(cancel_futures=True)
    drawn = {stem: Picture(charts[stem], stem, outcome) for stem, outcome in outcomes.items()
             if not isinstance(outcome, str)}
    return drawn, [outcome for outcome in outcomes.values() if isinstance(outcome, str)]
