"""`rapidiff plot` with scans, their single points, and archives without distributions."""

import json
import shlex

import h5py
import numpy as np
import pytest

from plot_support import Page, Plot, error_bars, has_line, legend, marked, overlaps, read_archive
from rapidiff.plot.scans import catalogue, page
from support import Rapidiff, vary, write_small_config

OWN = "collisions.PbPb.parameters"
RANGES = "[{min: 1e4, max: 3e4}, {min: 1e200, max: 1e205}, {min: 1e4, max: 1.2e4}, 17000]"
LABELS = ["$x^$", "<b>" + "long " * 9]
SCANS = {
    "M": ["solver.M=[32, 6, 8, 16]"],
    "more": ["solver.M=[6, 12]"],
    "grid": [f"{OWN}.N={RANGES}", f"{OWN}.b=[8, 9, 10]"],
    "three": [f"collisions.PbPb.label={json.dumps(LABELS)}", f"{OWN}.b={{from: 8, to: 9, count: 7}}",
              "collisions.PbPb.data.pT.pT=[[0, 1], [0, 2]]"],
}


@pytest.fixture(scope="module")
def scans(tmp_path_factory):
    folder = tmp_path_factory.mktemp("scans")
    write_small_config(folder)
    for name, grid in SCANS.items():
        Rapidiff(folder)("scan", "small.yaml", "-o", f"{name}.h5", "--set", "fit.starts=1", *vary(*grid))
    return {name: folder / f"{name}.h5" for name in SCANS}


def tables(file, *paths):
    with h5py.File(file) as archive:
        return [archive["scan"][path][()] for path in paths]


def test_scan_over_M_shows_the_converged_fit_and_from_where_it_is_reached(scans):
    plot, M, order = Plot(scans["M"]), [6, 8, 16, 32], [1, 2, 3, 0]
    chi2, value, error = (each[order] for each in tables(scans["M"], "chi2", "parameters/value",
                                                         "parameters/error"))
    limit, sigma, from_M, deviation = tables(scans["M"], *(f"convergence/{name}" for name in (
        "value", "error", "from_M", "deviation")))
    axes, = plot("scan-M-chi2").axes
    assert has_line(axes, M, chi2) and axes.get_xscale() == "log"

    figure, distances = plot("scan-M-PbPb"), plot("scan-M-PbPb-distance")
    assert overlaps(figure) == [] and np.isfinite(from_M).any()
    for q, axes in enumerate(figure.axes):
        wanted = np.column_stack([M, (value - error)[:, q], (value + error)[:, q]])
        assert np.allclose(error_bars(axes), wanted[error[:, q] > 0])
        band = axes.patches[0].get_patch_transform().transform(axes.patches[0].get_path().vertices)[:, 1]
        assert np.allclose([band.min(), band.max()], limit[0, q] + sigma[0, q] * np.array([-0.1, 0.1]))
        assert axes.get_title("left").endswith(f"= {from_M[0, q]:g}" if from_M[0, q] > 0 else "within 0.1σ")
    distance = np.abs(deviation[order, 0])
    on_scale = distance >= distances.axes[0].get_ylim()[0]
    assert on_scale[:3].all() and has_line(distances.axes[0], M, np.where(on_scale, distance, np.nan))
    arrows = [x for line in distances.axes[0].lines if line.get_marker() == "$↓$" for x in line.get_xdata()]
    assert arrows == list(np.array(M)[~on_scale])


def test_other_minima_are_drawn_at_their_points(scans):
    plot = Plot(scans["M"])
    minima = plot.report.runs[0].archive["scan/minima"]
    chi2, value = tables(scans["M"], "chi2", "parameters/value")
    for name, data in {"point": [0, 2], "chi2": chi2[[0, 2]] + [3, 1e9], "parameters": value[:2] * 2}.items():
        minima[name].data = np.array(data)
    axes = plot("scan-M-chi2").axes[0]
    assert marked(axes, "x") == [(32, chi2[0] + 3)] and [x for x, _ in marked(axes, "$↑$")] == [8]
    assert marked(plot("scan-M-PbPb").axes[0], "x") == [(32, 2 * value[0, 0])]


def test_failed_fixed_and_bounded_points_are_marked(scans):
    plot = Plot(scans["grid"])
    axes = plot("scan-N-PbPb").axes[0]
    places = {marker: [round(x) for x, _ in marked(axes, marker)] for marker in "X*_"}
    assert places == {"X": [1] * 3, "*": [2] * 3, "_": [3] * 3}
    assert any("3 of 12 points failed" in text for text in plot.texts)
    assert sum("starts failed" in text and text.startswith("Point") for text in plot.texts) == 3


