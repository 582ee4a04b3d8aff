"""How far the fit moves each correlated error."""

from collections.abc import Iterator
from functools import partial

from .. import labels, style
from ..archive import Node
from ..chart import Chart
from ..sheet import Sheet

MOST_PULLS = 40


def _draw(pulls: dict[str, float], sheet: Sheet) -> None:
    axes = sheet.panel(height=max(0.2 * len(pulls), 0.6) + 0.1)
    for width, colour in ((2, "#F3F3F3"), (1, "#DADADA")):
        sheet.key(axes.axvspan(-width, width, color=colour, linewidth=0, zorder=0), f"±{width}σ")
    axes.axvline(0, color=style.GREY, linewidth=0.6)
    axes.plot(list(pulls.values()), range(len(pulls)), "o", color=style.BLUE, markersize=4.5)
    axes.set_yticks(range(len(pulls)), [labels.verbatim(name.replace(":", ": ", 1)) for name in pulls])
    reach = max(3, *(1.1 * abs(value) for value in pulls.values()))
    axes.set(xlim=(-reach, reach), ylim=(len(pulls) - 0.4, -0.6), xlabel="pull (standard deviations)")


def charts(collision: Node) -> Iterator[Chart]:
    # Sets of one group share their errors, and list the same pull under the same name.
    pulls = {name: value for data in collision.members("data") if "pulls" in data
             for name, value in zip(data["pulls"].attribute("names"), data.array("pulls"))}
    caption = "By how many standard deviations each correlated error moves the data above the model."
    if len(pulls) > MOST_PULLS:
        caption += f" These are the {MOST_PULLS} largest of {len(pulls)}."
        pulls = dict(sorted(pulls.items(), key=lambda item: -abs(item[1]))[:MOST_PULLS])
    if pulls:
        yield Chart(("pulls",), labels.heading(collision), caption, partial(_draw, pulls))
