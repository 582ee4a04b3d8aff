"""A figure's scales, shading and words hide nothing that the archive holds, and claim nothing else."""

import h5py
import numpy as np
import pytest

from plot_support import (PION, QUICK, Gallery, centres, charts_of, has_line, legend, overlaps, read_archive,
                          table)
from support import CONFIGS

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")

SHAPE = "D_dt: 0.98, T_hat: 0.486, b: 9.4, cd: 0.3"
D_DT, ALPHA, QG_D_DT = r"$D_\parallel\Delta t$", r"$\alpha$", r"$D_{qg}\Delta t$"

MIXED = QUICK + f"""
model: {{species: [{{name: pion, mass: 0.1396, fraction: 0.9}}, {{name: kaon, mass: 0.4937, fraction: 0.1}}]}}
parameters: {{{SHAPE}, N: {{min: 1000, max: 30000}}}}
collisions:
  - name: Pb
    sqrt_s: 2760
    A: 208
    data:
      - {{name: eta, file: {CONFIGS}/data/alice_2760_eta.csv, observable: dN/deta}}
      - {{name: far, file: far.csv, observable: dN/deta, fit: false}}
      - {{name: K, file: K.csv, observable: d2N/dy/dpT, y: [-0.5, 0.5], species: kaon, fit: false}}
      - {{name: point, file: point.csv, observable: dN/dy, species: kaon, fit: false}}
  - name: Au
    sqrt_s: 200
    A: 197
    data:
      - {{name: star, file: {CONFIGS}/data/star_200_pT.csv, observable: d2N/deta/dpT, eta: [-0.5, 0.5],
         pT: [0, 4], invariant: true, scale: 2}}
  - name: classes
    sqrt_s: 2760
    A: 208
    classes: [0-5]
    data:
      - {{name: eta, file: [{CONFIGS}/data/alice_2760_eta.csv], observable: dN/deta}}
      - {{name: far, file: [far.csv], observable: dN/deta, fit: false}}
fit: {{starts: 1}}
"""
TABLES = {"far.csv": table("eta,value,error", [(1, 9000, 10), (2, 10, 5)]),
          "K.csv": table("pT,value,error", [(0.3, 150, 9), (1, 100, 9), (3, 2, 1)]),
          "point.csv": table("y,value,error", [(0, 200, 9)])}


@pytest.fixture(scope="module")
def paper(tmp_path_factory):
    """The 2760 GeV fit, with its two minima."""
    config = (CONFIGS / "paper.yaml").read_text().replace("data/", f"{CONFIGS}/data/")
    config = config.partition("  - name: PbPb5020")[0]
    return Gallery(tmp_path_factory.mktemp("paper"), "fit", config + """
fit: {starts: 32, seed: 1}
uncertainty: {profile: [cd], mcmc: 600}
output: {points: 41, temperatures: []}
""")


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    return Gallery(tmp_path_factory.mktemp("mixed"), "fit", MIXED, TABLES)


def redrawn(archive, *name):
    return next(chart for chart in charts_of(archive) if chart.name == name).sheet().figure


def notes(figure):
    """The lines between the title and the legend, from the top."""
    return [text.get_text() for text in figure.texts[-2::-1]]


def arrows(axes, arrow):
    return [x for line in axes.lines if line.get_marker() == f"${arrow}$" for x in line.get_xdata()]


def test_profile_shows_the_second_minimum(paper):
    figure, fit = paper("PbPb2760", "profiles"), read_archive(paper.path)["collisions/PbPb2760"]
    best, second = fit.array("minima/chi2")[:2]
    cd = fit.array("minima/parameters")[1, fit["starts"].attribute("names").index("cd")]
    (left, right), (_, top) = figure.axes[0].get_xlim(), figure.axes[0].get_ylim()
    assert 6 < second - best < top - 1 and left < cd < right
    assert "6.46" in paper.charts["PbPb2760", "profiles"].caption and overlaps(figure) == []


def test_profile_does_not_shade_the_gap_in_its_interval(paper):
    archive = read_archive(paper.path)
    profile = archive["collisions/PbPb2760/profiles/cd"]
    x = np.linspace(-3, 3, 13)
    made_up = {"value": [*(10 + x), *(20 + x)], "delta_chi2": [*x ** 2, *(x ** 2 + 0.75)],
               "minimum": [0] * 13 + [1] * 13, "intervals": [[9, 20.5], [8, 21.8]], "gap": [1, 1]}
    for name, values in made_up.items():
        profile[name].data = np.array(values)
    axes = redrawn(archive, "PbPb2760", "profiles").axes[0]
    ends = [axes.transData.inverted().transform(span.get_window_extent())[:, 0] for span in axes.patches]
    assert np.array(ends) == pytest.approx(np.array([[9, 11], [19.5, 20.5]]), abs=0.02)


