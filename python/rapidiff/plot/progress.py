"""Progress on standard error, as the program shows it: a bar on a terminal, and rare lines in a log."""

import math
import os
import sys
import time

BAR_CELLS = 24
FIRST_LINE_AFTER, LONGEST_LINE_INTERVAL = 5, 600  # in seconds
WIPE_LINE = "\r\x1b[K"


def _terminal_columns() -> int:
    """0 if lines cannot be redrawn."""
    if not sys.stderr.isatty() or os.environ.get("TERM") == "dumb":
        return 0
    return os.get_terminal_size(sys.stderr.fileno()).columns or 80


def _in_words(seconds: float) -> str:
    minutes, rest = divmod(math.ceil(seconds), 60)
    return f"{minutes} min {rest} s" if minutes else f"{rest} s"


class Progress:
    def __init__(self, total: int) -> None:
        self._total, self._columns, self._began = total, _terminal_columns(), time.monotonic()
        self._next_line: float = FIRST_LINE_AFTER

    def show(self, done: int, what: str) -> None:
        now = time.monotonic() - self._began
        left = f", {_in_words(now / done * (self._total - done))} left" if done else ""
        if self._columns:
            cells = ("#" * (BAR_CELLS * done // self._total)).ljust(BAR_CELLS, ".")
            line = f"[{cells}] {done}/{self._total}{left}  {what}"
            print(WIPE_LINE + line[:self._columns - 1], end="", file=sys.stderr, flush=True)
        elif now >= self._next_line:
            print(f"progress: {done} of {self._total} figures ({what}){left}", file=sys.stderr, flush=True)
            self._next_line = now + min(now, LONGEST_LINE_INTERVAL)  # ever rarer, so a log stays short

    def end(self) -> None:
        if self._columns:
            print(WIPE_LINE, end="", file=sys.stderr, flush=True)
