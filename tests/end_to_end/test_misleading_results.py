"""Results that would be taken for more than they are: each is mended, marked or warned of."""

import h5py
import pytest
import yaml

from plot_support import read_archive
from rapidiff.plot import tables
from support import CONFIGS, csv_rows, differences, sets

TRUTH = {"N": 16000, "D_dt": 1.3, "T_hat": 0.45, "b": 9, "cd": 0.3}
PARAMETERS = "collisions.Pb.parameters"
NUCLEUS = "ignores the nucleus"


def write(path, config):
    path.write_text(yaml.safe_dump(config))
    return path


def on_the_page(path):
    """The cells of the first collision in the page's table of parameters."""
    return {row[0]: row[1] for row in tables.parameters(read_archive(path)).rows}


@pytest.fixture
def exact(rapidiff, tmp_path):
    """A fit of N and D_dt to the model's own dN/deta at TRUTH, with errors of 0.5 %."""
    def write_table(values):
        lines = [f"{k / 2},{k / 2 + 0.5},{value},{value / 200}" for k, value in enumerate(values)]
        (tmp_path / "own.csv").write_text("\n".join(["eta_lo,eta_hi,value,error", *lines, ""]))

    collision = {"name": "Pb", "sqrt_s": 2760, "A": 208, "parameters": dict(TRUTH),
                 "data": [{"name": "own", "file": "own.csv", "observable": "dN/deta"}]}
    config = {"solver": {"tolerance": 1e-6}, "collisions": [collision], "fit": {"starts": 4}}
    write_table([1000] * 10)
    rapidiff("solve", write(tmp_path / "exact.yaml", config), "-o", "truth.h5")
    with h5py.File(tmp_path / "truth.h5") as archive:
        write_table(archive["collisions/Pb/data/own/model"][:])
    collision["parameters"] |= {"N": {"min": 10000, "max": 30000}, "D_dt": {"min": 0.05, "max": 5}}
    return write(tmp_path / "exact.yaml", config)


@pytest.mark.parametrize("overrides", [
    [f"{PARAMETERS}.D_dt={{min: 0, max: 1e5}}"],
    [f"{PARAMETERS}.D_dt={{min: 1e-3, max: 1e8}}"],
    [f"{PARAMETERS}.D_dt={{min: 0, max: 1e12}}", f"{PARAMETERS}.N={{min: 0, max: 1e9}}"],
    [f"{PARAMETERS}.D_dt={{scale: sqrt_s, slope: {{min: 0, max: 5}}}}"],
    [f"{PARAMETERS}.D_dt={{min: 0, max: 1e5}}", "fit.method=nelder-mead"],
])
def test_a_minimum_decades_below_the_top_of_its_range_is_found(rapidiff, exact, tmp_path, overrides):
    rapidiff("fit", exact, "-o", "narrow.h5")
    rapidiff("fit", exact, "-o", "wide.h5", *sets("fit.starts=24", *overrides))
    with h5py.File(tmp_path / "narrow.h5") as narrow, h5py.File(tmp_path / "wide.h5") as wide:
        found, expected = (archive["collisions/Pb/parameters/D_dt"] for archive in (wide, narrow))
        assert found[()] == pytest.approx(TRUTH["D_dt"], rel=1e-3)
        assert found.attrs["error"] == pytest.approx(expected.attrs["error"], rel=1e-2)


@pytest.mark.parametrize("joint", ["false", "true"])
def test_an_ignored_parameter_is_neither_counted_nor_printed(rapidiff, exact, tmp_path, joint):
    ignored = sets(f"{PARAMETERS}.hagedorn_n={{min: -12, max: -5}}", f"{PARAMETERS}.qg_T=0.2345",
                   f"{PARAMETERS}.width={{min: 1, max: 9, prior: {{mean: 4, sigma: 1}}}}",
                   f"fit.joint={joint}")
    warning = "Pb: width, hagedorn_n, qg_T have no effect"
    assert warning in rapidiff("check", exact, *ignored).stderr
    assert warning in rapidiff("fit", exact, "-o", "out.h5", *ignored).stderr
    with h5py.File(tmp_path / "out.h5") as archive:
        fit = archive["joint" if joint == "true" else "collisions/Pb"].attrs
        assert (fit["free"], fit["ndf"], archive["collisions/Pb"].attrs["ndf"]) == (2, 8, 8)
        assert fit["aic"] == pytest.approx(fit["chi2"] + 4)
    rapidiff("export", "out.h5", "tables")
    latex = (tmp_path / "tables/parameters.tex").read_text()
    assert "$n$ & not determined" in latex and "& not used" in latex and "0.2345" not in latex
    notes = {row["parameter"]: row["note"] for row in csv_rows(tmp_path / "tables/parameters.csv")}
    assert (notes["N"], notes["hagedorn_n"], notes["qg_T"]) == ("", "not determined", "not used")
    page = on_the_page(tmp_path / "out.h5")
    assert (page["hagedorn_n"], page["qg_T (GeV)"]) == ("not determined", "not used")


