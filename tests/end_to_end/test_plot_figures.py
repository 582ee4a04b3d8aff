"""What the figures show is what the archive holds, for ordinary runs and for odd ones."""

import h5py
import numpy as np
import pytest
from matplotlib.path import Path

from plot_support import PION, Gallery, centres, has_line, legend, overlaps, table
from support import CONFIGS

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")

PUBLISHED = "N: 17130, D_dt: 0.98, T_hat: 0.486, b: 9.4, cd: 0.3"

JOINT_FIT = f"""
model:
  species: [{{name: pion, mass: 0.1396, fraction: 0.85}}, {{name: kaon, mass: 0.4937, fraction: 0.15}}]
solver: {{method: polynomial, M: 16}}
parameters: {{D_dt: {{min: 0.05, max: 5}}, alpha: -0.8, T_hat: 0.486, b: 9.4, cd: 0.3}}
collisions:
  - name: low
    sqrt_s: 2760
    A: 208
    parameters: {{N: {{min: 10000, max: 30000}}}}
    data:
      - {{name: eta, file: {CONFIGS}/data/alice_2760_eta.csv, observable: dN/deta, normalisation: 0.03}}
      - {{name: soft, file: {CONFIGS}/data/alice_2760_pT.csv, observable: d2N/deta/dpT, eta: [-0.8, 0.8]}}
      - {{name: hard, file: {CONFIGS}/data/alice_2760_pT_high.csv, observable: d2N/deta/dpT, eta: [-0.8, 0.8],
         fit: false}}
      - {{name: atlas, file: {CONFIGS}/data/atlas_2760.csv, observable: d2N/deta/dpT, invariant: true,
         scale: 26.3, fit: false}}
  - name: high
    sqrt_s: 5020
    A: 208
    parameters: {{N: {{min: 10000, max: 30000}}}}
    data: [{{name: eta, file: {CONFIGS}/data/alice_5020_eta.csv, observable: dN/deta}}]
fit: {{starts: 5}}
uncertainty: {{profile: [D_dt], contours: [[D_dt, low.N]], bootstrap: 30, mcmc: 800}}
"""

ODD_DATA = f"""
model:
  species: [{", ".join(f"{{name: hadron{k}, mass: {0.14 * (k + 1):.2f}, fraction: 0.1}}" for k in range(10))}]
solver: {{method: polynomial, M: 16}}
output: {{points: 41}}
collisions:
  - name: odd
    sqrt_s: 200
    A: 197
    parameters: {{{PUBLISHED}}}
    data:
      - {{name: signed, file: signed.csv, observable: d2N/dy/dpT, y: [0, 0], invariant: true,
         species: hadron3}}
      - {{name: single, file: single.csv, observable: dN/deta, pT: [0.5, 2], fit: false}}
      - {{name: points, file: points.csv, observable: d2N/dy/dpT}}
      - {{name: windows, file: windows.csv, observable: dN/dy}}
      - {{name: fine, file: fine.csv, observable: d2N/deta/dpT, species: hadron0}}
"""
SIGNED = [(0.3, 400, 20), (1, 60, 5), (2, 0, 1), (3, -0.5, 1), (4, 0.01, 0.1)]
ODD_TABLES = {
    "signed.csv": table("pT,value,error", SIGNED),
    "single.csv": table("eta_lo,eta_hi,value", [(-0.5, 0.5, 900)]),
    "points.csv": table("y,pT,value,error",
                        [(y, pT, 2000 / pT - 1000, 300) for y in (-1, 2) for pT in (1, 3)]),
    "windows.csv": table("y_lo,y_hi,pT_lo,pT_hi,value,error",
                         [(y, y + 1, pT, pT + 1, 900 - 300 * pT, 50) for y in (0, 1) for pT in (0, 1)]),
    "fine.csv": table("eta_lo,eta_hi,pT_lo,pT_hi,value,error",
                      [(x, x + 1, k / 20, (k + 1) / 20, 400 * 0.9 ** k, 9)
                       for x in (0, 1) for k in range(45)]),
}


@pytest.fixture(scope="module")
def fit(tmp_path_factory):
    return Gallery(tmp_path_factory.mktemp("fit"), "fit", JOINT_FIT)


