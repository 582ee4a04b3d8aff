"""`rapidiff plot` with several archives."""

import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest

from plot_support import Page, Plot, centres, error_bars, has_line, legend, marked, overlaps
from support import CONFIGS, Rapidiff, write_small_config

PT = "collisions.PbPb.data.pT"
ATLAS = "      - {name: atlas, file: atlas.csv, observable: d2N/deta/dpT, invariant: true, scale: 26.3}\nfit:"
RUNS = {
    "a.h5": ["small.yaml"],
    "b/a.h5": ["small.yaml", "--set", "solver.M=8", "--set", "collisions.PbPb.parameters.b=12"],
    "cut.h5": ["renamed.yaml", "--set", "collisions.lead.data.pT.pT=[0, 1]"],
    "scaled.h5": ["small.yaml", "--set", f"{PT}.scale=1.1"],
    "other.h5": ["small.yaml", "--set", "collisions.PbPb.sqrt_s=5020"],
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("overlays")
    (folder / "b").mkdir()
    shutil.copy(CONFIGS / "data" / "atlas_2760.csv", folder / "atlas.csv")
    config = write_small_config(folder).read_text().replace("fit:", ATLAS)
    (folder / "small.yaml").write_text(config)
    (folder / "renamed.yaml").write_text(config.replace("PbPb", "lead").replace("pion", "hadron"))
    for name, words in RUNS.items():
        Rapidiff(folder)("fit", *words, "-o", name, "--set=fit.starts=1", "--set=output.distributions=false")
    return folder


@pytest.fixture(autouse=True)
def inside(folder, monkeypatch):
    monkeypatch.chdir(folder)


def plot(*names):
    return Plot(*map(Path, names))


def stored(file, path):
    with h5py.File(file) as archive:
        collision, = archive["collisions"].values()
        return collision[path][()], collision[path].attrs.get("error")


def test_spectrum_has_the_data_once_and_each_model_with_its_ratio_and_residuals():
    figure = plot("a.h5", "b/a.h5")("PbPb-dN_deta-overlay")
    main, ratios, residuals = figure.axes
    assert legend(figure) == ["a.h5", "b/a.h5", "eta"] and overlaps(figure) == []
    eta, x = stored("a.h5", "spectra/eta")[0], centres(stored("a.h5", "data/eta/bins")[0])
    assert np.array_equal(error_bars(main)[:, 0], x)
    models = [stored(file, "spectra/dN_deta")[0] for file in ("a.h5", "b/a.h5")]
    for file, model in zip(("a.h5", "b/a.h5"), models):
        assert has_line(main, eta, model) and has_line(residuals, x, stored(file, "data/eta/residual")[0])
    shown = (main.get_xlim()[0] <= eta) & (eta <= main.get_xlim()[1])
    assert has_line(ratios, eta[shown], (models[1] / models[0])[shown])


def test_data_in_two_variables_get_every_residual_of_each_run():
    figure = plot("a.h5", "b/a.h5")("PbPb-data-atlas-slices-overlay")
    for file, marker in (("a.h5", "o"), ("b/a.h5", "s")):
        drawn = [y for _, y in marked(figure.axes[1], marker)]
        assert np.array_equal(drawn, stored(file, "data/atlas/residual")[0])


def test_parameters_stand_side_by_side_unless_all_fix_them_alike():
    figure = plot("a.h5", "b/a.h5")("PbPb-parameters-overlay")
    panels = {axes.get_ylabel(): axes for axes in figure.axes}
    assert len(panels) == 4 and "$cd$" not in panels and overlaps(figure) == []
    wanted = [(N - error, N + error) for N, error in (stored(f, "parameters/N") for f in ("a.h5", "b/a.h5"))]
    assert np.allclose(error_bars(panels["$N$"])[:, 1:], wanted)
    assert [y for _, y in marked(panels["$b$ (GeV)"], "_")] == [9, 12]


def test_other_names_and_cuts_share_their_figures_and_the_page_says_that_the_bins_differ():
    both = plot("cut.h5", "a.h5")
    assert len(both.charts) == len(plot("a.h5", "a.h5").charts)
    bins = [len(stored(file, "data/pT/value")[0]) for file in ("cut.h5", "a.h5")]
    assert len(error_bars(both("lead-d2N_deta_dpT-overlay").axes[0])) == bins[1] > bins[0]
    Rapidiff(".")("plot", "cut.h5", "a.h5", "b/a.h5", "cut", "--only", "parameters")
    Rapidiff(".")("plot", "a.h5", "b/a.h5", "same", "--only", "parameters")
    assert Path("cut/index.html").read_text().count("did not use the same bins") == 2
    assert "same bins" not in Path("same/index.html").read_text()


def test_a_last_operand_like_an_archive_is_a_folder_only_after_one_archive():
    assert "DIR" in Rapidiff(".")("plot", "a.h5", "cut.h5", "typo.h5", status=2).stderr
    assert "typo.h5" in Rapidiff(".")("plot", "a.h5", "typo.h5", "--list", status=2).stderr
    Rapidiff(".")("plot", "a.h5", "figures/a.h5", "--only", "starts")
    assert Path("figures/a.h5/index.html").exists()


def test_data_that_differ_under_one_name_are_told_apart():
    assert legend(plot("a.h5", "scaled.h5", "a.h5")("PbPb-d2N_deta_dpT-overlay")) == [
        "a.h5", "scaled.h5", "a.h5 #2", "pT", "pT of scaled.h5"]


def test_one_name_at_two_energies_is_two_collisions():
    both = plot("a.h5", "other.h5")
    assert legend(both("PbPb-dN_dy-overlay")) == ["a.h5"]
    assert legend(both("PbPb-dN_dy-overlay-2")) == ["other.h5"]
    assert "other.h5 does not have this collision." in both.texts


def test_command_draws_every_overlay(folder, tmp_path):
    Rapidiff(folder)("plot", "a.h5", "cut.h5", tmp_path)
    page = Page((tmp_path / "index.html").read_text())
    assert sorted(page.figures) == sorted(plot("a.h5", "cut.h5").charts)
    assert page.links == {path.name for path in tmp_path.iterdir()} - {"index.html"}


def test_archive_of_converge_is_refused(folder, tmp_path):
    rapidiff = Rapidiff(folder)
    rapidiff("converge", "small.yaml", "--from", "a.h5", "-o", "study.h5", "--set", "converge.M=[6]")
    run = rapidiff("plot", "a.h5", "study.h5", tmp_path, status=2)
    assert "study.h5: an archive of converge" in run.stderr