def test_what_the_state_ignores_is_named_and_what_a_tie_reads_is_not(rapidiff, exact):
    assert "Pb: b, cd have no effect" in rapidiff("check", exact, *sets("model.asymptotic=hagedorn")).stderr
    config = yaml.safe_load(exact.read_text())
    config["collisions"][0]["parameters"]["qg_D_dt"] = 1
    config["collisions"].append({"name": "Au", "sqrt_s": 200, "A": 197,
                                 "parameters": {"qg_N": 100, "qg_T": 0.2, "qg_D_dt": {"from": "Pb"}}})
    assert "warning" not in rapidiff("check", write(exact, config)).stderr


@pytest.mark.parametrize("overrides, key", [
    (["solver={method: elements, M: 25}"], "M"),
    (["solver={method: polynomial, tolerance: 1e-5}"], "tolerance"),
    (["uncertainty.chains=8"], "chains"),
    (["model.valence.1.a=0.7"], "valence"),
    (["collisions.Pb.data.own.group=alice"], "group"),
    (["collisions.Pb.data.own.additive=true"], "additive"),
])
def test_a_setting_without_effect_is_named(rapidiff, exact, overrides, key):
    assert f"'{key}' has no effect" in rapidiff("check", exact, *sets(*overrides)).stderr


def test_the_defaults_in_an_archive_are_not_the_users_settings(rapidiff, exact):
    assert "warning" not in rapidiff("fit", exact, "-o", "out.h5").stderr
    assert "warning" not in rapidiff("check", "out.h5").stderr
    assert "warning" not in rapidiff("solve", exact, "--from", "out.h5", "-o", "again.h5").stderr
    assert "'M' has no effect" in rapidiff("check", "out.h5", *sets("solver.M=40")).stderr


@pytest.mark.parametrize("A, N, warns", [
    (16, {"from": "Pb", "scale": "y_b^3"}, True),
    (16, {"from": "Pb"}, True),
    (16, {"from": "Pb", "scale": "A"}, False),
    (197, {"from": "Pb", "scale": "y_b^3"}, False),
])
def test_a_tie_to_another_nucleus(rapidiff, exact, A, N, warns):
    config = yaml.safe_load(exact.read_text())
    config["collisions"].append({"name": "new", "sqrt_s": 5360, "A": A, "parameters": TRUTH | {"N": N}})
    assert (NUCLEUS in rapidiff("check", write(exact, config)).stderr) == warns
    rapidiff("fit", exact, "-o", "out.h5")
    assert ("carries N from A = 208 (Pb) to A = 16" in rapidiff("show", "out.h5").stderr) == warns


@pytest.mark.parametrize("N", ["{scale: y_b^3, slope: {min: 9, max: 60}}", "{scale: y_b^3, slope: 31}", 9000])
def test_a_law_or_a_fitted_value_taken_to_another_nucleus(rapidiff, exact, tmp_path, N):
    laws = f"parameters={{y_s: y_b, N: {N}}}"
    rapidiff("fit", exact, "-o", "out.h5", *sets(f"{PARAMETERS}.N=null", laws))
    for A, warns in ((16, True), (197, False)):
        own = {name: value for name, value in TRUTH.items() if name != "N"}
        new = write(tmp_path / "new.yaml",
                    {"collisions": [{"name": "new", "sqrt_s": 5360, "A": A, "parameters": own}]})
        run = rapidiff("solve", new, "--from", "out.h5", "-o", "new.h5", "--force")
        assert ("carries N from A = 208" in run.stderr) == warns
    run = rapidiff("solve", "out.h5", "-o", "oxygen.h5", *sets("collisions.Pb.A=16"))
    assert "carries N, D_dt, T_hat, b, cd from A = 208" in run.stderr
    own = sets("collisions.Pb.A=16", "parameters.N=900")
    assert "carries D_dt," in rapidiff("solve", "out.h5", "-o", "own.h5", *own).stderr


def test_the_summary_names_the_model_and_a_hopeless_fit(rapidiff, exact):
    run = rapidiff("fit", exact, "-o", "out.h5", *sets("solver={method: polynomial, M: 30}",
                                                       "collisions.Pb.data.own.scale=3"))
    assert "A = 208, asymptotic state gfps, solver polynomial, M = 30" in run.stdout
    assert "far too large" in run.stderr


