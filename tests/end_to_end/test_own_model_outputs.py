"""The summary, figures, page and exports of models that are not the paper's."""

import h5py
import numpy as np
import pytest

from plot_support import Gallery, has_line, legend, overlaps
from rapidiff.plot import page
from rapidiff.plot.archive import read_archive
from rapidiff.plot.fit import fit_of
from support import CONFIGS, Rapidiff, csv_rows, unpack_sample

ANALYTIC = f"""\
model:
  species: [{{name: charged, mass: 0.14, fraction: 1}}]
  initial: gaussian
  asymptotic: {{rapidity: gaussian, transverse: fixed}}
  diffusivity: "1"
  sources: [{{name: forward}}, {{name: backward}}]
collisions:
  - name: Pb
    sqrt_s: 2760
    A: 208
    parameters:
      N: 11000
      D_dt: 7
      sigma_eq: {{min: 2, max: 4, start: 3}}
      pT0: 0.232
      forward_N: {{min: 0, max: 10000, start: 3000}}
      backward_N: forward_N
      forward_y0: y_b
      backward_y0: -y_b
      _x: {{min: 1, max: 30, start: 6}}
      forward_D_dt: _x^1
      backward_D_dt: "2 *\\n  _x / 2"
    data: [{{name: alice, file: {CONFIGS}/data/alice_2760_eta.csv, observable: dN/deta, eta: [0, 6]}}]
fit: {{starts: 1}}
"""

UNEVEN = """\
model:
  species: [{name: pion, mass: 0.14, fraction: 1}]
  diffusivity: "a_b_c * tanh(y / n)^2"
  sources:
    - {name: pion, initial: gaussian, diffusivity: "1"}
    - {name: cold, asymptotic: {transverse: fixed}, diffusivity: "1"}
parameters: {N: 15000, D_dt: 1, a_b_c: 1, n: 2, T_hat: 0.45, b: 10, cd: 1, qg_N: 3000, qg_D_dt: 1, y_eq: 0.5,
             pion_N: 500, pion_sigma0: 0.05, cold_N: 300, pT0: 0.3}
collisions: [{name: Pb, sqrt_s: 2760, A: 208}]
converge: {M: [6, 10], tolerances: [0.01]}
"""
UNEVEN_SOURCES = ["central source", "forward source", "backward source", "source ‘pion’", "source ‘cold’"]


@pytest.fixture(scope="module")
def analytic(tmp_path_factory):
    return Gallery(tmp_path_factory.mktemp("analytic"), "fit", ANALYTIC)


@pytest.fixture(scope="module")
def uneven(tmp_path_factory):
    return Gallery(tmp_path_factory.mktemp("uneven"), "solve", UNEVEN)


def exported(gallery):
    Rapidiff(gallery.path.parent)("export", "job.h5", "tables")
    return {file.name: file.read_text() for file in (gallery.path.parent / "tables").iterdir()}


def labels_of(archive):
    fit = fit_of(archive, archive.find("joint") or archive.members("collisions")[0])
    return {name: parameter.label() for name, parameter in fit.parameters.items()}


def test_summary_and_page_name_the_model_and_show_formulas(analytic, uneven):
    summary = Rapidiff(analytic.path.parent)("show", "job.h5").stdout
    html = page.index_page(read_archive(analytic.path), [], [])
    for text in (summary, html):
        assert "initial state gaussian, diffusivity constant" in text
        assert "further sources forward, backward" in text
    assert "tied: forward_N\n" in summary and "tied: 2 * _x / 2\n" in summary
    assert "(= -y_b)" in html and "<td>_x</td>" in html
    assert ("cold (asymptotic state plateau * fixed, diffusivity constant)"
            in Rapidiff(uneven.path.parent)("show", "job.h5").stdout)


def test_the_papers_model_gets_no_description(rapidiff, small_config, tmp_path):
    rapidiff("solve", small_config, "-o", "job.h5")
    with h5py.File(tmp_path / "job.h5") as archive:
        assert not {"ingredients", "further_sources"} & set(archive["collisions/PbPb"].attrs)


def test_every_figure_is_drawn_without_overlaps(analytic, uneven):
    for gallery in (analytic, uneven):
        assert {name: found for name in gallery.charts if (found := overlaps(gallery(*name)))} == {}
    assert ("Pb", "pion", "cold", "initial") in uneven.charts
    assert ("Pb", "pion", "cold", "joint") not in uneven.charts


def test_each_source_has_its_curve_and_key(uneven):
    figure = uneven("Pb", "dN_dy")
    assert legend(figure)[1:6] == UNEVEN_SOURCES
    with h5py.File(uneven.path) as archive:
        spectra = archive["collisions/Pb/spectra"]
        assert len(spectra["sources"]) == 5
        for share in spectra["sources"].values():
            assert has_line(figure.axes[0], spectra["y"][()], share["dN_dy"][()])
    captions = " ".join(chart.caption for chart in uneven.charts.values())
    assert "mirror" not in captions and "alpha" not in captions


