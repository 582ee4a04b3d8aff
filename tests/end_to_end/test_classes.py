"""Centrality classes, against the same collisions written out and against closed forms.

The model is a Gaussian that does not move, so that each yield is N times a known number.
"""

import math

import h5py
import numpy as np
import pytest
import yaml

from support import csv_rows, differences

CLASSES = ["0-5", "5-20", "20-60", "60-80"]
N_PART = np.array([380.0, 280.0, 100.0, 20.0])
EDGES = np.arange(0.0, 4.0)
SHAPE = np.diff([math.erf(y / 2 / math.sqrt(2)) / 2 for y in EDGES])
TRUTH = np.outer(20 * N_PART ** 1.1, SHAPE)
VALUE = TRUTH * (1.03 + 0.02 * np.random.default_rng(1).standard_normal(TRUTH.shape))
STAT, SYS = 0.02 * TRUTH, 0.04 * TRUTH * [1, 1.5, 2]

MODEL = {"species": [{"name": "pion", "mass": 0.1396}], "initial": "gaussian",
         "asymptotic": {"rapidity": "gaussian", "transverse": "fixed"}}
STILL = {"sigma0": 2, "sigma_eq": 2, "pT0": 0.5, "D_dt": 1}
LAW = {"N": "n0 * N_part^q", "n0": {"min": 1, "max": 100}, "q": {"min": 0.5, "max": 2}}
EACH = {"N": {"min": 10, "max": 1e5, "each": True}}


def block(k):
    rows = "".join(f"{lo},{lo + 1},{v!r},{a!r},{b!r}\n"
                   for lo, v, a, b in zip(EDGES, VALUE[k].tolist(), STAT[k].tolist(), SYS[k].tolist()))
    return f"# centrality: {CLASSES[k]} %\ny_lo,y_hi,value,stat,sys\n{rows}"


def entry(parameters, **data):
    return {"name": "X", "sqrt_s": 200, "A": 197, "classes": CLASSES,
            "properties": {"N_part": N_PART.tolist()},
            "parameters": parameters, "data": [{"name": "s", "file": "all.csv", "observable": "dN/dy",
                                                **data}]}


@pytest.fixture
def write(tmp_path):
    """Writes a config of the given collisions, beside the tables, and returns its name."""
    (tmp_path / "all.csv").write_text("\n".join(block(k) for k in range(4)))
    for k in range(4):
        (tmp_path / f"{k}.csv").write_text(block(k))

    def write_config(*collisions, name="c.yaml", parameters=None, **keys):
        config = {"model": MODEL, "parameters": {**STILL, **(parameters or {})},
                  "collisions": list(collisions),
                  "fit": {"starts": 3}, "output": {"points": 5}, **keys}
        (tmp_path / name).write_text(yaml.safe_dump(config, sort_keys=False, allow_unicode=True))
        return name
    return write_config


def of_classes(archive, path, attribute=None):
    items = [archive[f"collisions/X_{name}/{path}"] for name in CLASSES]
    return np.array([item.attrs[attribute] if attribute else item[()] for item in items])


def test_classes_are_the_same_collisions_written_out(rapidiff, write, tmp_path):
    shared = {"sigma0": {"min": 1, "max": 3}, "sigma_eq": "2 * (N_part / 100)^w", "w": {"min": -1, "max": 1}}
    assert rapidiff("fit", write(entry({**EACH, **shared}), parameters={"sigma0": 1, "sigma_eq": 1}), "-o",
                    "a.h5")
    one_by_one = [{"name": f"X_{name}", "sqrt_s": 200, "A": 197, "properties": {"N_part": float(N_PART[k])},
                   "parameters": {"N": {"min": 10, "max": 1e5}},
                   "data": [{"name": "s", "file": f"{k}.csv", "observable": "dN/dy"}]}
                  for k, name in enumerate(CLASSES)]
    rapidiff("fit", write(*one_by_one, parameters=shared), "-o", "b.h5")
    with h5py.File(tmp_path / "a.h5") as short, h5py.File(tmp_path / "b.h5") as long:
        for name in "chi2", "ndf":
            assert short["joint"].attrs[name] == long["joint"].attrs[name]
        assert short["joint"].attrs["ndf"] == 12 - 6
        assert np.array_equal(of_classes(short, "data/s/model"), of_classes(long, "data/s/model"))
        assert np.array_equal(of_classes(short, "data/s/value"), VALUE)
        assert list(short["joint/minima"].attrs["names"])[:3] == ["X_0-5.N", "X.sigma0", "X.w"]
        attributes = short["collisions/X_20-60"].attrs
        assert (attributes["system"], attributes["class"], attributes["N_part"]) == ("X", "20-60", 100)


