"""Filled contours of a function of two variables."""

import math
from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes

from . import labels, scales, style
from .archive import Array
from .sheet import Sheet

LEVELS = 14


def contours(axes: Axes, x: Array, y: Array, z: Array, levels: Array) -> Any:
    """What lies below the lowest level stays white."""
    image = axes.contourf(x, y, z, levels, cmap=style.DENSITY_MAP)
    # Edges hide the seams that PDF viewers show between the levels. matplotlib 3.8 joined the collections.
    for collection in [image] if hasattr(image, "set_edgecolor") else image.collections:
        collection.set(edgecolor="face", linewidth=0.2)
    return image


def linear_levels(z: Array) -> Array:
    levels: Array = ticker.MaxNLocator(LEVELS, steps=[1, 2, 2.5, 5, 10]).tick_values(0, np.nanmax(z))
    levels[0] = 0.02 * levels[1]  # shows where the density ends
    return levels


def log_levels(lo: float, hi: float) -> Array:
    """Logarithms that include the whole numbers. They are about as many as the linear levels."""
    lo, hi = math.log10(lo), math.log10(hi)
    per_decade = max(1, round(LEVELS / (hi - lo)))
    return np.arange(math.floor(per_decade * lo), math.ceil(per_decade * hi) + 1) / per_decade


def log_image(axes: Axes, x: Array, y: Array, z: Array, levels: Array) -> Any:
    return contours(axes, x, y, np.log10(np.maximum(z, 10 ** (levels[0] - 3))), levels)


def log_bar(sheet: Sheet, beside: Axes, image: Any, label: str) -> None:
    whole = [int(level) for level in image.levels if level % 1 == 0]
    sheet.colour_bar(beside, image, label).set_ticks(whole, labels=[labels.power_of_ten(k) for k in whole])


def log_contours(sheet: Sheet, axes: Axes, x: Array, y: Array, z: Array, label: str) -> None:
    """Over the six highest decades."""
    levels = log_levels(*scales.log_range([z], decades=6, margin=0))
    log_bar(sheet, axes, log_image(axes, x, y, z, levels), label)
