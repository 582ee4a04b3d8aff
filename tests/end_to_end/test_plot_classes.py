"""The figures of centrality classes, properties, identified particles and moving frames."""

import html
import shutil

import h5py
import numpy as np
import pytest

from plot_support import (PION, QUICK, Gallery, centres, charts_of, has_line, legend, overlaps, read_archive,
                          table)
from rapidiff.plot import page, tables
from rapidiff.plot.fit import fit_of
from rapidiff.plot.systems import is_central_and_heavy, systems_of
from support import CONFIGS

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")

SHAPE = "T_hat: 0.62, b: 23.7, cd: 2.72"
CLASSES = {"0-5": 389.3, "5-10": 332.8, "80-90": 7.32}
ODD = "<b>$x^$"

LEAD = QUICK + PION + f"""
parameters: {{{SHAPE}}}
collisions:
  - name: Pb
    label: Pb-Pb
    sqrt_s: 5020
    A: 208
    classes: [{", ".join(CLASSES)}]
    properties: {{N_part: {list(CLASSES.values())}, b_mean: [2.3, 4.2, 14.5]}}
    parameters:
      N: {{min: 10, max: 40000, each: true}}
      D_dt: D0 * (N_part / 100)^0.3
      D0: {{min: 0.05, max: 20, label: "{ODD}"}}
    data:
      - {{name: alice, label: ALICE, file: {CONFIGS}/data/alice_5020_eta_classes.csv, observable: dN/deta,
         correlated: {{sys: 0.2}}, common: true}}
  - name: Au
    sqrt_s: 200
    A: 197
    properties: {{N_part: 361}}
    parameters: {{N: 5000, D_dt: 1, T_hat: 0.4, lambda: 0.2}}
  - {{name: O, sqrt_s: 200, A: 16, parameters: {{N: 300, D_dt: 1}}}}
fit: {{starts: 1}}
"""

PROTON = QUICK + PION + f"""
parameters: {{{SHAPE}, D_dt: 1}}
collisions:
  - name: pPb
    sqrt_s: 5020
    A: [1, 208]
    y_shift: 0.465
    parameters: {{N: 300, y_eq: -0.8, qg_N: 9, qg_D_dt: 1}}
    data:
      - {{name: turned, file: eta.csv, observable: dN/deta, mirror: true}}
      - {{name: hard, file: eta.csv, observable: dN/deta, mirror: true, pT: [0.5, 2]}}
      - {{name: cms, file: eta.csv, observable: dN/deta, y_shift: 0}}
  - {{name: PbPb, sqrt_s: 2760, A: 208, parameters: {{N: 17000}}}}
  - {{name: target, sqrt_s: 17.3, A: 208, y_shift: 2.91, parameters: {{N: 1500}}}}
  - {{name: net, sqrt_s: 200, A: 197, parameters: {{qg_N: 100, qg_D_dt: 0.4}}}}
"""
ETA = table("eta_lo,eta_hi,value,error", [(x, x + 1, 30 + 3 * x, 2) for x in range(-1, 4)])

IDENTIFIED = QUICK + f"""
model:
  species: [{{name: pion, mass: 0.1396, fraction: 0.8, label: π}},
            {{name: kaon, mass: 0.4937, fraction: 0.2, label: "{ODD}"}}]
collisions:
  - name: Pb
    sqrt_s: 2760
    A: 208
    classes: [0-5, 40-50]
    parameters: {{{SHAPE}, D_dt: 1, N: [17000, 16000]}}
    data:
      - &spectrum {{name: pi, file: {CONFIGS}/data/alice_2760_pi_plus.csv, species: [pion],
                   observable: d2N/dy/dpT, y: [-0.5, 0.5], invariant: true}}
      - {{<<: *spectrum, name: K, file: {CONFIGS}/data/alice_2760_K_plus.csv, species: [kaon]}}
"""


@pytest.fixture(scope="module")
def lead(tmp_path_factory):
    return Gallery(tmp_path_factory.mktemp("lead"), "fit", LEAD)


@pytest.fixture(scope="module")
def proton(tmp_path_factory):
    return Gallery(tmp_path_factory.mktemp("proton"), "solve", PROTON, {"eta.csv": ETA})


@pytest.fixture(scope="module")
def identified(tmp_path_factory):
    return Gallery(tmp_path_factory.mktemp("identified"), "solve", IDENTIFIED)


@pytest.fixture
def archive(lead):
    with h5py.File(lead.path) as file:
        yield file


