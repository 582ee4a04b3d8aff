"""The correlation matrix of a fit's parameters."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from .. import labels, style
from ..archive import Array
from ..chart import Chart
from ..fit import Fit
from ..sheet import Sheet

MOST_WITH_NUMBERS = 16
MOST_WITH_NAMES = 80


def _draw(names: list[str], matrix: Array, sheet: Sheet) -> None:
    count = len(names)
    cell = 0.42 if count <= MOST_WITH_NUMBERS else 0.19
    side = max(cell * min(count, MOST_WITH_NAMES), 1.6)
    axes = sheet.panel(width=side, height=side)
    edges = np.arange(count + 1) - 0.5
    image = axes.pcolormesh(edges, edges, matrix, cmap=style.SIGNED_MAP, vmin=-1, vmax=1)
    sheet.colour_bar(axes, image, "correlation", ticks=[-1, -0.5, 0, 0.5, 1])
    named = range(0, count, 1 + (count - 1) // MOST_WITH_NAMES)
    upright = count > MOST_WITH_NUMBERS or any(not name.endswith("$") for name in names)
    axes.set_xticks(named, [names[k] for k in named], rotation=90 * upright)
    axes.set_yticks(named, [names[k] for k in named])
    axes.tick_params(length=0)
    axes.invert_yaxis()
    if count <= MOST_WITH_NUMBERS:
        for (row, column), value in np.ndenumerate(matrix):
            axes.text(column, row, labels.number(round(value, 2) + 0.0, ".2f"), ha="center", va="center",
                      fontsize=7.5, color="white" if abs(value) > 0.6 else "black")


def charts(fit: Fit) -> Iterator[Chart]:
    covariance = fit.group["covariance"]
    names, variances = covariance.attribute("names"), np.diag(covariance.data)
    kept = np.flatnonzero(np.isfinite(variances) & (variances > 0))
    if len(kept) < 2:
        return
    errors = np.sqrt(variances[kept])
    matrix = covariance.data[np.ix_(kept, kept)] / np.outer(errors, errors)
    caption = "The correlations of the parameters, from the Hessian."
    if len(kept) < len(names):
        missing = ", ".join(name for k, name in enumerate(names) if k not in kept)
        caption += f" Left out for lack of a symmetric error: {missing}."
    yield Chart(("correlations",), fit.title, caption,
                partial(_draw, [fit.parameters[names[k]].label(unit=False) for k in kept], matrix))
