"""One spectrum from several runs: the data once, each run's model, its ratio to the first, and residuals."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from .. import frames, labels, marks, names, overlay, residuals, scales, style
from ..archive import Array, Node
from ..chart import Chart
from ..estimates import MOST_BANDS, hold, look_of
from ..sheet import HEIGHT, STRIP, Sheet
from ..views import View, counted_species, leading
from .matching import Alike, Match, first

VISIBLE = 0.02  # of the peak in rapidity; the ratio of two tails below that does not set the scale


def key_runs(sheet: Sheet, match: Match, runs: Alike[View] | Alike[Node], with_markers: bool) -> None:
    for run in runs:
        look = look_of(run) if with_markers else style.line(run)
        sheet.key(Line2D([], [], **look), match.key(run), (run,))


def draw_residuals(strip: Axes, points: list[tuple[int, Node, Array]]) -> None:
    """Each entry is a run, one of its sets, and where that set's bins are on the axis."""
    reach = 1.2 * residuals.largest([data for _, data, _ in points])
    strip.set(ylim=(-reach, reach), ylabel="residual")
    for run, data, x in points:
        # Later runs have smaller markers, so that equal residuals do not hide each other.
        look = marks.point_look(data, run, style.line(run)["color"]) | {"markersize": max(4 - 1.5 * run, 2.2)}
        strip.plot(x, data.array("residual"), **look)
        marks.off_scale(strip, x, data.array("residual"), look)
    strip.axhspan(-1, 1, color=style.PALE, linewidth=0, zorder=0)
    marks.zero_line(strip)


def _draw_data(sheet: Sheet, axes: Axes, match: Match, views: Alike[View]) -> None:
    """Each point once: filled if any run fits it. A set that differs from its namesake names its run."""
    sets = [(run, view, data) for run, view in views.items() for data in view.sets]
    drawn: set[tuple[float, ...]] = set()
    places: dict[str, set[tuple[float, ...]]] = {}  # the bins of each key
    for run, view, data in sorted(sets, key=lambda entry: not entry[2].attribute("fit")):
        edges, value = view.edges(data), data.array("value")
        rows = [(lo, hi, y) for (lo, hi), y in zip(edges, value)]
        new = np.array([row not in drawn for row in rows])
        if not new.any():
            continue
        label, bins = marks.flipped_label(data), {(lo, hi) for lo, hi in edges[new]}
        if bins & places.get(label, set()):
            label += f" of {match.key(run)}"
        places.setdefault(label, set()).update(bins)
        drawn.update(rows)
        look = marks.point_look(data, list(places).index(label))
        sheet.key(marks.points(axes, edges[new], value[new], data.array("error")[new], look), label)


def _draw_models(axes: Axes, views: Alike[View]) -> None:
    for run, view in views.items():
        for curve in view.curves():
            axes.plot(curve.x, curve.y, linewidth=1.1, zorder=3.5, **style.line(run))
        for x, y, error in view.bands() if len(views) <= MOST_BANDS else ():
            marks.band(axes, x, y, error, style.line(run)["color"])


def _model_at(view: View, x: Array) -> Array:
    """NaN where it is unknown or not positive. The interpolation is geometric, as suits a steep fall."""
    model = np.full(len(x), np.nan)
    for curve in reversed(view.curves()):
        own = np.exp(np.interp(x, curve.x, np.log(scales.positive(curve.y)), np.nan, np.nan))
        model = np.where(np.isnan(own), model, own)
    return model


def _draw_ratios(strip: Axes, views: Alike[View]) -> None:
    """The range of the data that lead sets the scale, or else the range where the model is visible."""
    reference = first(views)
    x = np.unique(np.concatenate([curve.x for curve in reference.curves()]))
    x = x[(strip.get_xlim()[0] <= x) & (x <= strip.get_xlim()[1])]
    model = _model_at(reference, x)
    ratios = {run: _model_at(view, x) / model for run, view in views.items()}
    sets = leading([data for view in views.values() for data in view.sets])
    edges = [view.edges(data) for view in views.values() for data in view.sets if data in sets]
    if edges:
        decisive = (np.concatenate(edges).min() <= x) & (x <= np.concatenate(edges).max())
    else:
        decisive = reference.quantity.along_pT | (model > VISIBLE * np.nan_to_num(model).max(initial=0))
    bands = [(at, error / scales.positive(y)) for at, y, error in reference.bands()]
    narrowest = min((np.nanmin(error, initial=0.5) for _, error in bands), default=0)
    reach = max(1.5 * narrowest, 0.002)  # so that a band does not fill the strip
    shown = np.concatenate([[1 - reach, 1 + reach], *(each[decisive] for each in ratios.values())])
    if np.nanmax(shown) > 5 * np.nanmin(shown):
        scales.log_y(strip, scales.log_range([shown], margin=0.12))
    else:
        hold(strip, shown)
    for run, ratio in ratios.items():
        strip.plot(x, ratio, linewidth=1.1, **style.line(run))
    for at, error in bands:
        marks.band(strip, at, np.ones(len(at)), error, style.line(next(iter(views)))["color"])
    strip.set_ylabel("ratio")


def _residual_points(views: Alike[View]) -> list[tuple[int, Node, Array]]:
    return [(run, data, view.edges(data).mean(axis=1)) for run, view in views.items() for data in view.sets
            if np.isfinite(data.array("residual")).any()]


def _draw(match: Match, views: Alike[View], sheet: Sheet) -> None:
    quantity, points = first(views).quantity, _residual_points(views)
    main = sheet.panel()
    logarithmic = overlay.set_scales(main, [overlay.Series(view, "", {}) for view in views.values()])
    key_runs(sheet, match, views, with_markers=bool(points))
    _draw_models(main, views)
    _draw_data(sheet, main, match, views)
    main.set_ylabel(quantity.y_label)
    if not logarithmic:
        scales.from_zero(main)
    strips = [partial(_draw_ratios, views=views)] * (len(views) > 1)
    strips += [partial(draw_residuals, points=points)] * bool(points)
    lowest = main
    for k, draw in enumerate(strips):
        lowest.tick_params(labelbottom=False)
        lowest = sheet.panel(0, HEIGHT + 0.12 + k * (STRIP + 0.12), height=STRIP)
        residuals.follow(lowest, main)
        draw(lowest)
    lowest.set_xlabel(quantity.x_label)


def _caption(match: Match, views: Alike[View]) -> str:
    sets = [data for view in views.values() for data in view.sets]
    text = f"Each model's {first(views).quantity.name}"
    text += f" beside {', '.join(dict.fromkeys(map(names.of, sets)))}." if sets else "."
    if len(views) > 1:
        text += f" The ratio is to the model of {match.runs[next(iter(views))].label}."
    if any(view.bands() for view in views.values()):
        text += " A band is one standard deviation from the fit."
    if sets:
        text += " A residual is (data − model)/error; it is open where its run does not fit the bin."
    return text + frames.mirror_note(sets)


def charts(match: Match) -> Iterator[Chart]:
    for views in match.views():
        collision, quantity = match.collisions[next(iter(views))], first(views).quantity
        species = {counted_species(match.collisions[k], view.quantity.species) for k, view in views.items()}
        title = labels.heading(collision, species.pop() if len(species) == 1 else "", quantity.slice_label,
                               frames.unlike(collision, quantity.y_shift))
        caption = _caption(match, views) + frames.note(collision, quantity.y_shift)
        yield Chart(first(views).name, title, caption, partial(_draw, match, views),
                    leads=any(view.sets for view in views.values()))