def test_classes_that_share_nothing_are_fitted_apart(rapidiff, write, tmp_path):
    rapidiff("fit", write(entry(EACH), uncertainty={"profile": ["X.N"]}), "-o", "a.h5")
    weight = 1 / (STAT ** 2 + SYS ** 2)
    with h5py.File(tmp_path / "a.h5") as archive:
        assert "joint" not in archive
        best = (weight * VALUE * SHAPE).sum(1) / (weight * SHAPE ** 2).sum(1)
        np.testing.assert_allclose(of_classes(archive, "parameters/N"), best, rtol=1e-6)
        np.testing.assert_allclose(of_classes(archive, "profiles/N", "best"), best, rtol=1e-6)


def test_lists_give_each_class_its_own(rapidiff, write, tmp_path):
    config = write(entry({"N": [5, "2 * N_part", {"from": "X_0-5"}, {"min": 1, "max": 9, "start": 7}]},
                         file=["0.csv", None, "2.csv", "all.csv"], scale=[1, 1, 2, 3],
                         fit=[True] * 3 + [False]))
    rapidiff("solve", config, "-o", "a.h5", "--set", "collisions.X.properties.N_part.2=4")
    with h5py.File(tmp_path / "a.h5") as archive:
        assert list(of_classes(archive, "parameters/N")) == [5, 8, 5, 7]
        assert "data" not in archive["collisions/X_5-20"]
        assert np.array_equal(archive["collisions/X_20-60/data/s/value"], 2 * VALUE[2])
        assert np.array_equal(archive["collisions/X_60-80/data/s/value"], 3 * VALUE[3])
        assert archive["collisions/X_60-80/data/s"].attrs["fit"] == 0
    rapidiff("solve", "a.h5", "-o", "again.h5")
    assert differences(tmp_path / "a.h5", tmp_path / "again.h5") == []


def test_a_common_error_gives_the_generalised_least_squares_of_its_covariance(rapidiff, write, tmp_path):
    config = write(entry(EACH, correlated=["sys"], common=True, additive=True))
    rapidiff("fit", config, "-o", "a.h5")
    inverse = np.linalg.inv(np.diag(STAT.ravel() ** 2) + np.outer(SYS, SYS))
    design = np.kron(np.eye(4), SHAPE[:, None])
    covariance = np.linalg.inv(design.T @ inverse @ design)
    best = covariance @ design.T @ inverse @ VALUE.ravel()
    rest = VALUE.ravel() - design @ best
    with h5py.File(tmp_path / "a.h5") as archive:
        assert archive["joint"].attrs["chi2"] == pytest.approx(rest @ inverse @ rest, rel=1e-5)
        np.testing.assert_allclose(of_classes(archive, "parameters/N"), best, rtol=1e-5)
        np.testing.assert_allclose(archive["joint/covariance"], covariance, rtol=1e-3)
    rapidiff("fit", config, "-o", "b.h5", ranks=3, threads=2)
    assert differences(tmp_path / "a.h5", tmp_path / "b.h5") == []


def test_the_common_errors_of_two_systems_are_one_only_in_a_group(rapidiff, write, tmp_path):
    for keys, pulls in ({}, 2), ({"group": "g"}, 1):
        first = entry(EACH, normalisation=0.05, common=True, **keys)
        rapidiff("fit", write(first, {**first, "name": "Y"}), "-o", "a.h5", "--force")
        with h5py.File(tmp_path / "a.h5") as archive:
            assert len(archive["joint/pulls"]) == pulls


def law_and_band(archive, n_part):
    n0, q = (archive[f"collisions/X_0-5/parameters/{name}"][()] for name in ("n0", "q"))
    law = n0 * n_part ** q
    gradient = np.array([law / n0, law * np.log(n_part)])
    return law, np.sqrt(np.einsum("i...,ij,j...->...", gradient, archive["joint/covariance"][()], gradient))


def test_a_law_is_archived_with_its_band_and_exported(rapidiff, write, tmp_path):
    parameters = {**LAW, "q": {**LAW["q"], "label": "q_$%"}, "y0": "0 * N_part", "D_dt": "N / 100 * d",
                  "d": [1, 2, 3, 4]}
    summary = rapidiff("fit", write({**entry(parameters), "label": "Au&Au"}), "-o", "a.h5").stdout
    assert "N = n0 * N_part^q" in summary and "X (Au&Au)" in summary
    with h5py.File(tmp_path / "a.h5") as archive:
        assert list(archive["systems/X/laws"]) == ["N"]
        n_part = archive["systems/X/properties/N_part"][()]
        assert n_part[[0, -1]].tolist() == [20, 380] and np.all(np.diff(n_part) > 0)
        law, band = law_and_band(archive, n_part)
        np.testing.assert_allclose(archive["systems/X/laws/N/value"], law, rtol=1e-12)
        np.testing.assert_allclose(archive["systems/X/laws/N/error"], band, rtol=1e-9)
    rapidiff("export", "a.h5", "out")
    errors = [float(row["error"]) for row in csv_rows(tmp_path / "out" / "X_law_N.csv")]
    np.testing.assert_allclose(errors, band, rtol=1e-9)
    assert "X_20-60,X,20-60,N_part,100" in (tmp_path / "out" / "properties.csv").read_text()
    latex = (tmp_path / "out" / "parameters.tex").read_text()
    assert r"q\_\$\% & " in latex and r"Au\&Au & N\_part" in latex and "\n20-60 & $100$" in latex


