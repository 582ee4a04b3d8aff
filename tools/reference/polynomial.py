"""The eigenfunction expansion of A. Rizzi and G. Wolschin, arXiv:2408.12532.

    f(y, t) = f_eq sum_m c_m psi_m(y) exp(-lambda_m t),    c_m = integral of f0 psi_m

The psi_m diagonalise G_ml = integral of f_eq D P_m' P_l', where P_0 ... P_M are orthonormal under f_eq.
"""

import numpy as np

from .quadrature import Array, Density, Function, gauss_rule


class Basis:
    """The P_m at the nodes of the edges and at those of f0, by the Stieltjes procedure."""

    def __init__(self, initial: Density, equilibrium: Function, edges: Array, M: int):
        self.edges = edges
        self.y, weights = gauss_rule(edges)
        self.f_eq = equilibrium(self.y)
        self.weights, n = weights * self.f_eq, self.y.size
        y = np.r_[self.y, initial.nodes]
        P, slopes = np.zeros((M + 1, y.size)), np.zeros((M + 1, n))
        P[0], norm = 1, 0.0
        for m in range(M):
            shifted = y - self.weights @ (self.y * P[m, :n] ** 2)
            value = shifted * P[m] - norm * P[m - 1]
            slope = P[m, :n] + shifted[:n] * slopes[m] - norm * slopes[m - 1]
            norm = np.sqrt(self.weights @ value[:n] ** 2)
            P[m + 1], slopes[m + 1] = value / norm, slope / norm
        self.values, self.slopes, self.initial = P[:, :n], slopes, P[:, n:] @ initial.masses


class Expansion:
    def __init__(self, basis: Basis, diffusivity: Function):
        self._basis = basis
        G = (basis.slopes * basis.weights * diffusivity(basis.y)) @ basis.slopes.T
        self.eigenvalues, self._modes = np.linalg.eigh(G)
        self.coefficients = basis.initial @ self._modes

    def at(self, time: float) -> Density:
        in_basis = self._modes @ (self.coefficients * np.exp(-self.eigenvalues * time))
        return Density(self._basis.edges, self._basis.f_eq * (in_basis @ self._basis.values))