def test_corner_shades_both_modes_and_not_the_gap(paper):
    archive = read_archive(paper.path)
    samples = archive["collisions/PbPb2760/mcmc/samples"].data
    random = np.random.default_rng(1)
    samples[..., 0] = random.normal(random.choice([16000, 18000], samples.shape[:2]), 150)
    filled = [patch.get_path() for patch in redrawn(archive, "PbPb2760", "mcmc").axes[0].patches
              if patch.get_fill()]
    on_the_floor = np.column_stack([samples[..., 0].ravel(), np.full(samples[..., 0].size, 0.5)])
    for share, region in zip((0.95, 0.68), filled, strict=True):
        assert list(region.contains_points([(x, 0.5) for x in (16000, 17000, 18000)])) == [True, False, True]
        assert share <= region.contains_points(on_the_floor).mean() < share + 0.1


def test_fitted_points_set_the_scale_of_the_ratios(paper):
    ratios = paper("PbPb2760", "d2N_deta_dpT").axes[1]
    sets = read_archive(paper.path)["collisions/PbPb2760/data"]
    fitted, high = (sets[name].array("value") / sets[name].array("model")
                    for name in ("alice_pT", "alice_pT_high"))
    lo, hi = ratios.get_ylim()
    assert lo < fitted.min() and fitted.max() < hi < lo + 3 * np.ptp(fitted) and high.max() > 100
    assert arrows(ratios, "↑") == list(centres(sets["alice_pT_high"].array("bins")[:, 2:])[high > hi])


@pytest.mark.parametrize("owner, collision", [("Pb", "Pb"), ("classes", "classes_0-5")])
def test_fitted_points_set_the_scale_of_the_residuals(mixed, owner, collision):
    strip = mixed(owner, "dN_deta").axes[1]
    fitted = np.abs(read_archive(mixed.path).array(f"collisions/{collision}/data/eta/residual")).max()
    assert fitted < strip.get_ylim()[1] < 2 * max(fitted, 2)
    assert arrows(strip, "↑") == [1] and arrows(strip, "↓") == [2]


def test_band_of_one_species_follows_its_curve_between_the_bins(mixed):
    data = read_archive(mixed.path)["collisions/Pb/data/K"]
    pT, model = data.array("curve/pT")[1:-1], data.array("curve/model")[1:-1]
    relative = data.array("model_error")[0] / data.array("model")[0]  # only N is free
    band, = mixed("Pb", "data", "K").axes[2].collections[0].get_paths()
    inside = (0.3 < pT) & (pT < 3)
    for sigmas, held in ((0.9, True), (1.1, False)):
        points = np.column_stack([pT, model * (1 + sigmas * relative)])[inside]
        assert set(band.contains_points(points)) == {held}


def test_a_single_point_keeps_its_band(mixed):
    data = read_archive(mixed.path)["collisions/Pb/data/point"]
    band = mixed("Pb", "data", "point").axes[0].collections[0]
    assert np.ptp(band.get_paths()[0].vertices[:, 1]) == pytest.approx(2 * data.array("model_error")[0], 0.01)
    assert band.get_linewidth()[0] > 0


def test_collisions_has_a_spectrum_measured_in_another_window_and_as_invariant(mixed):
    figure, star = mixed("collisions"), read_archive(mixed.path)["collisions/Au/data/star"]
    axes = next(axes for axes in figure.axes if "GeV⁻¹" in axes.get_ylabel())
    pT, grid = centres(star.array("bins")[:, 2:]), star.array("curve/pT")
    assert has_line(axes, pT, 2 * np.pi * pT * star.array("value"))
    assert has_line(axes, grid, 2 * np.pi * grid * star.array("curve/model"))
    assert len(notes(figure)) == 1 and notes(figure)[0].endswith(r"Au: |$\eta$| < 0.5")
    caption = mixed.charts["collisions", ].caption
    assert "bin: star (Au)." in caption and "figures: K (Pb), point (Pb)." in caption
    assert overlaps(figure) == []


