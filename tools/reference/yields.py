"""Means of dN/deta and d2N/deta dpT over bins."""

from typing import Callable, NamedTuple, Sequence

import numpy as np

from .kinematics import SPECIES, Beams, rapidity
from .quadrature import Array, Density, Function, gauss_rule
from .sources import Point, central_expansion


class Bin(NamedTuple):
    lo: float  # in eta or y
    hi: float
    pT: tuple[float, float] | None = None  # None for a yield that is integrated over pT
    y_shift: float = 0  # the rapidity of the centre of mass in the bin's frame


def _all_pT(beams: Beams) -> tuple[Array, Array]:
    """Graded, since the GFPS has a cusp at pT = 0 and may have a heavy tail."""
    return gauss_rule(np.r_[0, np.geomspace(1e-5, beams.pT_limit, 22)], 8)


def normalised(spectrum: Function, beams: Beams) -> Function:
    pT, weights = _all_pT(beams)
    return lambda at: spectrum(at) / (weights @ spectrum(pT))


class BinMeans:
    """Of one particle: its spectrum integrated over pT, times the share of f(y) between the edges."""

    def __init__(self, bins: Sequence[Bin], beams: Beams, mass: float):
        nodes = []
        for lo, hi, pT_range, y_shift in bins:
            pT, weights = gauss_rule(pT_range, 6) if pT_range else _all_pT(beams)
            area = (hi - lo) * (pT_range[1] - pT_range[0] if pT_range else 1)
            nodes.append(np.broadcast_arrays(pT, weights / area, y_shift, lo, hi))
        self._first_nodes = np.cumsum([0, *(each[0].size for each in nodes[:-1])])
        self._pT, self._weights, shifts, *eta = np.hstack(nodes)
        self._y = rapidity(np.array(eta), self._pT, mass) - shifts

    def __call__(self, f: Density, spectrum: Function) -> Array:
        return np.add.reduceat(self._weights * spectrum(self._pT) * f.between(*self._y), self._first_nodes)


class CentralYields:
    """Of the central source, summed over the species. The solver is the expansion at M = 25 unless given."""

    def __init__(self, bins: Sequence[Bin], beams: Beams):
        self._beams, self._means = beams, {mass: BinMeans(bins, beams, mass) for mass in SPECIES}

    def __call__(self, p: Point, f_of_mass: Callable[[float], Density] | None = None) -> Array:
        def of_species(mass: float) -> Array:
            f = f_of_mass(mass) if f_of_mass else central_expansion(self._beams, mass, p).at(p.D_dt)
            return self._means[mass](f, normalised(p.spectrum(mass), self._beams))

        return p.N * np.sum([share * of_species(mass) for mass, share in SPECIES.items()], axis=0)
