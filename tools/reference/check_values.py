"""Values at fixed parameters: by default, of central pions at the published 2760 GeV point."""

from typing import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from . import measurements
from .asymptotic import Plateau, Tsallis
from .flow import BlastWave, RadialFlow, bjorken_flow, fireball_in_y, hagedorn
from .initial import gluon_in_h, gluon_in_y, valence_in_y
from .kinematics import PION, PROTON, SPECIES, Beams
from .quadrature import Array, Density, Function
from .sources import (PUBLISHED_2760, central_converged, central_expansion, central_in_h, diffusivity,
                      forward_converged, off_centre)
from .yields import Bin, BinMeans, CentralYields, normalised


def proton_lead_values(bins: list[Bin]) -> Iterator[tuple[str, ArrayLike]]:
    """One particle from each source at 5020 GeV, seen from the LHC's frame."""
    beams = Beams(5020, A_projectile=1)
    bins = [each._replace(y_shift=0.465) for each in bins]

    def yields(f0: Callable[[float], Density], D: Function, D_dt: float) -> Array:
        def of_species(mass: float) -> Array:
            f = off_centre(f0(mass), Plateau(mass / 0.17, beams.y_b), D, D_dt, y_eq=-0.8)
            return BinMeans(bins, beams, mass)(f, normalised(Tsallis(mass, T=0.17, n=7), beams))

        return np.sum([share * of_species(mass) for mass, share in SPECIES.items()], axis=0)

    yield "proton_lead_central", yields(lambda mass: gluon_in_y(beams, mass), diffusivity(-0.5, beams.y_b), 1)
    yield "proton_lead_forward", yields(lambda mass: valence_in_y(beams, mass, 1), np.ones_like, 2)
    yield "proton_lead_backward", yields(lambda mass: valence_in_y(beams, mass, -1), np.ones_like, 2)


def check_values() -> Iterator[tuple[str, ArrayLike]]:
    beams, p = Beams(2760), PUBLISHED_2760
    yield "f_eq_y", Plateau(PION / p.T_hat, beams.y_b).density(np.array([0.0, 8, 10]))
    yield "f_eq_pT", normalised(p.spectrum(PION), beams)(np.array([0.2, 1, 4]))
    yield "f0", gluon_in_y(beams, PION)([0, 2, 6])
    yield "f0_17_GeV", gluon_in_y(Beams(17), PION)([0, 0.5, 2])

    expansion, constant_D = (central_expansion(beams, PION, each) for each in (p, p._replace(alpha=0)))
    yield "eigenvalues", expansion.eigenvalues[:5]
    yield "eigenvalues_alpha_0", constant_D.eigenvalues[:5]
    yield "coefficients_alpha_0", np.abs(constant_D.coefficients[:7])
    yield "lambda_1_by_M", [central_expansion(beams, PION, p, M).eigenvalues[1] for M in (15, 50, 100)]
    yield "f_polynomial", expansion.at(p.D_dt)([0, 2, 6])
    yield "f_converged", central_converged(beams, PION, p)([0, 2, 6])
    evolved = [central_in_h(beams, PION, p, Dperp_dt) for Dperp_dt in (0.1, 1)]
    yield "mean_h", [f.mean() for f in (gluon_in_h(beams, PION), *evolved)]

    bins = [Bin(0, 0.25), Bin(5.25, 5.5), Bin(-0.8, 0.8, (0.15, 0.2)), Bin(-0.8, 0.8, (3.8, 4))]
    yield "bin_yields", CentralYields(bins, beams)(p)
    residuals = [data.residuals(CentralYields(data.bins, beams)(p)) for data in measurements.lead(2760)]
    yield "chi2_by_data_set", [each @ each for each in residuals]

    evolved = [forward_converged(beams, PROTON, T=0.486, y_s=3, D_dt=D_dt) for D_dt in (0.05, 1)]
    yield "qg_mean_y", [f.mean() for f in (valence_in_y(beams, PROTON), *evolved)]
    cold = forward_converged(beams, PROTON, T=0.156, y_s=3, D_dt=0.5)
    yield "qg_cold_mean_y", cold.mean()
    yield "qg_cold_f", cold(3)

    pT = np.array([0.2, 1, 4])
    yield "tsallis", normalised(Tsallis(PION, T=0.17, n=7), beams)(pT)
    for name, mass in ("blast_wave_pion", PION), ("blast_wave_proton", PROTON):
        yield name, normalised(BlastWave(mass, T=0.095, flow=RadialFlow(0.88, 0.7)), beams)(pT)
    factors: dict[str, Function] = {"maxwell_juttner_flow": np.exp, "hagedorn_flow": hagedorn(-8)}
    for name, factor in factors.items():
        fireball = fireball_in_y(factor, beams, PION, T=0.1, flow=RadialFlow(0.8))
        yield name, bjorken_flow(fireball, y_s=1)(np.array([0.0, 2]))

    bins = [Bin(-2.7, -2.6), Bin(0, 0.1), Bin(2.6, 2.7), Bin(-1, 0.3, (1, 1.5))]
    yield "formula_diffusivity_bins", CentralYields(bins, beams)(
        p, lambda mass: central_converged(beams, mass, p, D=lambda y: 0.2 + np.tanh(y / 2) ** 2))
    yield from proton_lead_values(bins)