@pytest.mark.parametrize("new, collision, n_part", [
    ({"name": "X", "classes": ["0-1", "5-20"], "properties": {"N_part": [400, 280]}}, "X_0-1", 400),
    ({"name": "X", "classes": ["60-80"]}, "X_60-80", 20),
    ({"name": "X_20-60"}, "X_20-60", 100),
    ({"name": "X", "A": [197.0, 197]}, "X_20-60", 100),
    ({"name": "X", "properties": {"N_part": [4, 3, 2, 1]}}, "X_5-20", 3),
    ({"name": "X", "classes": ["0-1"], "properties": {"N_part": 400},
      "parameters": {"N": {"from": "X_5-20"}}}, "X_0-1", 280),
    ({"name": "X", "A": 129, "properties": {"N_part": 230}}, "X", 230),
    ({"name": "Xe", "sqrt_s": 200, "A": 129, "classes": ["0-5"], "properties": {"N_part": 230},
      "parameters": LAW},
     "Xe_0-5", 230),
    ({"name": "Xe", "sqrt_s": 200, "A": 129, "properties": {"N_part": 230},
      "parameters": {**LAW, "n0": {"from": "X_0-5"}, "q": {"from": "X_0-5"}}}, "Xe", 230),
])
def test_solve_from_carries_a_law_with_its_band(rapidiff, write, tmp_path, new, collision, n_part):
    rapidiff("fit", write(entry(LAW)), "-o", "fit.h5")
    (tmp_path / "new.yaml").write_text(yaml.safe_dump({"collisions": [new], "output": {"points": 5}}))
    assert "ignores the nucleus" not in rapidiff("solve", "new.yaml", "--from", "fit.h5", "-o",
                                                 "new.h5").stderr
    with h5py.File(tmp_path / "fit.h5") as fit, h5py.File(tmp_path / "new.h5") as solved:
        law, band = law_and_band(fit, n_part)
        N = solved[f"collisions/{collision}/parameters/N"]
        assert (N[()], N.attrs["error"]) == pytest.approx((law, band), rel=1e-9)
        spectra = solved[f"collisions/{collision}/spectra"]
        assert spectra["dN_dy_error"][2] / spectra["dN_dy"][2] == pytest.approx(band / law, rel=1e-6)


@pytest.mark.parametrize("parameters, new, cause", [
    (EACH, {"classes": ["0-1"]}, "X_0-1.N is free, but fit.h5 has no value"),
    ({**EACH, "y0": [0, 0, 0, 0]}, {"classes": ["0-1"]}, "'y0' has no value for the class '0-1'"),
    (LAW, {"classes": ["0-1"]}, "needs 'N_part', and the fit has no value"),
    (EACH, {"parameters": {"N": {"min": 1, "max": 9}}}, "the fit has a value for each"),
    (LAW, {"A": 129}, "N_part"),
])
def test_solve_from_invents_nothing_for_a_new_class(rapidiff, write, tmp_path, parameters, new, cause):
    rapidiff("fit", write(entry(parameters)), "-o", "fit.h5")
    (tmp_path / "new.yaml").write_text(yaml.safe_dump({"collisions": [{"name": "X", **new}]}))
    assert cause in rapidiff("solve", "new.yaml", "--from", "fit.h5", "-o", "new.h5", status=2).stderr


