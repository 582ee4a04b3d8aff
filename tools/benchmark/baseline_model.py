"""The polynomial method in NumPy and SciPy, tuned as a careful user would: the yardstick for speed.

Whatever the free parameters do not change is done once, only the even block is solved, and all species
share each array operation. The quadratures are sized for the minima of the Pb-Pb fits, where bins are good to
a few parts in a million. dN/deta ends at pT = 30 GeV, which is wrong for heavy tails.
"""

from dataclasses import dataclass
from typing import Sequence

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray
from scipy import sparse, special

Array = NDArray[np.float64]

NUCLEON_MASS = 0.9383
MASSES = np.array([0.1396, 0.4937, 0.9383])
FRACTIONS = np.array([0.83, 0.13, 0.04])
SATURATION_EXPONENT = 0.2
GFPS_EXPONENT = 5
ORDER = 8


@dataclass(frozen=True)
class Bin:
    eta: tuple[float, float]
    pT: tuple[float, float] | None  # None for dN/deta


@dataclass(frozen=True)
class Collision:
    sqrt_s: float
    A: float
    Q0sq: float

    @property
    def y_b(self) -> float:
        return float(np.arccosh(self.sqrt_s / (2 * NUCLEON_MASS)))


def gauss_rule(edges: Array, order: int) -> tuple[Array, Array]:
    """Nodes and weights on the panels between `edges`, which run along the last axis."""
    nodes, weights = legendre.leggauss(order)
    widths = np.diff(edges)[..., None]
    shape = (*edges.shape[:-1], -1)
    points = edges[..., :-1, None] + widths * (nodes + 1) / 2
    return points.reshape(shape), (widths * weights / 2).reshape(shape)


class Panels:
    """Equal Gauss panels on [0, top]."""

    def __init__(self, top: float, count: int):
        self.count, self.width = count, top / count
        self.x, self.w = gauss_rule(np.linspace(0, top, count + 1), ORDER)

    def partial_integrals(self, ends: Array) -> tuple[NDArray[np.int64], sparse.csr_matrix]:
        """The panel of each end, and the matrix that integrates from that panel's start to it."""
        position = np.minimum(ends / self.width, self.count * (1 - 1e-14))
        panel = position.astype(np.int64)
        to_series = np.linalg.inv(legendre.legvander(legendre.leggauss(ORDER)[0], ORDER - 1))
        weights = legendre.legvander(2 * (position - panel) - 1, ORDER) @ legendre.legint(to_series, lbnd=-1)
        columns = panel[:, None] * ORDER + np.arange(ORDER)
        entries = (weights.ravel() * self.width / 2, columns.ravel(), ORDER * np.arange(ends.size + 1))
        return panel, sparse.csr_matrix(entries, (ends.size, self.x.size))


def gluon_source(collision: Collision, mass: float) -> tuple[Array, Array]:
    """Nodes in y >= 0, and weights that average an even function over the initial state."""
    y_limit = np.log(2 * NUCLEON_MASS * np.sinh(collision.y_b) / mass)
    y, y_weights = gauss_rule(np.linspace(0, y_limit, 11), ORDER)
    x_at_rest = np.exp(np.array([y, -y]) - y_limit)[..., None]

    def saturation(h: Array) -> Array:
        return collision.A ** (1 / 3) * collision.Q0sq * (x_at_rest * np.cosh(h)) ** -SATURATION_EXPONENT

    kinks = np.zeros_like(x_at_rest)
    for _ in range(20):  # pT^2 = Qs^2 by iteration, which gains a digit each time
        kinks = np.arcsinh(np.sqrt(saturation(kinks)) / mass)
    h_limit = np.arccosh(1 / x_at_rest[0])
    corners = np.minimum(np.hstack([1e-12 + 0 * h_limit, kinks[0], kinks[1], h_limit]), h_limit)
    h, h_weights = gauss_rule(corners, 64)
    gluons = (1 - x_at_rest * np.cosh(h)) ** 4 * np.minimum((mass * np.sinh(h)) ** 2, saturation(h))
    weights = y_weights * (h_weights * gluons.prod(0) * np.cosh(h) / np.sinh(h) ** 3).sum(1)
    return y, weights / weights.sum()