def test_a_point_or_narrow_source_does_not_flatten_its_figure(analytic, uneven):
    for gallery, path in ((analytic, "charged/backward"), (uneven, "pion/pion")):
        axes = gallery("Pb", path.partition("/")[2], "evolution").axes[0]
        with h5py.File(gallery.path) as archive:
            peak = archive[f"collisions/Pb/species/{path}/f_final"][()].max()
        assert peak < axes.get_ylim()[1] < 2 * peak
    figure = analytic("Pb", "backward", "evolution")
    assert legend(figure)[0] == "$t$ = 0, a point"
    assert np.allclose(figure.axes[0].lines[0].get_xdata(), -7.9867, atol=1e-3)


def test_convergence_tells_the_sources_apart(tmp_path):
    gallery = Gallery(tmp_path, "converge", UNEVEN)
    figure = gallery("Pb", "pion", "convergence")
    assert legend(figure)[:5] == UNEVEN_SOURCES
    assert len({(line.get_linestyle(), line.get_fillstyle(), line.get_markerfacecolor())
                for line in figure.axes[1].lines}) == 5
    caption = gallery.charts["Pb", "pion", "convergence"].caption
    assert "D has a zero for the central source" in caption and caption.count("zero") == 1


def test_symbols_come_from_the_archive(analytic):
    archive = read_archive(analytic.path)
    assert labels_of(archive) == {"sigma_eq": r"$\sigma_\mathrm{eq}$", "forward_N": "$N$ forward", "_x": "_x"}
    attributes = archive["collisions/Pb/parameters/sigma_eq"].attributes
    for symbol, label in ((r"\xi_1", r"$\xi_1$"), (r"\input{x}", "sigma_eq"), ("a$b", "sigma_eq")):
        attributes["symbol"] = symbol
        assert labels_of(archive)["sigma_eq"] == label


@pytest.mark.parametrize("version", [1, 2])
def test_archives_without_symbols_keep_their_labels(rapidiff, tmp_path, version):
    unpack_sample(version, tmp_path / "old.h5")
    labels = labels_of(read_archive(tmp_path / "old.h5")).values()
    assert labels and all(label.startswith("$") for label in labels)
    rapidiff("export", "old.h5", "tables")
    assert r"$T_{qg}$ ($\mathrm{GeV}$)" in (tmp_path / "tables" / "parameters.tex").read_text()


def test_an_archives_text_does_not_become_latex(rapidiff, tmp_path):
    unpack_sample(1, tmp_path / "old.h5")  # it has no checksums
    with h5py.File(tmp_path / "old.h5", "r+") as archive:
        for name, attribute in (("qg_N", "symbol"), ("qg_D_dt", "source"), ("qg_T", "formula")):
            archive[f"collisions/fitted/parameters/{name}"].attrs[attribute] = r"\input{x}"
    rapidiff("export", "old.h5", "tables")
    latex = (tmp_path / "tables" / "parameters.tex").read_text()
    assert r"$T_{qg}$" in latex and r"\input" not in latex


def test_parameter_tables_have_symbols_sources_and_formulas(analytic):
    files = exported(analytic)
    cells = dict(line[:-3].split(" & ") for line in files["parameters.tex"].splitlines() if " & " in line)
    assert {r"$\sigma_\mathrm{eq}$", r"$p_{T0}$ ($\mathrm{GeV}$)", "$N$, forward", r"\_x"} <= set(cells)
    assert cells[r"$D_\parallel\Delta t$, forward"].endswith(r"(\texttt{= \_x\textasciicircum{}1})")
    rows = {row["parameter"]: row for row in csv_rows(analytic.path.parent / "tables/parameters.csv")}
    formulas = [rows[name]["formula"] for name in ("N", "backward_N", "backward_y0")]
    assert formulas == ["", "forward_N", "'-y_b"]
    assert [rows[name]["unit"] for name in ("N", "pT0", "_x")] == ["1", "GeV", ""]


def test_each_source_is_exported(uneven):
    files = exported(uneven)
    shares = [name for name in files["Pb_dN_dy.csv"].partition("\n")[0].split(",") if "share" in name]
    assert sorted(shares) == [f"share_{name}" for name in ("cold", "gg", "gq", "pion", "qg", "source_pion")]
    assert {f"Pb_pion_{name}_f.csv" for name in ("gg", "qg", "gq", "pion", "cold")} <= set(files)
    assert files["Pb_pion_cold_f_h.csv"].startswith("h,f_h_initial\n")
    assert files["Pb_pion_cold_f_joint.csv"].startswith("h,y,f_joint_initial\n")