@pytest.fixture(scope="module")
def odd(tmp_path_factory):
    return Gallery(tmp_path_factory.mktemp("odd"), "solve", ODD_DATA, ODD_TABLES)


@pytest.fixture
def archive(fit):
    with h5py.File(fit.path) as file:
        yield file


def test_spectrum_shows_model_shares_data_and_residuals(fit, archive):
    main, strip = fit("low", "dN_deta").axes
    spectra, data = archive["collisions/low/spectra"], archive["collisions/low/data/eta"]
    for path in ("dN_deta", "species/pion/dN_deta", "species/kaon/dN_deta"):
        assert has_line(main, spectra["eta"][:], spectra[path][:])
    x, value, error = centres(data["bins"]), data["value"][:], data["error"][:]
    assert has_line(main, x, value)
    assert has_line(strip, x, (value - data["model"][:]) / error)
    assert has_line(strip, x, data["shifted_residual"][:])
    widths, heights = (np.array(bars.get_segments()) for bars in main.containers[0].lines[2])
    assert widths[:, :, 0] == pytest.approx(data["bins"][:, :2])
    assert heights[:, :, 1] == pytest.approx(np.transpose([value - error, value + error]))
    band = main.collections[0].get_paths()[0].vertices[:, 1]
    assert band.max() == pytest.approx(np.max(spectra["dN_deta"][:] + spectra["dN_deta_error"][:]))


def test_pT_spectrum_goes_beyond_the_fitted_range_in_one_panel_only(fit, archive):
    figure = fit("low", "d2N_deta_dpT")
    whole, ratios, linear, _ = figure.axes
    hard = archive["collisions/low/data/hard"]
    soft = archive["collisions/low/data/soft"]
    assert has_line(ratios, centres(soft["bins"][:, 2:]), soft["value"][:] / soft["model"][:])
    assert whole.get_xlim()[1] >= hard["bins"][-1, 3]
    assert whole.get_ylim()[0] < hard["value"][-1]
    assert linear.get_xlim()[1] == pytest.approx(4, rel=0.05)
    assert {"soft", "hard (not fitted)"} <= set(legend(figure))
    assert "GeV" in ratios.get_xlabel() and "GeV⁻¹" in whole.get_ylabel()


def test_each_residual_of_a_map_fills_its_own_bin(fit, archive):
    atlas = archive["collisions/low/data/atlas"]
    cells = fit("low", "data", "atlas", "map").axes[1].collections[0]
    assert np.array_equal(cells.get_array(), atlas["residual"][:])
    corners = np.array([cell.get_extents().get_points().T.ravel() for cell in cells.get_paths()])
    assert np.array_equal(corners, atlas["bins"][:])


def test_each_slice_has_the_colour_of_its_points(fit, archive):
    atlas = archive["collisions/low/data/atlas"]
    axes = fit("low", "data", "atlas", "slices").axes[0]
    for (lo, _), model in zip(atlas["curves/pT_slices"], atlas["curves/model"]):
        value = atlas["value"][:][atlas["bins"][:, 2] == lo]
        curve, points = (next(line for line in axes.lines if np.array_equal(line.get_ydata(), y))
                         for y in (model, value))
        assert curve.get_color() == points.get_color()


def test_comparison_has_every_collision_and_the_empirical_law(fit, archive):
    eta, _, middle = fit("collisions").axes
    for collision in archive["collisions"].values():
        assert has_line(eta, collision["spectra/eta"][:], collision["spectra/dN_deta"][:])
    assert np.interp(5360, *middle.lines[0].get_data()) == pytest.approx(2001, abs=1)


def test_a_second_minimum_is_drawn_only_where_its_profile_is_its_own(tmp_path):
    # The profiles from a second minimum, at a bound, fall onto those of the best one in long steps.
    config = (CONFIGS / "stopping.yaml").read_text().replace("data/", f"{CONFIGS}/data/")
    middles = []
    for axes in Gallery(tmp_path, "fit", config)("AuAu200", "profiles").axes:
        best, = (line.get_xydata() for line in axes.lines if line.get_label() == "best minimum")
        for other in (line.get_xydata() for line in axes.lines if line.get_label() == "other minima"):
            middles += [(y, np.interp(x, *best.T)) for x, y in (other[1:] + other[:-1]) / 2
                        if best[0, 0] < x < best[-1, 0] and y < 9]
    assert len(middles) >= 3 and all(other > best + 0.1 for other, best in middles)