class BinMeans:
    """A bin is a sum over nodes in pT of the density there, times the share of f(y) between its eta edges."""

    def __init__(self, bins: Sequence[Bin], grid: Panels):
        nodes: dict[float, int] = {}
        corners: dict[tuple[float, int], int] = {}
        entries = []
        all_pT = gauss_rule(np.r_[0, np.geomspace(3e-3, 30, 10)], 6)
        for row, each in enumerate(bins):
            pT, weights = gauss_rule(np.array(each.pT), 3) if each.pT else all_pT
            area = (each.eta[1] - each.eta[0]) * (each.pT[1] - each.pT[0] if each.pT else 1)
            for node, weight in zip(pT, weights):
                for edge, sign in zip(each.eta, (-1, 1)):
                    corner = corners.setdefault((abs(edge), nodes.setdefault(node, len(nodes))), len(corners))
                    entries.append((sign * np.sign(edge) * weight / area, row, corner))
        values, rows, columns = zip(*entries)
        one_species = sparse.csr_matrix((values, (rows, columns)))
        self.sums = sparse.hstack([fraction * one_species for fraction in FRACTIONS], format="csr")

        pT = np.array(list(nodes))
        mT = np.hypot(pT, MASSES[:, None])
        self.energy, self.velocity = pT**2 / (mT + MASSES[:, None]), pT / mT
        eta, node = (np.array(column) for column in zip(*corners))
        panels, inner = zip(*map(grid.partial_integrals, np.arcsinh(self.velocity[:, node] * np.sinh(eta))))
        species = np.arange(MASSES.size)[:, None]
        self.node = (node + pT.size * species).ravel()
        self.panel = (np.array(panels) + grid.count * species).ravel()
        self.inner = sparse.block_diag(inner, format="csr")
        self.before = np.kron(np.tri(grid.count, k=-1).T, grid.w[:ORDER, None])

    def __call__(self, f: Array, density_in_energy: Array) -> Array:
        share = (f @ self.before).take(self.panel) + self.inner @ f.ravel()
        return self.sums @ ((density_in_energy * self.velocity).take(self.node) * share)


class Model:
    """Bin means of the central source with the GFPS state, as a function of the six free parameters."""

    def __init__(self, collision: Collision, bins: Sequence[Bin], M: int):
        self.degree, self.y_b = M - M % 2, collision.y_b
        self.y, self.u = Panels(self.y_b + 7, 15), Panels(8, 16)
        offsets = np.r_[self.y.x - self.y_b, self.y.x + self.y_b]
        self.inside_flow = offsets < 0
        self.u_panel, self.u_inner = self.u.partial_integrals(np.abs(offsets))
        self.cosh_u = np.cosh(self.u.x)[:, None]
        self.bump = np.exp(-self.y.x**2 / self.y_b)
        y0, weights0 = zip(*(gluon_source(collision, mass) for mass in MASSES))
        self.nodes = np.hstack([np.tile(self.y.x, (MASSES.size, 1)), np.array(y0)])
        self.initial_weights = np.array(weights0)[..., None]
        self.bins = BinMeans(bins, self.y)
        energy, self.energy_weights = gauss_rule(np.r_[0, np.geomspace(1e-6, collision.sqrt_s / 2, 16)], 6)
        self.energy = np.r_[energy, self.bins.energy.ravel()]

    def __call__(self, x: Array) -> Array:
        N, D_dt, alpha, T_hat, b, cd = x
        return N * self.bins(self.evolve(self.equilibrium(T_hat), D_dt, alpha), self.gfps(T_hat, b, cd))

    def equilibrium(self, T: float) -> Array:
        """The Bjorken flow of the Maxwell-Juettner marginal, as a difference of its tails."""
        kappa = MASSES / T
        z = kappa * self.cosh_u
        thermal = (1 + 2 / z + 2 / z**2) * np.exp(kappa - z) / (2 * special.kve(2, kappa))
        in_panels = self.u.w[:ORDER] @ thermal.reshape(-1, ORDER, MASSES.size)
        tail = (in_panels[::-1].cumsum(0)[::-1][self.u_panel] - self.u_inner @ thermal).T
        tail = np.where(self.inside_flow, 1 - tail, tail)
        return np.maximum(tail[:, :self.y.x.size] - tail[:, self.y.x.size:], 0) / (2 * self.y_b)

    def even_polynomials(self, weights: Array) -> tuple[Array, Array]:
        """Values and slopes of the orthonormal polynomials (Stieltjes): species, degree, node."""
        n = self.y.x.size
        P, dP = np.zeros((self.degree + 2, *self.nodes.shape)), np.zeros((self.degree + 2, *weights.shape))
        P[0], norm = 1, np.zeros((MASSES.size, 1))
        for k in range(self.degree):
            value = self.nodes * P[k] - norm * P[k - 1]
            slope = P[k, :, :n] + self.y.x * dP[k] - norm * dP[k - 1]
            norm = np.sqrt(np.einsum("sn,sn,sn->s", weights, value[:, :n], value[:, :n]))[:, None]
            P[k + 1], dP[k + 1] = value / norm, slope / norm
        return P[::2].transpose(1, 0, 2), dP[::2].transpose(1, 0, 2)

    def evolve(self, f_eq: Array, D_dt: float, alpha: float) -> Array:
        n = self.y.x.size
        weights = 2 * self.y.w * f_eq
        P, dP = self.even_polynomials(weights)
        G = (dP * (weights * (1 + alpha * self.bump))[:, None]) @ dP.transpose(0, 2, 1)
        rates, modes = np.linalg.eigh(G)
        initial = modes.transpose(0, 2, 1) @ (P[..., n:] @ self.initial_weights)
        final = modes @ (np.exp(-D_dt * rates)[..., None] * initial)
        return f_eq * (final.transpose(0, 2, 1) @ P[..., :n])[:, 0]

    def gfps(self, T_hat: float, b: float, cd: float) -> Array:
        ratio, c = self.energy / b, GFPS_EXPONENT
        shape = np.exp(-c * np.log1p(ratio ** (cd / c)) - b / T_hat * np.arctan(ratio))
        n = self.energy_weights.size
        return shape[n:].reshape(MASSES.size, -1) / (self.energy_weights @ shape[:n])