@pytest.fixture
def classes(archive):
    return [archive[f"collisions/Pb_{name}"] for name in CLASSES]


def has_band(axes, x, y, error):
    corners = np.transpose([np.tile(x, 2), np.concatenate([y - error, y + error])])
    outlines = [path.vertices for each in axes.collections for path in each.get_paths()]
    assert np.all(error > 0)
    return any(np.isclose(corners[:, None], outline).all(axis=2).any(axis=1).all() for outline in outlines)


def test_classes_share_one_panel_and_each_has_a_row_of_residuals(lead, classes):
    figure = lead("Pb", "dN_deta")
    main, *rows = figure.axes
    for each, row in zip(classes, rows, strict=True):
        eta, model, error = (each["spectra"][name][:] for name in ("eta", "dN_deta", "dN_deta_error"))
        assert has_line(main, eta, model)
        assert has_band(main, eta[10:-10], model[10:-10], error[10:-10])
        data = each["data/alice"]
        assert has_line(main, centres(data["bins"]), data["value"][:])
        assert has_line(row, centres(data["bins"]), data["residual"][:])
        assert row.texts[0].get_text() == each.attrs["class"] + " %"
    assert legend(figure)[:3] == ["0-5 %", "5-10 %", "80-90 %"] and main.get_yscale() == "log"


def test_pT_spectra_that_would_overlap_are_scaled(lead, classes):
    figure = lead("Pb", "d2N_deta_dpT")
    for each, factor in zip(classes, (100, 10, 1)):
        assert has_line(figure.axes[0], each["spectra/pT"][:], factor * each["spectra/d2N_deta_dpT"][:])
    assert legend(figure) == ["0-5 % (×10²)", "5-10 % (×10)", "80-90 %"]


def test_only_the_first_class_gets_its_states(lead):
    assert {name[0] for name in lead.charts if name[-1] == "evolution"} == {"Pb_0-5", "Au", "O"}
    assert not any(name[0] in ("Pb_5-10", "Pb_80-90") for name in lead.charts)


def test_parameters_that_differ_are_drawn_against_each_property(lead, archive, classes):
    assert {name[1:] for name in lead.charts if name[0] == "against"} == {
        ("N_part", "T_hat"), *((x, y) for x in ("N_part", "b_mean") for y in ("midrapidity", "N", "D_dt"))}
    flat = lead("against", "N_part", "T_hat").axes[0].lines[0]
    assert list(flat.get_ydata()) == [0.62] * 3 and flat.get_marker() == "None"
    law = archive["systems/Pb/laws/D_dt"]
    for name, order in (("N_part", classes[::-1]), ("b_mean", classes)):
        axes, path = lead("against", name, "D_dt").axes[0], archive[f"systems/Pb/properties/{name}"][:]
        assert has_line(axes, [c.attrs[name] for c in order], [c["parameters/D_dt"][()] for c in order])
        bars = np.array(axes.containers[0].lines[2][0].get_segments())[:, :, 1]
        assert np.ptp(bars, axis=1) / 2 == pytest.approx([c["parameters/D_dt"].attrs["error"] for c in order])
        assert has_line(axes, path, law["value"][:])
        assert has_band(axes, path, law["value"][:], law["error"][:])
    figure = lead("against", "N_part", "D_dt")
    assert has_line(figure.axes[0], [361], [1]) and legend(figure) == ["Pb-Pb 5.02 TeV", "Au"]


def test_yield_per_participant_pair(lead, classes):
    axes, N_part = lead("against", "N_part", "midrapidity").axes[0], np.array(sorted(CLASSES.values()))
    model, error, measured = 2 / N_part * np.transpose([
        (each["midrapidity"][()], each["midrapidity"].attrs["error"],
         each["data/alice/value"][:][np.abs(centres(each["data/alice/bins"])) < 0.5].mean())
        for each in classes[::-1]])
    assert has_line(axes, N_part, model) and has_band(axes, N_part, model, error)
    assert has_line(axes, N_part, measured)


def test_limiting_fragmentation_per_participant_pair(lead, archive, classes):
    def is_drawn(collision, *name):
        eta, model = collision["spectra/eta"][20:], collision["spectra/dN_deta"][20:]
        return has_line(lead(*name).axes[0], eta - collision.attrs["y_b"],
                        2 * model / collision.attrs["N_part"])

    assert all(is_drawn(each, "Pb", "fragmentation") for each in classes)
    assert [is_drawn(each, "fragmentation", "per_pair") for each in classes] == [True, False, False]
    assert is_drawn(archive["collisions/Au"], "fragmentation", "per_pair")
    assert legend(lead("fragmentation"))[-1] == "O" and not is_drawn(classes[0], "fragmentation")


