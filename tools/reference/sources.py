"""Each source of one species: its ingredients, put into a solver. The solver's time is D_dt."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from . import elements, initial, polynomial
from .asymptotic import Gfps, Plateau
from .kinematics import Beams
from .quadrature import Density, Function, split

WIDTH = 0.25  # of an element; half of it changes no digit that a test holds


class Point(NamedTuple):
    """The parameters of the central source. T, y_s and width have their defaults: T_hat, y_b and y_b."""

    N: float
    D_dt: float
    alpha: float
    T_hat: float
    b: float
    cd: float

    def spectrum(self, mass: float) -> Gfps:
        return Gfps(mass, self.T_hat, self.b, self.cd)


# The table of arXiv:2408.12532.
PUBLISHED_2760 = Point(17130, 0.98, -1, 0.486, 9.4, 0.30)
PUBLISHED_5020 = Point(21820, 1.055, -1, 0.624, 22, 2.8)


def diffusivity(alpha: float, width: float) -> Function:
    return lambda y: 1 + alpha * np.exp(-y**2 / width)


@lru_cache
def _basis(beams: Beams, mass: float, T: float, M: int) -> polynomial.Basis:
    state = Plateau(mass / T, beams.y_b)
    reach = state.reach(40 + 2 * M)  # the square of a high polynomial carries weight far out
    edges = split([-reach, reach], min(0.5, 12.5 / M))
    return polynomial.Basis(initial.gluon_in_y(beams, mass), state.density, edges, M)


def central_expansion(beams: Beams, mass: float, p: Point, M: int = 25) -> polynomial.Expansion:
    return polynomial.Expansion(_basis(beams, mass, p.T_hat, M), diffusivity(p.alpha, beams.y_b))


def _converged(f0: Density, state: Plateau, D: Function, time: float) -> Density:
    """Graded towards y = 0, where the gluon source has a kink and D may vanish."""
    breaks = np.r_[0, 0.02, 0.06, 0.2, f0.edges[-1], max(state.reach(40), f0.edges[-1] + 0.5)]
    return elements.evolve(f0, state.slope, D, split(np.r_[-breaks, breaks], WIDTH), time)


def central_converged(beams: Beams, mass: float, p: Point, D: Function | None = None) -> Density:
    """`D` is a formula for D_yy / D_dt, in place of the one with alpha."""
    state = Plateau(mass / p.T_hat, beams.y_b)
    return _converged(initial.gluon_in_y(beams, mass), state, D or diffusivity(p.alpha, beams.y_b), p.D_dt)


def off_centre(f0: Density, state: Plateau, D: Function, time: float, y_eq: float) -> Density:
    """The state and D, which must not vanish, are centred on y_eq."""
    reach = max(state.reach(40), f0.edges[-1] + abs(y_eq) + 0.5)
    edges = split(np.r_[y_eq - reach, f0.edges, y_eq + reach], 1.01 * WIDTH)
    return elements.evolve(f0, lambda y: state.slope(y - y_eq), lambda y: D(y - y_eq), edges, time)


@lru_cache
def forward_converged(beams: Beams, mass: float, T: float, y_s: float, D_dt: float) -> Density:
    return _converged(initial.valence_in_y(beams, mass), Plateau(mass / T, y_s), np.ones_like, D_dt)


def central_in_h(beams: Beams, mass: float, p: Point, Dperp_dt: float) -> Density:
    """The marginal in h. It evolves on its own, since f_eq is a product and rho is 0."""
    f0 = initial.gluon_in_h(beams, mass)
    edges = split(np.r_[0, np.geomspace(1e-4, 0.1, 7), f0.edges[-1]], WIDTH / 4)  # the GFPS has a cusp at 0
    return elements.evolve(f0, p.spectrum(mass).slope_in_h, np.ones_like, edges, Dperp_dt)
