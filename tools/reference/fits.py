"""The fits of the ready configs, by SciPy's least squares.

No minimum is searched for at random. chi2 has one with a small cd and one with a large cd at each energy,
and the paper's two rows serve as starts for them.
"""

from functools import lru_cache
from itertools import product
from typing import Callable, Iterator, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from . import measurements
from .kinematics import PROTON, Beams
from .quadrature import Array, Function
from .sources import PUBLISHED_2760, PUBLISHED_5020, Point, forward_converged
from .yields import Bin, CentralYields

LOWER = Point(10000, 0.05, -1, 0.2, 2, 0.05)
UPPER = Point(30000, 5, 2, 1, 60, 6)
STARTS = PUBLISHED_2760, PUBLISHED_5020
LEAD = {sqrt_s: Beams(sqrt_s, Q0sq=0.33) for sqrt_s in (2760, 5020, 5360)}  # as in paper.yaml


class Minimum(NamedTuple):
    chi2: float
    x: Array
    errors: Array  # from J^T J, of the parameters that are not at a bound


def minimise(residuals: Function, start: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> Minimum:
    end = optimize.least_squares(residuals, start, bounds=(lower, upper), x_scale="jac",
                                 ftol=1e-11, xtol=1e-11, diff_step=1e-7)
    if not end.success:
        raise RuntimeError(f"the fit from {start!r} failed: {end.message}")
    J = end.jac[:, ~(np.isclose(end.x, lower) | np.isclose(end.x, upper))]
    return Minimum(2 * end.cost, end.x, np.sqrt(np.diag(np.linalg.inv(J.T @ J))))


@lru_cache
def _lead_residuals(beams: Beams) -> Callable[[Point], Array]:
    data = measurements.joined(measurements.lead(beams.sqrt_s))
    model = CentralYields(data.bins, beams)
    return lru_cache(lambda p: data.residuals(model(p)))


def _minima_2760(beams: Beams) -> list[Minimum]:
    """The best first."""
    ends = [minimise(lambda x: _lead_residuals(beams)(Point(*x)), start, LOWER, UPPER) for start in STARTS]
    return sorted(ends, key=lambda end: end.chi2)


def _tied_D_dt(at_2760: float, sqrt_s: int) -> float:
    return at_2760 * LEAD[sqrt_s].y_b / LEAD[2760].y_b


def _fit_5020(D_dt: float) -> tuple[float, Point]:
    def point(x: Array) -> Point:
        return Point(x[0], D_dt, *x[1:])

    end = minimise(lambda x: _lead_residuals(LEAD[5020])(point(x)),
                   *(np.delete(each, 1) for each in (PUBLISHED_5020, LOWER, UPPER)))
    return end.chi2, point(end.x)


def _extrapolate_to_5360(low: Point, high: Point) -> Point:
    def on_line(power: int) -> Point:
        """Through the two fits, in y_b to this power."""
        a, b, c = (beams.y_b**power for beams in LEAD.values())
        return Point(*(np.array(low) + np.subtract(high, low) * (c - a) / (b - a)))

    return on_line(1)._replace(N=on_line(3).N, D_dt=_tied_D_dt(low.D_dt, 5360))


def _joint_minima() -> list[float]:
    """Both energies at once, with alpha shared and D_dt tied. x is the 2760 point, and the rest at 5020."""
    def residuals(x: Array) -> Array:
        low = Point(*x[:6])
        high = Point(x[6], _tied_D_dt(low.D_dt, 5020), low.alpha, *x[7:])
        return np.r_[_lead_residuals(LEAD[2760])(low), _lead_residuals(LEAD[5020])(high)]

    def both(low: Point, high: Point) -> Array:
        return np.r_[low, high.N, high.T_hat, high.b, high.cd]

    return sorted(minimise(residuals, both(*starts), both(LOWER, LOWER), both(UPPER, UPPER)).chi2
                  for starts in product(STARTS, STARTS))


def _stopping() -> Minimum:
    """qg_N and qg_D_dt from BRAHMS's net protons."""
    data, beams = measurements.read("brahms_200_net_protons"), Beams(200, A=197)
    lo, hi = np.array([(each.lo, each.hi) for each in data.bins]).T

    def residuals(x: Array) -> Array:
        forward = forward_converged(beams, PROTON, 0.156, beams.y_b, x[1])
        return data.residuals(x[0] * (forward.between(lo, hi) + forward.between(-hi, -lo)) / (2 * (hi - lo)))

    return minimise(residuals, [100, 1], [10, 0], [400, 5])


def fit_values() -> Iterator[tuple[str, ArrayLike]]:
    """A point is N, D_dt, alpha, T_hat, b, cd."""
    paper, printed = _minima_2760(LEAD[2760]), _minima_2760(Beams(2760))
    for name, (best, second) in ("paper", paper), ("printed", printed):
        yield f"{name}_chi2", [best.chi2, second.chi2]
        yield f"{name}_best", best.x
        yield f"{name}_second", second.x
    yield "paper_errors", paper[0].errors

    low = Point(*paper[0].x)
    chi2, high = _fit_5020(_tied_D_dt(low.D_dt, 5020))
    yield "paper_5020_chi2", chi2
    yield "paper_5020", high
    predicted = _extrapolate_to_5360(low, high)
    yield "paper_5360", predicted
    yield "paper_5360_midrapidity", CentralYields([Bin(-0.5, 0.5)], LEAD[5360])(predicted)

    yield "joint_chi2", _joint_minima()

    stopping = _stopping()
    yield "stopping_N", stopping.x[0]
    yield "stopping_D_dt", stopping.x[1]
    yield "stopping_chi2", stopping.chi2
