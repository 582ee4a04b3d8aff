"""The measured dN/deta in |eta| < 0.5."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from . import frames
from .archive import Node
from .views import Quantity, views_of

SAMPLES = (np.arange(1000) + 0.5) / 1000 - 0.5


def measured(collision: Node) -> Iterator[tuple[Node, float, float]]:
    """Each set that covers the window, its mean there, and its mean error: neighbours share most of that."""
    wanted = Quantity("dN/deta", False, None, tuple(collision.attribute("species")),
                      y_shift=frames.y_shift(collision))
    for view in views_of(collision):
        for data in view.sets if replace(view.quantity, both_sides=False) == wanted else []:
            lo, hi = view.cells(data).T[:, :, None]
            holds = (lo <= SAMPLES) & (SAMPLES < hi)
            if view.quantity.both_sides or frames.is_even(collision):
                holds = np.where(holds.any(axis=0), holds, holds[:, ::-1])
            if holds.any(axis=0).all():
                weights = (holds / holds.sum(axis=0)).mean(axis=1)
                inside = weights > 0
                value, error = (weights[inside] @ data.array(name)[inside] for name in ("value", "error"))
                yield data, float(value), float(error)
