"""The initial states. Each is a density in (h, y), with pT = m sinh h; the solvers get its marginals."""

from functools import lru_cache

import numpy as np

from .kinematics import Beams
from .quadrature import Array, Density, gauss_rule, split


def gluon(h: Array, y: Array, beams: Beams, mass: float) -> Array:
    """sinh h cosh h times, for each nucleus, (1 - x)^4 min(pT^2, Qs^2(x)) / sinh^2 h."""
    pT, f = mass * np.sinh(h), np.sinh(h) * np.cosh(h)
    for direction in 1, -1:
        x, scale = beams.x(pT, direction * y, mass), beams.saturation(pT, y, mass, direction)
        f = f * np.maximum(1 - x, 0) ** 4 * np.minimum(1, scale / pT**2)
    return f


def valence(h: Array, y: Array, beams: Beams, mass: float, direction: int) -> Array:
    """For x <= 1: one nucleus's Les Houches valence quarks (hep-ph/0204316) on the other's gluons."""
    pT = mass * np.sinh(h)
    x, scale = beams.x(pT, direction * y, mass), 4 / 9 * beams.saturation(pT, y, mass, -direction)
    quarks = 5.1072 * x**0.8 * (1 - x) ** 3 + 3.06432 * x**0.8 * (1 - x) ** 4
    return np.sinh(h) * np.cosh(h) * quarks * np.exp(-pT**2 / scale) / scale


def _h_limit(y: Array, beams: Beams, mass: float) -> Array:
    """Where the larger x reaches 1, or pT its limit."""
    return np.minimum(np.arccosh(np.exp(beams.y_limit(mass) - np.abs(y))), np.arcsinh(beams.pT_limit / mass))


def _y_edges(beams: Beams, mass: float) -> Array:
    return split([-beams.y_limit(mass), 0, beams.kink, beams.y_limit(mass)], 0.25)


def _rule_between(corners: Array, panels: int) -> tuple[Array, Array]:
    """For each row of `corners`, a rule with so many panels from each corner to the next."""
    ends = np.sort(corners)
    nodes, weights = gauss_rule(np.linspace(ends[:, :-1], ends[:, 1:], panels + 1, axis=-1))
    return nodes.reshape(len(ends), -1), weights.reshape(len(ends), -1)


@lru_cache
def gluon_in_y(beams: Beams, mass: float) -> Density:
    def marginal(y: Array) -> Array:
        pT = np.zeros((2, len(y)))
        for _ in range(20):  # the kinks at pT^2 = Qs^2; a pass shrinks the error by lambda / 2
            pT = np.sqrt([beams.saturation(at, y, mass, direction) for at, direction in zip(pT, (1, -1))])
        top = _h_limit(y[:, None], beams, mass)
        h, weights = _rule_between(np.c_[0 * top, np.minimum(np.arcsinh(pT.T / mass), top), top], 6)
        return (weights * gluon(h, y[:, None], beams, mass)).sum(1)

    return Density.of(marginal, _y_edges(beams, mass))


def gluon_in_h(beams: Beams, mass: float) -> Density:
    """For equal nuclei."""
    def marginal(h: Array) -> Array:
        pT = mass * np.sinh(h)
        top = -np.log(beams.x(pT, 0 * h, mass))
        kink = np.abs(np.log(beams.saturation(pT, 0 * h, mass, 1) / pT**2)) / beams.exponent
        y, weights = _rule_between(np.c_[0 * top, np.minimum(kink, top), top], 6)  # the state is even in y
        return (weights * gluon(h[:, None], y, beams, mass)).sum(1)

    return Density.of(marginal, split([0, np.arcsinh(beams.pT_limit / mass)], 0.05))


@lru_cache
def valence_in_y(beams: Beams, mass: float, direction: int = 1) -> Density:
    def marginal(y: Array) -> Array:
        h, weights = _rule_between(np.c_[0 * y, _h_limit(y, beams, mass)], 30)
        return (weights * valence(h, y[:, None], beams, mass, direction)).sum(1)

    return Density.of(marginal, _y_edges(beams, mass))