@pytest.mark.parametrize("species, parameters, called", [
    ("name: proton, mass: 0.938", "", "net proton"), ("name: p, mass: 0.938", "", "net p"),
    ("name: net_p, mass: 0.938", "", "net_p"), ("name: proton, mass: 0.938, label: mine", "", "mine"),
    ("name: proton, mass: 0.938", f"N: 50, {SHAPE}", "proton"), ("name: pion, mass: 0.14", "", "pion")])
def test_net_protons_are_called_so(tmp_path, species, parameters, called):
    gallery = Gallery(tmp_path, "solve", QUICK + f"""
model: {{species: [{{{species}}}]}}
parameters: {{qg_N: 100, qg_D_dt: 0.4, qg_T: 0.156, {parameters}}}
collisions: [{{name: Au, sqrt_s: 200, A: 197}}, {{name: Pb, sqrt_s: 17, A: 208}}]
""")
    for name in (("Au", "dN_dy"), ("collisions",)):
        assert gallery.charts[name].title.endswith(", " + called)


def test_net_protons_are_told_from_protons_in_one_legend(tmp_path):
    gallery = Gallery(tmp_path, "solve", QUICK + f"""
model: {{species: [{{name: proton, mass: 0.938}}]}}
collisions:
  - {{name: all, sqrt_s: 200, A: 197, parameters: {{N: 50, {SHAPE}}}}}
  - {{name: Pb, sqrt_s: 17, A: 208, parameters: {{qg_N: 100, qg_D_dt: 0.4, qg_T: 0.156}}}}
""")
    assert legend(gallery("collisions"))[:2] == ["all", "Pb, net proton"]


def test_all_times_share_one_colour_scale(tmp_path):
    gallery = Gallery(tmp_path, "solve", QUICK + PION + f"""
collisions: [{{name: c, sqrt_s: 200, A: 197, parameters: {{N: 500, {SHAPE}}}}}]
""")
    *panels, _ = gallery("c", "pion", "gg", "joint").axes
    with h5py.File(gallery.path) as archive:
        pion = archive["collisions/c/species/pion/gg"]
        peaks = [pion[name][:].max() for name in ("f_joint_initial", "f_joint_final")]
    first, last = ([tuple(level.get_facecolor()[0]) for level in axes.collections if level.get_paths()]
                   for axes in panels)
    assert peaks[0] > 2 * peaks[1] and 3 < len(last) < len(first) and last == first[:len(last)]


def test_drift_states_the_values_of_its_own_source_and_species(tmp_path):
    gallery = Gallery(tmp_path, "solve", QUICK + f"""
model:
  species: [{{name: pion, mass: 0.1396, fraction: 0.9}}, {{name: kaon, mass: 0.4937, fraction: 0.1}}]
  sources: [{{name: hot}}, {{name: flat, diffusivity: 1}}, {{name: mine, diffusivity: 1 + y^2}}]
parameters: {{N: 500, {SHAPE}, D_dt@kaon: 3, hot_N: 9, hot_alpha: 0.5, flat_N: 9, flat_D_dt: 2, mine_N: 9,
             qg_N: 9, qg_D_dt: 0.4}}
collisions: [{{name: c, sqrt_s: 200, A: 197}}]
""")
    stated = {"gg": f"{D_DT} = 1", "qg": f"{QG_D_DT} = 0.4", "hot": f"{D_DT} = 0.98, {ALPHA} = 0.5",
              "flat": f"{D_DT} = 2", "mine": f"{D_DT} = 0.98, diffusivity from a formula"}
    for source, line in stated.items():
        assert notes(gallery("c", "pion", source, "drift")) == [line]
    assert notes(gallery("c", "gg", "evolution")) == [
        f"{species}, central source: {D_DT} = {D_dt}, {ALPHA} = 0"
        for species, D_dt in (("pion", 0.98), ("kaon", 3))]


def test_convergence_states_the_values_of_each_source(tmp_path):
    gallery = Gallery(tmp_path, "converge", PION + f"""
collisions:
  - {{name: c, sqrt_s: 200, A: 197, parameters: {{N: 500, {SHAPE}, alpha: -0.5, qg_N: 9, qg_D_dt: 0.05}}}}
converge: {{M: [3, 6], tolerances: [1e-2]}}
""")
    for name in (("pion", "convergence"), ("errors",)):
        assert notes(gallery("c", *name)) == [f"central source: {D_DT} = 0.98, {ALPHA} = −0.5",
                                              f"forward source: {QG_D_DT} = 0.05"]
