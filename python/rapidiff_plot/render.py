"""Draws the charts into files, on all the cores that we may use."""

import multiprocessing
import os
import signal
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool

from .chart import Chart, Picture
from .errors import BadInput
from .folder import Folder, file_stems

MOST_PROCESSES = 8  # a login node is shared

# Forked workers inherit the jobs, so that the archive is never pickled.
_jobs: list[tuple[str, Chart, Folder]] = []


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent winds the pool down
    signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _render(index: int) -> float | str:
    """Returns the width of the figure, or why there is none. A fault in one figure spares the others."""
    stem, chart, folder = _jobs[index]
    try:
        width, files = chart.sheet().files()
    except BadInput:
        raise
    except Exception as error:
        return f"cannot draw {stem}: {type(error).__name__}: {error}"
    for suffix, content in files.items():
        folder.write(f"{stem}.{suffix}", content)
    return width


def render_all(charts: list[Chart], folder: Folder) -> tuple[list[Picture], list[str]]:
    """Returns the charts that were drawn, and a message for each of the others."""
    _jobs[:] = [(stem, chart, folder) for stem, chart in zip(file_stems(c.name for c in charts), charts)]
    processes = min(len(os.sched_getaffinity(0)), MOST_PROCESSES, max(len(charts), 1))
    pool = ProcessPoolExecutor(processes, multiprocessing.get_context("fork"), _start_worker)
    try:
        outcomes = list(pool.map(_render, range(len(charts))))
    except BrokenProcessPool as error:
        raise OSError("a process that draws the figures was killed, perhaps for lack of memory") from error
    finally:
        pool.shutdown(cancel_futures=True)
    drawn = [Picture(chart, stem, outcome) for (stem, chart, _), outcome in zip(_jobs, outcomes)
             if not isinstance(outcome, str)]
    return drawn, [outcome for outcome in outcomes if isinstance(outcome, str)]
