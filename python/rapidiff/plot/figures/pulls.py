"""How far the fit moves each correlated error."""

from collections import Counter
from collections.abc import Iterator
from functools import partial

from .. import labels, names, style
from ..archive import Node
from ..chart import Chart
from ..sheet import Sheet
from ..systems import System, told_apart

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


def _charts(title: str, pulls: dict[str, float]) -> Iterator[Chart]:
    caption = "By how many standard deviations each correlated error moves the data above the model."
    if len(pulls) > MOST_PULLS:
        caption += f" These are the {MOST_PULLS} largest of {len(pulls)}."
        pulls = dict(sorted(pulls.items(), key=lambda item: -abs(item[1]))[:MOST_PULLS])
    if pulls:
        yield Chart(("pulls",), title, caption, partial(_draw, pulls))


def _named(group: Node) -> dict[str, float]:
    return dict(zip(group["pulls"].attribute("names"), group.array("pulls"))) if "pulls" in group else {}


def _of_sets(sets: list[Node]) -> dict[str, float]:
    # Sets of one group share their errors, and list the same pull under the same name.
    return {name: value for data in sets for name, value in _named(data).items()}


def _texts(collisions: list[Node]) -> dict[str, str]:
    """By the name of each pull, "[<system>/]<set or group>:<error>": the same with the config's labels.
    Pulls that would then read alike keep their names."""
    texts = {}
    for collision, system in told_apart(collisions, with_class=False).items():
        for data in collision.members("data"):
            for name in _named(data):
                start = f"{collision.attributes.get('system', collision.name)}/"
                own = name.removeprefix(start)
                head, colon, error = own.partition(":")
                text = (names.of(data) if head == data.name else head) + colon + error
                texts[name] = text if own == name else f"{system}, {text}"
    counts = Counter(texts.values())
    return {name: text if counts[text] == 1 else name for name, text in texts.items()}


def charts(collision: Node) -> Iterator[Chart]:
    texts, pulls = _texts([collision]), _of_sets(collision.members("data"))
    return _charts(labels.heading(collision), {texts[name]: value for name, value in pulls.items()})


def system_charts(system: System) -> Iterator[Chart]:
    """A pull that several classes list with one value is common. If it was fitted, the joint fit shows it."""
    listed = {collision: _of_sets(collision.members("data")) for collision in system.collisions}
    counts, texts = Counter(pull for own in listed.values() for pull in own.items()), _texts(list(listed))
    fitted = _of_sets([data for each in listed for data in each.members("data") if data.attribute("fit")])
    pulls = {f"{names.centrality(each) if counts[name, value] == 1 else 'common'}, {texts[name]}": value
             for each, own in listed.items() for name, value in own.items()
             if counts[name, value] == 1 or name not in fitted}
    return _charts(labels.system_heading(system.first), pulls)


def joint_charts(archive: Node) -> Iterator[Chart]:
    texts, pulls = _texts(archive.members("collisions")), _named(archive["joint"])
    return _charts("Joint fit, common errors", {texts[name]: value for name, value in pulls.items()})
