"""The 2D equation for central pions in the GFPS state, by sparse finite volumes in SciPy.

It shares no code with rapidiff. Fluxes are Scharfetter-Gummel's, so the equilibrium is exact, and the error
is of second order. The time evolution is a shift-and-invert Arnoldi iteration, on one sparse factorisation.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, sparse, special
from scipy.sparse.linalg import splu

Array = NDArray[np.float64]

MASS = 0.1396
SQRT_S = 2760.0
NUCLEON_MASS = 0.9383
Y_B = float(np.arccosh(SQRT_S / (2 * NUCLEON_MASS)))

# The coarsest grid. Bins are its cells, so that they need no interpolation.
H_EDGES = np.r_[np.linspace(0, 5.6, 15), 6.4, 7.6, np.arcsinh(SQRT_S / (2 * MASS))]
Y_EDGES = np.r_[np.linspace(0, 6.4, 9), 7.6, 9.0, 10.6, 12.6]
BINNED_H, BINNED_Y = 14, 6


@dataclass(frozen=True)
class Point:
    """Named as in a config. T, y_s and width have their defaults."""

    Dperp_dt: float = 3.0
    rho: float = 0.5
    D_dt: float = 0.98
    alpha: float = -1.0
    T_hat: float = 0.486
    b: float = 9.4
    cd: float = 0.3
    c: float = 5.0
    Q0sq: float = 0.33


def bins() -> Array:
    """Rows of y_lo, y_hi, pT_lo, pT_hi, in the order of yields()."""
    pT = MASS * np.sinh(H_EDGES)
    return np.array([[*Y_EDGES[j:j + 2], *pT[i:i + 2]] for i in range(BINNED_H) for j in range(BINNED_Y)])


class Axis:
    def __init__(self, coarse: Array, parts: int):
        places = np.arange((coarse.size - 1) * parts + 1) / parts
        self.edges = np.interp(places, np.arange(coarse.size), coarse)
        self.widths = np.diff(self.edges)
        self.centres = self.edges[:-1] + self.widths / 2
        self.faces = self.edges[1:-1]
        self.size = self.widths.size
        shape = (self.size - 1, self.size)
        self.to_faces = sparse.diags([0.5, 0.5], [0, 1], shape)
        self.divergence = sparse.diags(1 / self.widths) @ sparse.diags([1.0, -1.0], [0, 1], shape).T

    def nodes(self, order: int) -> tuple[Array, Array]:
        """Gauss points, one row for each cell, and the weights of a mean."""
        x, w = special.roots_legendre(order)
        return self.centres[:, None] + self.widths[:, None] / 2 * x, w / 2

    def gradient(self, equilibrium: Array) -> sparse.spmatrix:
        """From the cells' means of f to f' + f Phi' on the faces."""
        rise, gaps = -np.diff(np.log(equilibrium)), np.diff(self.centres)
        return sparse.diags([-1 / (special.exprel(rise) * gaps), 1 / (special.exprel(-rise) * gaps)], [0, 1],
                            (self.size - 1, self.size))


def equilibrium_in_h(h: Array, p: Point) -> Array:
    r = 2 * MASS * np.sinh(h / 2) ** 2 / p.b
    return np.sinh(h) * (1 + r ** (p.cd / p.c)) ** -p.c * np.exp(-p.b / p.T_hat * np.arctan(r))


def equilibrium_in_y(y: Array, p: Point) -> Array:
    u, w = Axis(np.array([0.0, 1.0]), 8).nodes(8)
    lo = np.maximum(y - Y_B, -7)[..., None, None]
    z = MASS / p.T_hat * np.cosh(lo + (7 - lo) * u)
    return (((1 + 2 / z + 2 / z**2) * np.exp(-z) * (7 - lo)) @ w).sum(-1)