def test_set_reaches_the_default_species(rapidiff, exact, tmp_path):
    rapidiff("solve", exact, "-o", "set.h5",
             *sets("model.species.kaon=null", "model.species.pion.fraction=0.96"))
    species = "[{name: pion, mass: 0.1396, fraction: 0.96}, {name: proton, mass: 0.9383, fraction: 0.04}]"
    rapidiff("solve", exact, "-o", "spelt.h5", *sets(f"model.species={species}"))
    assert differences(tmp_path / "set.h5", tmp_path / "spelt.h5") == []
    for key, message in (("poin.mass", "did you mean 'pion'"), ("pion.mass", "--set model.species.pion")):
        assert message in rapidiff("check", exact, *sets(f"model.species.{key}=-1"), status=2).stderr


def test_check_refuses_a_degree_too_high_for_a_transverse_diffusivity_on_a_law(rapidiff, exact):
    run = rapidiff("check", exact, *sets("solver={method: polynomial, M: 60}",
                                         "parameters.Dperp_dt={scale: y_b, slope: 1}"), status=2)
    assert "solver.M has 60" in run.stderr


def test_each_species_has_its_real_number_of_particles(rapidiff, exact, tmp_path):
    rapidiff("fit", exact, "-o", "out.h5",
             *sets(f"{PARAMETERS}.N@proton=20000", f"{PARAMETERS}.qg_N=100", f"{PARAMETERS}.qg_D_dt=1"))
    rapidiff("export", "out.h5", "tables")
    N = next(row for row in csv_rows(tmp_path / "tables/parameters.csv") if row["parameter"] == "N")
    found = {row["species"]: (float(row["particles"]), float(row["error"]))
             for row in csv_rows(tmp_path / "tables/particles.csv")}
    assert found["proton"] == pytest.approx((0.04 * 20100, 0))
    assert found["kaon"] == pytest.approx((0.13 * (float(N["value"]) + 100), 0.13 * float(N["error"])))
    assert "particles, proton & $804$" in (tmp_path / "tables/parameters.tex").read_text()
    assert on_the_page(tmp_path / "out.h5")["particles, proton"] == "804"
    legend = {row["column"]: row["meaning"] for row in csv_rows(tmp_path / "tables/columns.csv")
              if row["file"] == "Pb_dN_dy.csv"}
    assert list(legend) == list(csv_rows(tmp_path / "tables/Pb_dN_dy.csv")[0])
    assert "yield" in legend["share_kaon"]


@pytest.mark.parametrize("shared", [False, True])
def test_a_second_minimum_and_shared_parameters_are_marked(rapidiff, tmp_path, shared):
    overrides = ["collisions.PbPb5360=null", "collisions.PbPb5020=null"]
    if shared:
        overrides += ["collisions.PbPb2760.parameters.b=null", "parameters.b={min: 2, max: 60}"]
    rapidiff("fit", CONFIGS / "paper.yaml", "-o", "out.h5", *sets(*overrides))
    rapidiff("export", "out.h5", "tables")
    latex = (tmp_path / "tables/parameters.tex").read_text()
    assert "$6.46$" in next(line for line in latex.splitlines() if "second minimum" in line)
    assert latex.count("shared") == shared
    found = {row["parameter"]: row for row in csv_rows(tmp_path / "tables/parameters.csv")}
    assert (found["b"]["shared"], found["cd"]["shared"]) == (str(int(shared)), "0")
    second = [float(found[name]["second_minimum"]) for name in ("b", "cd")]
    assert second == pytest.approx([17.3, 3.0], rel=3e-3)
    distances = [row["second_minimum_delta_chi2"] for row in csv_rows(tmp_path / "tables/chi2.csv")]
    assert [float(each) for each in distances if each] == pytest.approx([6.46], abs=0.005)
    page = on_the_page(tmp_path / "out.h5")
    assert (page["Δχ² of a second minimum"], "shared" in page["b (GeV)"]) == ("6.46", shared)
    assert "SecondMinimumDeltaChi2: 6.46" in (tmp_path / "tables/results.yoda").read_text()


def test_particles_that_the_data_do_not_fix_are_not_printed(rapidiff, exact, tmp_path):
    run = rapidiff("fit", exact, "-o", "out.h5", *sets(f"{PARAMETERS}.N@proton={{min: 1e3, max: 1e5}}",
                                                       "collisions.Pb.data.own.species=[pion, kaon]"))
    assert "particles, proton: not determined" in run.stdout
    rapidiff("export", "out.h5", "tables")
    assert [row["note"] for row in csv_rows(tmp_path / "tables/particles.csv")] == ["", "", "not determined"]
    assert on_the_page(tmp_path / "out.h5")["particles, proton"] == "not determined"
