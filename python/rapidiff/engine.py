"""A job's inputs, and the compiled objects that are made of them when first needed."""

import contextlib
import functools
import os
import pickle
import shutil
import sys
import weakref
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from .config import ConfigWriter
from .errors import InputError, warn
from .native import core, path_bytes
from .plot.progress import WIPE_LINE
from .result import Result

NOTEBOOK_COLUMNS = 100
MOST_THREADS = 1024


def _is_terminal() -> bool:
    return hasattr(sys.stderr, "isatty") and sys.stderr.isatty()


def _bar_columns() -> int:
    """0 where a line cannot be redrawn, as in a log."""
    if _is_terminal():
        return shutil.get_terminal_size().columns
    return NOTEBOOK_COLUMNS if "ipykernel" in sys.modules else 0


@dataclass(eq=False)
class Engine:
    inputs: core.Inputs
    writer: ConfigWriter
    origin: str  # as Python code
    fit: Result | None  # whose values solve and converge take
    is_copy: bool = False  # the original has given the warnings about the inputs

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self._pickled,)

    @functools.cached_property
    def _pickled(self) -> bytes:
        return pickle.dumps((self.inputs, ConfigWriter({}, self.writer.places), self.origin, self.fit))

    @contextlib.contextmanager
    def translated(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            error.args = (self.writer.translate(str(error)),)
            raise

    def report(self, progress: str, warnings: list[str]) -> None:
        if progress and sys.stderr:
            # A notebook returns the carriage, but erases nothing.
            blank = f"\r{' ' * NOTEBOOK_COLUMNS}\r"
            print(progress if _is_terminal() else progress.replace(WIPE_LINE, blank), end="", file=sys.stderr,
                  flush=True)
        for text in warnings:
            warn(self.writer.translate(text))

    def check(self) -> None:
        """Reads all files, and keeps them. A scan's config need not be whole without the scanned keys."""
        with self.translated():
            self.inputs = core.check_scan(self.inputs)[0] if self.inputs.has_scan() else self.job.inputs()

    @functools.cached_property
    def job(self) -> core.Job:
        with self.translated():
            return core.Job(self.inputs, (lambda *_: None) if self.is_copy else self.report)

    @functools.cached_property
    def likelihood(self) -> core.Likelihood:
        _with_likelihood.add(self)
        return core.Likelihood(self.job)

    @functools.cached_property
    def bin_counts(self) -> dict[str, int]:
        return {name: len(data["value"]) for name, data in Result(self.job.measurements(), "").data.items()}

    def run(self, mode: str, threads: int | None, progress: bool) -> Result:
        if threads is not None and (isinstance(threads, bool) or threads not in range(1, MOST_THREADS + 1)):
            raise InputError(f"threads is {threads!r}; give a whole number from 1 to {MOST_THREADS}, or None")
        report = self.report if progress else lambda _, warnings: self.report("", warnings)
        options = core.RunOptions(mode, f"{self.origin}.{mode}()", int(threads or 0), _bar_columns(), report)
        with self.translated():
            if mode == "scan":
                return Result(core.run_scan(self.inputs, options), mode)
            fit, name = (self.fit.contents, self.fit.name) if self.fit else (None, "")
            return Result(self.job.run(options, fit, path_bytes(name)), mode)


_with_likelihood: weakref.WeakSet[Engine] = weakref.WeakSet()
_left_behind: list[Any] = []


def _start_afresh_after_fork() -> None:
    """A thread that was computing may have left its locks taken. Its objects are never touched again."""
    if core.open_calls():
        _left_behind.extend(vars(engine).pop("likelihood", None) for engine in _with_likelihood)


os.register_at_fork(after_in_child=_start_afresh_after_fork)


@functools.lru_cache(maxsize=4)
def _restored(pickled: bytes) -> Engine:
    """A pool sends the job with every task. Its workers set it up only once."""
    inputs, writer, origin, fit = pickle.loads(pickled)
    return Engine(inputs, writer, origin, fit, is_copy=True)