def test_each_nucleus_has_its_own_beam_rapidity(proton):
    projectile, target = proton("fragmentation").axes
    with h5py.File(proton.path) as archive:
        pPb = archive["collisions/pPb"]
        eta, model, y_b = pPb["spectra/eta"][:], pPb["spectra/dN_deta"][:], pPb.attrs["y_b"]
    ahead = eta > 0.465
    assert has_line(projectile, eta[ahead] - (y_b + 0.465), model[ahead])
    assert has_line(target, (-y_b + 0.465) - eta[~ahead], model[~ahead])
    assert has_line(target, np.arange(4) + 0.5 - y_b + 0.465, [30, 33, 36, 39])
    assert legend(proton("fragmentation")) == ["pPb", "PbPb", "target"]
    beams = proton("pPb", "dN_deta").axes[0].lines[-1]
    assert beams.get_xdata() == pytest.approx([-y_b + 0.465, y_b + 0.465])


def test_mirrored_data_are_turned_and_another_frame_has_its_own_curve(proton):
    with h5py.File(proton.path) as archive:
        sets = archive["collisions/pPb/data"]
        for name, figure, sign in (("turned", ("dN_deta",), -1), ("hard", ("data", "hard"), -1),
                                   ("cms", ("data", "cms"), 1)):
            main, strip = proton("pPb", *figure).axes
            x = sign * centres(sets[name]["bins"])
            assert has_line(main, x, sets[name]["value"][:]) and has_line(strip, x, sets[name]["residual"][:])
            assert np.interp(x, *main.lines[0].get_data()) == pytest.approx(sets[name]["model"][:], rel=0.03)
            assert ("lab" in strip.get_xlabel()) == (name != "cms")
    assert "turned (mirrored)" in legend(proton("pPb", "dN_deta"))
    caption = proton.charts["pPb", "dN_deta"].caption
    assert all(words in caption for words in ("A = 1)", "A = 208)", "0.465", "turned is reversed"))
    assert "nucleon-nucleon" in proton.charts["pPb", "gg", "evolution"].caption


def test_only_central_collisions_are_set_against_the_empirical_law(proton):
    middle = proton("collisions").axes[-1]
    assert [bars[0].get_xdata()[0] for bars in middle.containers] == [2760]


@pytest.mark.parametrize("attributes, stated, central", [
    ({}, "", True), ({}, "0-3 %", True), ({}, "20 - 30%", False), ({"class": "0-10"}, "", True),
    ({"class": "5-10", "N_part": 390}, "", False), ({"class": "top", "N_part": 361}, "", True),
    ({"N_part": 300}, "", False), ({"A": 63, "A_projectile": 63, "A_target": 63}, "0-5 %", False),
    ({"A_projectile": 2, "A_target": 197}, "0-5 %", False)])
def test_what_counts_as_central(proton, attributes, stated, central):
    archive = read_archive(proton.path)
    collision = archive["collisions/pPb"]
    collision.attributes |= {"A": 197, "A_projectile": 197, "A_target": 197, **attributes,
                             "properties": attributes.keys() & {"N_part"}}
    collision["data/cms"].attributes["centrality"] = stated
    assert is_central_and_heavy(collision) == central


def test_species_share_one_panel_under_their_labels(identified):
    with h5py.File(identified.path) as archive:
        for name in ("Pb_0-5", "Pb_40-50"):
            main, *rows = identified(name, "identified").axes
            for data, row in zip((archive[f"collisions/{name}/data/{each}"] for each in ("pi", "K")), rows):
                pT = centres(data["bins"][:, 2:])
                assert has_line(main, data["curve/pT"][:], data["curve/model"][:])
                assert has_line(main, pT, data["value"][:]) and has_line(row, pT, data["residual"][:])
    for name in ("identified", "dN_deta"):
        texts = identified("Pb_0-5", name).legends[0].get_texts()
        assert {("π", False), (ODD, False)} <= {text._preprocess_math(text.get_text()) for text in texts}
    assert identified.charts["Pb_40-50", "identified"].title.startswith("Pb 40-50 %, ")