def test_maps_have_a_cell_for_each_point(scans):
    plot, (chi2, value) = Plot(scans["grid"]), tables(scans["grid"], "chi2", "parameters/value")
    for stem, wanted in (("scan-map-chi2", chi2 - np.nanmin(chi2)), ("scan-map-PbPb", value[:, 0])):
        figure = plot(stem)
        assert np.allclose(figure.axes[0].images[0].get_array().filled(np.nan), wanted.reshape(4, 3),
                           equal_nan=True)
        assert marked(figure.axes[0], "X") == [(0, 1), (1, 1), (2, 1)] and overlaps(figure) == []


def test_further_keys_are_held_at_the_best_point_and_texts_stay_text(scans):
    plot, (chi2,) = Plot(scans["three"]), tables(scans["three"], "chi2")
    best, chi2 = np.unravel_index(np.argmin(chi2), (2, 7, 2)), chi2.reshape(2, 7, 2)
    figure = plot("scan-label-chi2")
    assert has_line(figure.axes[0], [0, 1], chi2[:, best[1], best[2]])
    shown = [text._preprocess_math(text.get_text()) for text in figure.texts]
    assert ("A: $x^$", False) in [(text.replace('"', ""), math) for text, math in shown]
    assert np.allclose(plot("scan-map-chi2").axes[0].images[0].get_array(), chi2[:, :, best[2]] - chi2.min())
    assert "b" not in Page(plot.report.page([], [])).tags
    assert any("did not use the same bins" in text for text in plot.texts)


def test_figures_rows_and_reading_are_bounded(scans, monkeypatch):
    groups = []
    monkeypatch.setattr("rapidiff.plot.archive.read_archive",
                        lambda *words: groups.append(words) or read_archive(*words))
    monkeypatch.setattr(catalogue, "MOST_KEYS", 1)
    monkeypatch.setattr(page, "MOST_ROWS", 5)
    plot = Plot(scans["three"])
    assert list(plot.charts) == ["scan-map-chi2", "scan-map-PbPb", "scan-b-chi2", "scan-b-PbPb"]
    assert Page(plot.report.page([], [])).tags.count("tr") == 1 + 5
    assert len(groups) == 1 and "scan/0" not in plot.report.runs[0].archive


def test_scans_with_the_same_keys_are_overlaid(scans):
    figure = Plot(scans["M"], scans["more"])("scan-M-chi2-overlay")
    assert legend(figure)[:2] == ["M.h5", "more.h5"]
    assert has_line(figure.axes[0], [6, 12], tables(scans["more"], "chi2")[0])


@pytest.mark.parametrize("other", ["grid.h5", "more.h5:0"])
def test_unlike_operands_are_refused(scans, tmp_path, other):
    run = Rapidiff(scans["M"].parent)("plot", "M.h5", other, tmp_path / "figures", status=2)
    message, = run.stderr.splitlines()
    assert "FILE:POINT" in message and not any(tmp_path.iterdir())


def test_points_are_named_by_their_values(scans):
    figure = Plot((scans["M"], "/scan/2"), (scans["M"], "/scan/converged/0"))("PbPb-dN_dy-overlay")
    assert legend(figure) == ["M.h5 (M = 8)", "M.h5 (converged)"]
    assert has_line(figure.axes[0], *tables(scans["M"], *(f"2/collisions/PbPb/spectra/{name}"
                                                          for name in ("y", "dN_dy"))))


def test_page_of_a_point_gives_the_command_for_its_distributions(scans, tmp_path):
    rapidiff = Rapidiff(scans["M"].parent)
    rapidiff("plot", "M.h5:M=8", tmp_path)
    shown = Page((tmp_path / "index.html").read_text())
    assert "PbPb-dN_deta" in shown.figures and "PbPb-gg-evolution" not in shown.figures
    command, = (text for text in shown.texts if text.startswith("rapidiff solve"))
    rapidiff(*shlex.split(command)[1:])
    solved = Plot(rapidiff.folder / "solved.h5")
    assert "PbPb-gg-evolution" in solved.charts
    assert not any("no distributions" in text for text in solved.texts)


def test_command_opens_the_page_of_a_scan_with_chi2_and_the_parameters(scans, rapidiff, tmp_path):
    rapidiff("plot", scans["more"], "figures")
    shown = Page((tmp_path / "figures" / "index.html").read_text())
    assert shown.figures[:2] == ["scan-M-chi2", "scan-M-PbPb"]
    assert {f"{chi2:.2f}" for chi2 in tables(scans["more"], "chi2")[0]} <= set(shown.texts)
