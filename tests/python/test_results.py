"""A result's numbers, texts and figures."""

import io
from pathlib import Path

import h5py
import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread

import rapidiff
from jobs import ETA, PT, collision, small


@pytest.fixture(scope="module")
def scan(job):
    return job.scan({"solver.M": [10, 16], "collisions.Pb.parameters.b": [8, 9, 10]})


def test_parameters_and_spectra_are_those_that_h5py_reads(program, job, fit):
    fit.save("fit.h5")
    with h5py.File("fit.h5") as archive:
        group = archive["collisions/Pb"]
        for result in (fit, rapidiff.load("fit.h5")):
            N, stored = result.parameters["Pb.N"], group["parameters/N"]
            assert (N.value, N.error, N.state) == (stored[()], stored.attrs["error"], "free")
            assert (result.chi2, result.ndf) == (group.attrs["chi2"], group.attrs["ndf"])
            assert np.array_equal(result.spectra["Pb"]["dN_deta"], group["spectra/dN_deta"])
            assert np.array_equal(result.data["Pb.pT"]["bins"], group["data/pT/bins"])
            assert result.covariance(job.names[::-1]) == pytest.approx(group["covariance"][()][::-1, ::-1])
    fit["collisions/Pb/spectra/eta"][:] = 0
    assert fit.spectra["Pb"]["eta"].any() and fit.parameters["Pb.b"].state == "fixed"
    with pytest.raises(KeyError, match="/collisions has Pb"):
        fit["collisions/Au"]


def test_export_writes_the_programs_files(program, fit):
    fit.save("fit.h5")
    program("export", "fit.h5", "program")
    assert ({path.name: path.read_text() for path in fit.export("python")}
            == {path.name: path.read_text() for path in Path("program").iterdir()})


def test_a_scan_has_arrays_and_points(program, scan, fit):
    assert scan.points["solver.M"] == ["10"] * 3 + ["16"] * 3
    assert scan.chi2[4] == scan.point({"M": 16, "b": 9}).chi2 == scan.point(4).chi2 == fit.chi2
    assert scan.parameters["Pb.N"].value[4] == fit.parameters["Pb.N"].value
    scan.save("scan.h5")
    scan.point(4).save("point.h5")
    assert str(rapidiff.load("scan.h5:4")) == str(rapidiff.load("point.h5")) == str(fit)
    assert rapidiff.load("point.h5").attributes()["mode"] == "fit"
    for refused in (lambda: scan.point(6), lambda: scan.spectra, lambda: fit.point(0)):
        with pytest.raises(rapidiff.InputError):
            refused()


def test_the_html_form_has_the_numbers_and_keeps_text_as_text(job, scan):
    fit = rapidiff.Job(small(collision(data=[{**ETA, "label": "<script>&"}, PT]))).fit()
    html = fit._repr_html_()
    assert f"χ² = {fit.chi2:.2f}" in html and "&lt;script&gt;&amp;" in html and "<script>" not in html
    assert f"{scan.chi2[5]:.2f}" in scan._repr_html_() and "<pre>" in job.converge()._repr_html_()


def ink(figure):
    stream = io.BytesIO()
    figure.savefig(stream, format="png", dpi=200)
    return imread(io.BytesIO(stream.getvalue()))[..., :3]


@pytest.mark.parametrize("kind", ["fit", "scan"])
def test_each_figure_is_the_programs_and_goes_into_any_axes(program, request, kind):
    result = request.getfixturevalue(kind)
    result.save("result.h5")
    program("plot", "result.h5", "figures")
    assert sorted(result.figures) == sorted(path.stem for path in Path("figures").glob("*.png"))
    with matplotlib.rc_context({"font.size": 14, "text.usetex": False}):
        before = dict(matplotlib.rcParams.items())
        for name, figure in result.figures.items():
            ours, theirs = ink(figure), imread(f"figures/{name}.png")[..., :3]
            assert ours.shape == theirs.shape and np.mean(np.abs(ours - theirs) > 0.5) < 0.003, name
            own = Figure()
            untouched, axes = own.subplots(1, 2)
            room = axes.get_position().padded(1e-6)
            assert result.figure(name, axes) is own and axes.has_data() and not untouched.has_data()
            assert all(room.count_contains(each.get_position().corners()) == 4 for each in own.axes[1:])
            own.savefig(io.BytesIO(), format="raw", dpi=30)
        assert dict(matplotlib.rcParams.items()) == before


def test_the_users_axes_hold_the_results_numbers(fit):
    main, strip = Figure().subplots(2)
    with matplotlib.rc_context({"lines.linewidth": 4, "text.usetex": True}):
        fit.figure("Pb-dN_deta", [main, strip])
    assert any(np.array_equal(line.get_ydata(), fit.data["Pb.eta"]["value"]) for line in main.lines)
    assert any(np.array_equal(line.get_ydata(), fit.data["Pb.eta"]["residual"]) for line in strip.lines)
    assert 4 in [line.get_linewidth() for line in main.lines] and len(main.figure.axes) == 2
    assert not any(text.get_usetex() for text in main.get_legend().get_texts())
    placed = Figure().add_axes((0.5, 0.5, 0.4, 0.4))
    for _ in range(2):
        _, below = fit.figure("Pb-dN_deta", placed).axes
        assert below.get_position().y0 == pytest.approx(0.5)
    with pytest.raises(rapidiff.InputError, match="has 2 panels, but ax has 3"):
        fit.figure("Pb-dN_deta", Figure().subplots(3))
    with pytest.raises(TypeError, match="Axes"):
        fit.figure("Pb-dN_deta", Figure())
    with pytest.raises(KeyError, match="Pb-dN_deta"):
        fit.figure("dN_deta")


def test_a_constrained_layout_leaves_the_panels_their_room(fit):
    figure = Figure(layout="constrained")
    fit.figure("Pb-d2N_deta_dpT", figure.subplots()).draw_without_rendering()
    assert len(figure.axes) == 4 and all(axes.get_position().width > 0.3 for axes in figure.axes)
    legend = figure.axes[0].get_legend().get_window_extent()
    assert figure.bbox.count_contains(legend.corners()) == 4


def test_fits_are_overlaid_under_their_names(fit):
    other = rapidiff.Job(small(collision(data=[ETA, {**PT, "pT": [0, 1]}]))).fit()
    other.name = "low pT"
    with pytest.warns(rapidiff.RapidiffWarning, match="low pT.* did not use the same bins"):
        figure = rapidiff.overlay(fit, other)["Pb-dN_deta-overlay"]
    assert any("low pT" in text.get_text() for text in figure.legends[0].get_texts())
