"""The finite-element solver, for any Fokker-Planck equation in one dimension."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .errors import InputError, warn
from .native import Array, core, real_numbers

Function = Callable[[Any], ArrayLike] | float


class Solution:
    """f at the end of evolve(), normalised to 1. Call it with a number or an array of y."""

    def __init__(self, solution: core.Solution) -> None:
        self._solution = solution

    @property
    def error(self) -> float:
        """The estimated error of f, over its peak."""
        return self._solution.error

    def __call__(self, y: ArrayLike) -> Any:
        """f(y), which is 0 outside [lo, hi]."""
        points = real_numbers(y, "y")
        if np.isnan(points).any():
            raise InputError("y holds NaN; give numbers")
        return self._solution.values(points).reshape(points.shape)[()]


def _sampler(function: Function, name: str) -> Callable[[Array], Array]:
    def sample(y: Array) -> Array:
        values = real_numbers(function(y) if callable(function) else function, name)
        if values.shape not in ((), y.shape):
            raise InputError(f"{name} gave the shape {values.shape} for y of shape {y.shape}; it must give "
                             "one value for each y")
        return np.broadcast_to(values, y.shape)

    return sample


def evolve(initial: Function, potential: Function, diffusivity: Function, lo: float, hi: float, time: float,
           *, tolerance: float = 1e-8, breaks: ArrayLike = ()) -> Solution:
    """Solves ∂f/∂t = ∂/∂y [D (∂f/∂y + f ∂Φ/∂y)] on [lo, hi], with no flux through the ends.

    `initial` is f at time 0 in any normalisation, `potential` is Φ = -ln f_eq, and `diffusivity` is D. Each
    is a number, or takes an array of y and returns an array. The mesh is refined until the error of f is
    below `tolerance` times its peak. List as `breaks` the y of kinks and jumps, and some y on and around any
    feature that is narrower than a hundredth of the range, or the mesh may miss it.
    """
    if not (math.isfinite(hi - lo) and math.isfinite(time)):
        raise InputError(f"lo, hi and time must be finite, but are {lo}, {hi} and {time}")
    if not 0 < tolerance < 1:
        raise InputError(f"tolerance is {tolerance}; give a number between 0 and 1")
    places = real_numbers(breaks, "breaks").ravel()
    if not np.all((lo <= places) & (places <= hi)):
        raise InputError("breaks must lie between lo and hi")
    solution = core.evolve(_sampler(initial, "initial"), _sampler(potential, "potential"),
                           _sampler(diffusivity, "diffusivity"), lo, hi, time, places.tolist(), tolerance)
    if not math.isfinite(solution.error):
        raise InputError("the solution is not finite; rescale y, the potential or the time")
    if not solution.tolerance_met:
        warn(f"the error of f is about {solution.error:.1e} of its peak, above the tolerance of "
             f"{tolerance:g}; list any kinks and jumps as breaks")
    return Solution(solution)
