"""--only and --list. Both go by the stems of the figures' files."""

import difflib
import fnmatch
import re
import textwrap

from .chart import Chart
from .errors import BadInput

LONGEST_SUMMARY = 72


def _matches(stem: str, pattern: str) -> bool:
    has_wildcards = any(sign in pattern for sign in "*?[")
    return fnmatch.fnmatchcase(stem, pattern) if has_wildcards else pattern in stem


def selected(charts: dict[str, Chart], patterns: list[str]) -> dict[str, Chart]:
    """Those that match any pattern, or all if there is none."""
    for pattern in patterns:
        if not any(_matches(stem, pattern) for stem in charts):
            close = [f"*{pattern.strip('*')}*"] * any(_matches(stem, f"*{pattern}*") for stem in charts)
            close += difflib.get_close_matches(pattern, charts, 1)
            raise BadInput(f"--only {pattern!r} matches no figure; --list prints their names"
                           + (f"; did you mean {close[0]!r}?" if close else ""))
    return {stem: chart for stem, chart in charts.items()
            if not patterns or any(_matches(stem, pattern) for pattern in patterns)}


def _summary(caption: str) -> str:
    """Its first sentence."""
    text = "".join(c if c.isprintable() else " " for c in caption.removeprefix("(a) "))
    return textwrap.shorten(re.split(r"\.(?: |$)", text)[0], LONGEST_SUMMARY, placeholder=" ...")


def listing(charts: dict[str, Chart]) -> str:
    width = max(map(len, charts), default=0)
    return "".join(f"{stem:{width}}  {_summary(chart.caption)}\n" for stem, chart in charts.items())