def initial_state(h: Array, y: Array, p: Point) -> Array:
    """One row for each h."""
    mT, pT = MASS * np.cosh(h)[:, None], MASS * np.sinh(h)[:, None]
    f = mT * pT
    for share in np.exp([y, -y]) / (2 * NUCLEON_MASS * np.sinh(Y_B)):
        saturation = np.minimum(1, 208 ** (1 / 3) * p.Q0sq * mT**-0.2 / pT**2 * share**-0.2)
        f = f * np.square(np.square(np.maximum(1 - mT * share, 0))) * saturation
    return f


def generator(h: Axis, y: Axis, p: Point) -> sparse.spmatrix:
    def gradient(axis: Axis, in_h: bool) -> sparse.spmatrix:
        x, w = axis.nodes(4)
        return axis.gradient((equilibrium_in_h if in_h else equilibrium_in_y)(x, p) @ w)

    def D_yy(at: Array) -> Array:
        return p.D_dt * (1 + p.alpha * np.exp(-at**2 / Y_B))

    def shear_in_y(at: Array) -> sparse.spmatrix:
        return sparse.diags(p.rho * np.sqrt(p.Dperp_dt * D_yy(at)) * np.tanh(at))

    by_h, by_y = gradient(h, True), gradient(y, False)
    return (sparse.kron(p.Dperp_dt * h.divergence @ by_h, sparse.identity(y.size))
            + sparse.kron(sparse.identity(h.size), y.divergence @ sparse.diags(D_yy(y.faces)) @ by_y)
            + sparse.kron(h.divergence @ sparse.diags(np.tanh(h.faces)) @ h.to_faces,
                          shear_in_y(y.centres) @ y.to_faces.T @ by_y)
            + sparse.kron(sparse.diags(np.tanh(h.centres)) @ h.to_faces.T @ by_h,
                          y.divergence @ shear_in_y(y.faces) @ y.to_faces))


def exponential(A: sparse.spmatrix, f: Array, dimension: int = 24) -> Array:
    """exp(A) f."""
    step = 2 / dimension
    factors = splu((sparse.identity(f.size) - step * A).tocsc(), permc_spec="MMD_AT_PLUS_A",
                   diag_pivot_thresh=0, options={"SymmetricMode": True})
    basis, H = np.zeros((dimension + 1, f.size)), np.zeros((dimension + 1, dimension))
    basis[0] = f / linalg.norm(f)
    for k in range(dimension):
        v = factors.solve(basis[k])
        for _ in range(2):
            overlaps = basis[:k + 1] @ v
            v -= overlaps @ basis[:k + 1]
            H[:k + 1, k] += overlaps
        H[k + 1, k] = linalg.norm(v)
        basis[k + 1] = v / H[k + 1, k]
    return linalg.norm(f) * linalg.expm((np.eye(dimension) - linalg.inv(H[:-1])) / step)[:, 0] @ basis[:-1]


def yields(p: Point, parts: int) -> Array:
    """d2N/dy/dpT of one particle, with each cell of the coarsest grid cut into parts x parts."""
    h, y = Axis(H_EDGES, parts), Axis(Y_EDGES, parts)
    (at_h, w), (at_y, _) = h.nodes(2), y.nodes(2)
    at_nodes = initial_state(at_h.ravel(), at_y.ravel(), p).reshape(h.size, 2, y.size, 2)
    f = np.einsum("iajb,a,b->ij", at_nodes, w, w)
    areas = np.outer(h.widths, y.widths)
    shares = areas * exponential(generator(h, y, p), f.ravel() / (2 * (areas * f).sum())).reshape(f.shape)
    binned = shares.reshape(-1, parts, y.size // parts, parts).sum((1, 3))[:BINNED_H, :BINNED_Y]
    y_lo, y_hi, pT_lo, pT_hi = bins().T
    return binned.ravel() / ((y_hi - y_lo) * (pT_hi - pT_lo))


def extrapolated_yields(p: Point, parts: int) -> Array:
    """Richardson's extrapolation from two grids."""
    return (4 * yields(p, parts) - yields(p, parts // 2)) / 3
