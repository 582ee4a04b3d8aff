"""Species and beams. Energies, masses and momenta are in GeV."""

from dataclasses import dataclass

import numpy as np

from .quadrature import Array

NUCLEON_MASS = 0.9383
PION, KAON, PROTON = 0.1396, 0.4937, 0.9383
SPECIES = {PION: 0.83, KAON: 0.13, PROTON: 0.04}  # mass: share of the particles


@dataclass(frozen=True)
class Beams:
    """Two nuclei, and their saturation scales. The projectile moves towards +y."""

    sqrt_s: float
    A: float = 208
    Q0sq: float = 0.2025
    exponent: float = 0.2  # lambda
    A_projectile: float | None = None  # where it is not A

    @property
    def y_b(self) -> float:
        return float(np.arccosh(self.sqrt_s / (2 * NUCLEON_MASS)))

    @property
    def pT_limit(self) -> float:
        """Every state is cut here, and then normalised."""
        return self.sqrt_s / 2

    def y_limit(self, mass: float) -> float:
        """Where x reaches 1 at pT = 0."""
        return float(np.log(2 * NUCLEON_MASS * np.sinh(self.y_b) / mass))

    def x(self, pT: Array, y: Array, mass: float) -> Array:
        """The momentum fraction x+ of the forward nucleus's parton; x- is this at -y."""
        return np.hypot(pT, mass) * np.exp(y) / (2 * NUCLEON_MASS * np.sinh(self.y_b))

    def mass_number(self, direction: int) -> float:
        """Of the nucleus that moves in the direction +1 or -1."""
        return self.A_projectile if direction > 0 and self.A_projectile else self.A

    def saturation(self, pT: Array, y: Array, mass: float, direction: int) -> Array:
        """Qs^2 of that nucleus, at the x of its parton."""
        x = self.x(pT, direction * y, mass)
        return self.mass_number(direction) ** (1 / 3) * self.Q0sq * x**-self.exponent

    @property
    def kink(self) -> float:
        """The y at which the two saturation scales are equal."""
        return float(np.log(self.mass_number(1) / self.mass_number(-1)) / (6 * self.exponent))


def rapidity(eta: Array, pT: Array, mass: float) -> Array:
    return np.arcsinh(pT / np.hypot(pT, mass) * np.sinh(eta))