def test_joint_fit_names_its_parameters_and_shows_the_common_pulls(lead, archive):
    read = read_archive(lead.path)
    named = {name: each.label() for name, each in fit_of(read, read["joint"]).parameters.items()}
    assert named["Pb_5-10.N"] == "$N$ Pb-Pb 5.02 TeV 5-10 %"
    assert named["Pb.D0"] == ODD.replace("$", r"\$") + " Pb-Pb 5.02 TeV"
    assert has_line(lead("joint", "pulls").axes[0], archive["joint/pulls"][:], [0])
    assert lead("joint", "pulls").axes[0].get_yticklabels()[0].get_text() == "Pb-Pb 5.02 TeV, ALICE: sys"
    assert ("Pb", "pulls") not in lead.charts


def test_page_gives_shared_values_once_and_the_others_by_class(lead, proton, classes):
    def cell(node):
        return tables.with_error(node[()], node.attrs["error"])

    read = read_archive(lead.path)
    overview = {row[0]: row[1:] for row in tables.parameters(read).rows}
    assert overview[f"{ODD} [D0]"] == [cell(classes[0]["parameters/D0"]) + " (one for the classes)", "", ""]
    assert overview["D_dt"] == ["by class (= D0 * (N_part / 100)^0.3)", "1 (fixed)", "1 (fixed)"]
    by_class, chi2 = tables.classes(read, systems_of(read)[0])
    columns = dict(zip(by_class.header, zip(*by_class.rows)))
    assert list(columns["D_dt"]) == [cell(each["parameters/D_dt"]) for each in classes]
    assert not any("[D0]" in heading for heading in columns)
    assert chi2.rows[1][1].startswith(f"{classes[1]['data/alice'].attrs['chi2']:.2f} / ")
    text = page.index_page(read, [], [])
    assert html.escape(ODD) in text and ODD not in text
    text = page.index_page(read_archive(proton.path), [], [])
    assert "projectile A = 1, target A = 208, y_shift = 0.465" in text


def test_page_has_the_rapidity_loss(tmp_path):
    gallery = Gallery(tmp_path, "solve", QUICK + """
model: {species: [{name: proton, mass: 0.938}]}
collisions: [{name: Au, sqrt_s: 200, A: 197, parameters: {qg_N: 100, qg_D_dt: 0.4, qg_T: 0.156}}]
""")
    read = read_archive(gallery.path)
    rows = dict(tables.parameters(read).rows)
    assert float(rows["mean rapidity loss"]) == pytest.approx(read["collisions/Au/rapidity_loss"].data, 1e-5)


def test_many_classes_get_a_colour_bar_and_a_map_of_residuals(tmp_path):
    count = 14
    gallery = Gallery(tmp_path, "solve", QUICK + PION + f"""
collisions:
  - name: Pb
    sqrt_s: 200
    A: 197
    classes: [{", ".join(f"{k}-{k + 1}" for k in range(count))}]
    parameters: {{{SHAPE}, D_dt: 1, N: {[500 - 30 * k for k in range(count)]}}}
    data: [{{name: eta, file: {["eta.csv"] * count}, observable: dN/deta}}]
""", {"eta.csv": ETA})
    figure = gallery("Pb", "dN_deta")
    main, bar, cells, _ = figure.axes
    with h5py.File(gallery.path) as archive:
        classes = [archive[f"collisions/Pb_{k}-{k + 1}"] for k in range(count)]
        assert all(has_line(main, each["spectra/eta"][:], each["spectra/dN_deta"][:]) for each in classes)
        assert np.array_equal(cells.collections[0].get_array().reshape(count, -1),
                              [each["data/eta/residual"][:] for each in classes])
    assert bar.get_yticklabels()[-1].get_text() == "13-14 %" and overlaps(figure) == []


def test_an_edited_copy_keeps_its_classes(lead, tmp_path):
    path = tmp_path / "edited.h5"
    shutil.copy(lead.path, path)
    with h5py.File(path, "r+") as archive:
        del archive["rapidiff_checksums"], archive.attrs["rapidiff_checksums"]
        archive.attrs["format_version"] = 1
    assert [chart.name for chart in charts_of(read_archive(path))] == list(lead.charts)


def test_no_labels_overlap(lead, proton, identified):
    figures = {name: lead(*name) for name in lead.charts if name[0] not in ("Pb_0-5", "Au", "O")}
    figures |= {("p", *name): proton(*name) for name in (("collisions",), ("fragmentation",))}
    figures |= {name: identified(*name) for name in (("Pb", "data", "K"), ("Pb_0-5", "identified"))}
    assert {name: found for name, figure in figures.items() if (found := overlaps(figure))} == {}