def test_joint_fit_shows_starts_correlations_profiles_and_contours(fit, archive):
    joint = archive["joint"]
    chi2 = np.sort(joint["starts/chi2"])
    assert has_line(fit("joint", "starts").axes[0], range(1, 6), chi2 - joint["minima/chi2"][0])
    covariance = joint["covariance"][:]
    errors = np.sqrt(np.diag(covariance))
    drawn = fit("joint", "correlations").axes[0].collections[0].get_array().reshape(3, 3)
    assert np.allclose(drawn * np.outer(errors, errors), covariance)
    profile = joint["profiles/D_dt"]
    assert has_line(fit("joint", "profiles").axes[0], profile["value"][:], profile["delta_chi2"][:])
    contours = fit("joint", "contours").axes[0]
    assert np.array_equal(contours.patches[0].get_xy()[:-1], joint["contours/0/rings"][0])
    assert contours.get_ylabel() == "$N$ low"
    assert has_line(fit("low", "pulls").axes[0], archive["collisions/low/data/eta/pulls"][:], [0])


def test_corner_regions_hold_their_share_of_the_draws(fit, archive):
    pair = fit("joint", "mcmc").axes[1]
    draws = archive["joint/mcmc/samples"][:].reshape(-1, 3)[:, :2]
    for share, region in zip((0.95, 0.68), pair.collections):
        inside = sum(Path(polygon).contains_points(draws).astype(int) for path in region.get_paths()
                     for polygon in path.to_polygons()) % 2
        assert inside.mean() == pytest.approx(share, abs=0.04)
    assert has_line(fit("joint", "bootstrap").axes[1], *archive["joint/bootstrap/samples"][:, :2].T)


def test_states_are_those_of_the_archive(fit, archive):
    pion = archive["collisions/low/species/pion/gg"]
    left, _, bottom, _ = fit("low", "pion", "gg", "initial").axes
    assert has_line(left, pion["f_h_initial"][:], pion["h"][:])
    assert has_line(bottom, pion["y"][:], pion["f_initial"][:])
    for axes, variable in zip(fit("low", "pion", "gg", "asymptotic").axes, ("y", "pT")):
        for f in pion[f"asymptotic/f_{variable}"]:
            assert has_line(axes, pion[f"asymptotic/{variable}"][:], f)
    drift = fit("low", "pion", "gg", "drift")
    for k, alpha in enumerate(("−1", "0", "1")):
        y, mu = drift.axes[0].lines[k].get_data()
        assert legend(drift)[k].endswith("= " + alpha)
        assert mu == pytest.approx(np.interp(y, pion["y"], pion["drift_by_alpha"][k]))


def test_no_labels_overlap(fit, odd):
    figures = {name: fit(*name) for name in fit.charts if name[0] != "high"}
    figures.update({name: odd(*name) for name in odd.charts if name[1] in ("data", "dN_dy", "gg", "modes")})
    assert {name: found for name, figure in figures.items() if (found := overlaps(figure))} == {}


def test_values_without_a_logarithm_are_marked_not_dropped(odd):
    whole, _, linear, _ = odd("odd", "data", "signed").axes
    pT, value, _ = np.transpose(SIGNED)
    assert has_line(linear, pT, value) and linear.get_ylim()[0] < -0.5
    assert has_line(whole, pT[value > 0], value[value > 0])
    assert any(list(line.get_xdata()) == [2, 3] for line in whole.lines)
    assert "GeV⁻²" in whole.get_ylabel()


def test_points_without_widths_appear_on_the_map(odd):
    markers = odd("odd", "data", "points", "map").axes[1].collections[1]
    assert markers.get_offsets().tolist() == [[-1, 1], [-1, 3], [2, 1], [2, 3]]


