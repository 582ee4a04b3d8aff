"""Gauss-Legendre panels, and densities that are polynomials on each."""

from functools import lru_cache
from typing import Callable

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import ArrayLike, NDArray
from scipy.interpolate import PPoly

Array = NDArray[np.float64]
Function = Callable[[Array], Array]

NODES = 12  # on each panel of a Density

_unit_rule = lru_cache(legendre.leggauss)


def gauss_rule(edges: ArrayLike, order: int = NODES) -> tuple[Array, Array]:
    """Nodes and weights of the panels between `edges`. Further axes in front hold further rules."""
    ends = np.asarray(edges, float)
    nodes, weights = _unit_rule(order)
    half = np.diff(ends)[..., None] / 2
    shape = (*ends.shape[:-1], -1)
    return (ends[..., :-1, None] + half * (1 + nodes)).reshape(shape), (half * weights).reshape(shape)


def split(breaks: ArrayLike, width: float) -> Array:
    """Edges that include the `breaks`, and lie at most `width` apart."""
    ends = np.unique(np.asarray(breaks, float))
    counts = np.ceil(np.diff(ends) / width).astype(int)
    pieces = [np.linspace(a, b, count, endpoint=False) for a, b, count in zip(ends, ends[1:], counts)]
    return np.concatenate([*pieces, ends[-1:]])


class Density:
    """The normalised interpolant of `values` at the nodes of gauss_rule(edges); zero outside the edges."""

    def __init__(self, edges: Array, values: Array):
        self.edges = edges
        self.nodes, weights = gauss_rule(edges)
        values = values / (weights @ values)
        self.masses = weights * values
        powers = np.linalg.solve(np.vander(gauss_rule([0, 1])[0]), values.reshape(-1, NODES).T)
        self._pieces = PPoly(powers / np.diff(edges) ** np.arange(NODES)[::-1, None], edges)
        self._primitive = self._pieces.antiderivative()

    @classmethod
    def of(cls, shape: Function, edges: Array) -> "Density":
        return cls(edges, shape(gauss_rule(edges)[0]))

    def __call__(self, at: ArrayLike) -> Array:
        inside = self._clip(at)
        return np.where(inside == at, self._pieces(inside), 0)

    def between(self, lo: ArrayLike, hi: ArrayLike) -> Array:
        return self._primitive(self._clip(hi)) - self._primitive(self._clip(lo))

    def mean(self) -> float:
        return float(self.masses @ self.nodes)

    def _clip(self, at: ArrayLike) -> Array:
        return np.clip(np.asarray(at, float), self.edges[0], self.edges[-1])