@pytest.mark.parametrize("setting, cause", [
    ("X.properties.N_part=[1, 2]", "'N_part' has 2 entries, and 'classes'"),
    ("X.properties.N_part=[1, null, 2, 3]", "no value for the class '5-20'"),
    ("X.properties.N_part=[1, x, 2, 3]", "must be a number"),
    ("X.properties.b=3", "the property 'b' has the name of a parameter"),
    ("X.properties.n0=3", "the property 'n0' has the name of a parameter"),
    ("X.properties.y=3", "a meaning of its own"),
    ("X.properties.chi2=3", "the archive uses"),
    ("X.properties.<N>=3", "only letters"),
    ("X.classes=[a, b, c, a]", "lists 'a' twice"),
    ("X.classes=[0-5, 5-20, 20-60, 60-90]", "no table matches '60-90'"),
    ("X.classes=[a/b, c, d, e]", "no '/'"),
    ("X.data.s.table=[1, 2]", "'table' has 2 entries"),
    ("X.parameters.N=n0 * N_prat^q", "did you mean 'N_part'"),
    ("X.parameters.q=N", "form a cycle"),
    ("X.parameters.y0={from: X}", "a tie must name one of them, such as 'X_0-5'"),
    ("X.parameters.y0={scale: A, slope: {min: 0, max: 1, each: true}}", "cannot have 'each'"),
    ("Y.parameters.N=[1, 2]", "there are no 'classes'"),
    ("Y.parameters.N=N_part", "which collision 'Y' lacks"),
    ("Y.name=X_0-5", "'X_0-5' is repeated"),
    ("Y.A=[1, 2, 3]", "[projectile, target]"),
    ("Y.parameters.N=A", "A_projectile or A_target"),
    ("Y.parameters.N={scale: A, slope: 1}", "A_projectile or A_target"),
    ("X.parameters.y0={from: Y, scale: A}", "collision 'Y' has unequal nuclei"),
    ("Y.y_shift=east", "must be a number"),
])
def test_a_fault_is_reported_once(rapidiff, write, setting, cause):
    config = write(entry(LAW), {"name": "Y", "sqrt_s": 200, "A": [2, 197], "parameters": {"N": 1}})
    message = rapidiff("check", config, "--set", "collisions." + setting, status=2).stderr
    assert message.count(cause) == 1, message
    assert sum(line.count("--set") + line.count("c.yaml:") > 0 for line in message.splitlines()) == 1, message


@pytest.mark.parametrize("data, doubt", [
    ({"table": [4, 3, 2, 1]}, "which is for 60-80 %"),
    ({"table": 1}, "has the table of class 0-5 in other classes too"),
    ({"common": True}, "'common' has no effect"),
])
def test_doubtful_data_get_a_warning(rapidiff, write, data, doubt):
    assert rapidiff("check", write(entry(EACH))).stderr == ""
    assert doubt in rapidiff("check", write(entry(EACH, **data))).stderr


def test_doubtful_names_get_a_warning(rapidiff, write):
    assert "numbers of its tables" in rapidiff("check", write({**entry(EACH), "classes": [1, 2, 3,
                                                                                          4]})).stderr
    for groups, is_idle in ("gg", False), ("gG", True):
        sets = [{"file": "0.csv", "observable": "dN/dy", "normalisation": 0.1, "common": True, "group": group}
                for group in groups]
        collisions = [{"name": name, "sqrt_s": 200, "A": 197, "parameters": {"N": 1}, "data": [data]}
                      for name, data in zip("XY", sets)]
        assert ("'common' has no effect" in rapidiff("check", write(*collisions)).stderr) == is_idle


def test_solve_gives_the_chi2_of_all_classes(rapidiff, write, tmp_path):
    config = write(entry({"N": {"min": 1, "max": 9}}, table=[1, 2, 3, 4]))
    assert "far too large" in rapidiff("solve", config, "-o", "a.h5", "--set",
                                       "collisions.X.data.s.table.4=null").stderr
    with h5py.File(tmp_path / "a.h5") as archive:
        chi2 = ((VALUE - 5 * SHAPE) ** 2 / (STAT ** 2 + SYS ** 2))[:3].sum()
        assert archive["joint"].attrs["chi2"] == pytest.approx(chi2)


def test_a_covariance_cannot_be_common(rapidiff, write, tmp_path):
    np.savetxt(tmp_path / "matrix.txt", np.diag(STAT[0] ** 2))
    config = write(entry(EACH, covariance="matrix.txt", common=True))
    assert "both 'covariance' and 'common'" in rapidiff("check", config, status=2).stderr


def test_a_resume_takes_new_labels_and_refuses_new_properties(rapidiff, write, tmp_path):
    config = write(entry(LAW))
    rapidiff("fit", config, "-o", "a.h5")
    rapidiff("fit", config, "-o", "a.h5", "--resume", "--set", "collisions.X.label=gold")
    with h5py.File(tmp_path / "a.h5") as archive:
        assert archive["collisions/X_0-5"].attrs["label"] == "gold" and archive.attrs["reused_tasks"] >= 3
    refusal = rapidiff("fit", config, "-o", "a.h5", "--resume", "--set", "collisions.X.properties.N_part.1=9",
                       status=2)
    assert "properties.N_part was" in refusal.stderr
