"""Converged solutions of  df/dt = d/dy [D (df/dy + Phi' f)]  by continuous finite elements:

    M df/dt = -K f,    M_ab = integral of phi_a phi_b,    K_ab = integral of D phi_a' (phi_b' + Phi' phi_b)

The mesh is the caller's, and there is no estimate of the error: halve the mesh to see it.
"""

from math import comb, perm

import numpy as np
from numpy.polynomial import Polynomial, legendre
from scipy import sparse
from scipy.sparse.linalg import splu

from .quadrature import NODES, Array, Density, Function, gauss_rule

DEGREE = 8


def _shape_functions() -> tuple[Array, Array]:
    """Values and slopes (node, function) on [-1, 1] of the Lagrange polynomials of the Chebyshev points."""
    x = gauss_rule([-1, 1])[0]
    series = np.linalg.inv(legendre.legvander(-np.cos(np.linspace(0, np.pi, DEGREE + 1)), DEGREE))
    return legendre.legval(x, series).T, legendre.legval(x, legendre.legder(series)).T


def _advance(mass: sparse.spmatrix, stiffness: sparse.spmatrix, f: Array, time: float) -> Array:
    """16 steps with the L-stable (5, 6) Pade approximant of exp, as a sum over its three pairs of poles."""
    steps = 16
    numerator = Polynomial([comb(5, k) / perm(11, k) for k in range(6)])
    denominator = Polynomial([(-1) ** k * comb(6, k) / perm(11, k) for k in range(7)])
    terms = [(numerator(pole) / denominator.deriv()(pole), splu(-time / steps * stiffness - pole * mass))
             for pole in denominator.roots() if pole.imag > 0]
    for _ in range(steps):
        load = (mass @ f).astype(complex)
        f = np.sum([2 * (residue * factors.solve(load)).real for residue, factors in terms], axis=0)
    return f


def evolve(initial: Function, slope: Function, diffusivity: Function, edges: Array, time: float) -> Density:
    y, weights = (each.reshape(-1, NODES) for each in gauss_rule(edges))
    phi, on_unit_element = _shape_functions()
    phi_prime = on_unit_element * 2 / np.diff(edges)[:, None, None]
    unknowns = DEGREE * np.arange(len(y))[:, None] + np.arange(DEGREE + 1)

    def assemble(blocks: Array) -> sparse.spmatrix:
        rows, columns = np.broadcast_arrays(unknowns[:, :, None], unknowns[:, None, :])
        return sparse.csc_matrix((blocks.ravel(), (rows.ravel(), columns.ravel())))

    flux = phi_prime + slope(y)[..., None] * phi
    mass = assemble(np.einsum("eq,qa,qb->eab", weights, phi, phi))
    stiffness = assemble(np.einsum("eq,eqa,eqb->eab", weights * diffusivity(y), phi_prime, flux))
    f = splu(mass).solve(np.bincount(unknowns.ravel(), ((weights * initial(y)) @ phi).ravel()))
    # The steps start short, since f moves fastest while it lies far up the potential.
    for span in np.diff(np.r_[0, time * 4.0 ** np.arange(-4, 1)]):
        f = _advance(mass, stiffness, f, span)
    return Density(edges, (f[unknowns] @ phi.T).ravel())
