"""Data that vary in both rapidity and pT, with the models of several runs."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from .. import frames, labels, marks, names, residuals, scales, style
from ..archive import Array, Node
from ..chart import Chart
from ..figures.slices import PT, RAPIDITY
from ..sheet import GAP_X, WIDTH, Sheet, letter
from ..views import counted_species
from .matching import Alike, Match, bins_of, first
from .spectra import draw_residuals, key_runs

HEIGHT = 3
MOST_TICKS = 8


def _slices(bins: Array) -> list[Array]:
    """The indices of the bins in each range of pT, in the order of their rapidity."""
    order = np.lexsort(bins[:, [0, 3, 2]].T)
    return np.split(order, 1 + np.flatnonzero(np.diff(bins[order, PT], axis=0).any(axis=1)))


def _draw_yields(sheet: Sheet, axes: Axes, sets: Alike[Node]) -> None:
    scales.log_y(axes, scales.log_range(data.array(name) for data in sets.values()
                                        for name in ("value", "model")))
    drawn: set[tuple[float, ...]] = set()
    for run, data in sorted(sets.items(), key=lambda entry: not entry[1].attribute("fit")):
        edges, new = data.array("bins")[:, RAPIDITY], np.array([row not in drawn for row in bins_of(data)])
        for own in _slices(data.array("bins")):
            axes.plot(edges[own].mean(axis=1), data.array("model")[own], linewidth=1, zorder=3.5,
                      marker="_" if len(own) == 1 else "", **style.line(run))
        if new.any():
            sheet.key(marks.points(axes, edges[new], data.array("value")[new], data.array("error")[new],
                                   marks.point_look(data, 0)), marks.data_label(data))
        drawn.update(bins_of(data))
    observable = first(sets).attribute("observable")
    axes.set(xlabel=labels.rapidity(observable, frames.y_shift(first(sets))),
             ylabel=labels.yield_axis(observable, first(sets).attribute("invariant")))


def _name_slices(axes: Axes, data: Node) -> None:
    """On the right, beside the last point of each that has room."""
    bins, value, taken = data.array("bins"), data.array("value"), [math.inf]
    lo, hi = np.log(axes.get_ylim())
    for own in _slices(bins):
        place = (np.log(scales.positive(value[own[-1]])) - lo) / (hi - lo)
        if np.abs(place - np.array(taken)).min() * HEIGHT > 0.11:
            taken.append(place)
            text = "–".join(labels.number(edge, ".3g") for edge in dict.fromkeys(bins[own[0], PT]))
            axes.text(1.02, place, text + " GeV", transform=axes.transAxes, va="center", fontsize=6.5)


def _draw_residuals(axes: Axes, sets: Alike[Node]) -> None:
    """The slices stand side by side, and within each the rapidity rises."""
    bins = np.unique(np.concatenate([data.array("bins") for data in sets.values()]), axis=0)
    slices = _slices(bins)
    place = {tuple(bins[index]): k for k, index in enumerate(np.concatenate(slices))}
    draw_residuals(axes, [(run, data, np.array([place[tuple(row)] for row in data.array("bins")]))
                          for run, data in sets.items()])
    ticks = {place[tuple(bins[own[0]])] - 0.5: labels.number(bins[own[0], PT][0], ".3g")
             for own in slices[::math.ceil(len(slices) / MOST_TICKS)]}
    axes.set_xticks(list(ticks), list(ticks.values()))
    axes.grid(axis="x", color=style.GREY, linewidth=0.3)
    axes.set(xlim=(-0.5, len(bins) - 0.5), xlabel=f"bins, by their lowest {labels.PT_AXIS}",
             ylabel=residuals.LABEL)


def _draw(match: Match, sets: Alike[Node], sheet: Sheet) -> None:
    panels = [sheet.panel(column * (WIDTH + 2 * GAP_X), height=HEIGHT) for column in range(2)]
    key_runs(sheet, match, sets, with_markers=True)
    _draw_yields(sheet, panels[0], sets)
    _name_slices(panels[0], first(sets))
    _draw_residuals(panels[1], sets)
    letter(panels)


def charts(match: Match) -> Iterator[Chart]:
    for alike in match.sets():
        if sets := {run: data for run, data in alike.items() if "curve" not in data}:
            data, collision = first(sets), match.collisions[next(iter(sets))]
            species = counted_species(collision, tuple(data.attribute("species")))
            yield Chart(("data", data.name, "slices"), labels.heading(collision, species),
                        f"Each model beside {names.of(data)}. (a) A line joins a model's means over the bins "
                        "of one range in pT. (b) The residuals, by pT and within that by rapidity."
                        + frames.note(collision, frames.y_shift(data), frames.is_mirrored(data)),
                        partial(_draw, match, sets), leads=True)