def test_ten_species_get_ten_different_lines(odd):
    lines = odd("odd", "dN_dy").axes[0].lines[:11]
    assert [line.get_label() for line in lines] == ["model", *(f"hadron{k}" for k in range(10))]
    assert len({(line.get_color(), str(line._unscaled_dash_pattern)) for line in lines}) == 11


def test_sources_and_snapshots(tmp_path):
    gallery = Gallery(tmp_path, "solve", PION + f"""
output: {{times: [3, 0.3], points: 41}}
collisions:
  - {{name: both, sqrt_s: 200, A: 197, parameters: {{{PUBLISHED}, qg_N: 500, qg_D_dt: 0.4}}}}
  - {{name: forward, sqrt_s: 17, A: 208, parameters: {{qg_N: 100, qg_D_dt: 0.4, qg_T: 0.156}}}}
""")
    with h5py.File(gallery.path) as archive:
        spectra, forward = archive["collisions/both/spectra"], archive["collisions/forward/species/pion/qg"]
        for source in ("gg", "qg"):
            assert has_line(gallery("both", "dN_deta").axes[0], spectra["eta"][:],
                            spectra[f"sources/{source}/dN_deta"][:])
        evolution = gallery("forward", "qg", "evolution")
        assert legend(evolution)[:4] == [f"$t$ = {t}" for t in (0, 0.3, 1, 3)]
        latest = forward["snapshots"][np.argmax(forward["times"])]
        assert np.array_equal(evolution.axes[0].lines[3].get_ydata(), latest)
    assert ("forward", "dN_deta") not in gallery.charts
    assert len(gallery("collisions").axes[1].lines) == 2  # only dN/dy exists for both


def test_convergence_shows_growing_coefficients_and_both_methods(tmp_path):
    gallery = Gallery(tmp_path, "converge", PION + f"""
collisions:
  - {{name: c, sqrt_s: 2760, A: 208, parameters: {{{PUBLISHED}, qg_N: 9, qg_D_dt: 0.05, qg_y_s: 3}}}}
converge: {{M: [3, 10, 25], tolerances: [1e-2, 1e-6]}}
""")
    eigenvalues, coefficients = gallery("c", "pion", "convergence").axes
    with h5py.File(gallery.path) as archive:
        for source, m in (("gg", np.arange(0, 26, 2)), ("qg", np.arange(26))):
            study = archive[f"collisions/c/convergence_summary/pion/{source}"]
            assert all(has_line(eigenvalues, [3, 10, 25], column) for column in study["eigenvalues"][:].T)
            sizes = np.abs(archive[f"collisions/c/convergence/pion/{source}/M25/coefficients"])
            assert has_line(coefficients, m, sizes[m]) and sizes.max() < coefficients.get_ylim()[1]
            for method in ("polynomial", "elements"):
                assert has_line(gallery("c", "errors").axes[0], study[f"{method}_unknowns"][:],
                                study[f"{method}_error"][:])
    assert not any(overlaps(gallery(*name)) for name in gallery.charts)


def test_each_joint_snapshot_peaks_where_the_archive_does(tmp_path):
    gallery = Gallery(tmp_path, "solve", PION + f"""
solver: {{tolerance: 1e-2}}
output: {{times: [0.2], points: 5}}
collisions: [{{name: c, sqrt_s: 200, A: 197, parameters: {{{PUBLISHED}, Dperp_dt: 1}}}}]
""")
    figure = gallery("c", "pion", "gg", "joint")
    panels = figure.axes[:-1]  # the last is the colour bar
    assert [axes.get_title("left") for axes in panels] == ["$t$ = 0", "$t$ = 0.2", "$t$ = 1"]
    with h5py.File(gallery.path) as archive:
        pion = archive["collisions/c/species/pion/gg"]
        states = pion["f_joint_initial"][:], pion["joint_snapshots"][0], pion["f_joint_final"][:]
        for axes, f in zip(panels, states):
            row, column = np.unravel_index(np.argmax(f), f.shape)
            summit = [level for level in axes.collections if level.get_paths()][-1]
            assert summit.get_paths()[0].contains_point((pion["y"][column], pion["h"][row]))
    assert overlaps(figure) == []
