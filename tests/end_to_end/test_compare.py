"""`rapidiff compare`, against what h5py finds in the archives."""

import math
import re
import shutil

import h5py
import pytest

from support import CONFIGS, SAMPLE_JOB, Rapidiff, sets, unpack_sample, write_small_config

COLLISION = "collisions.PbPb"
CLASSES = """\
model: {species: [{name: pion, mass: 0.1396, fraction: 1}]}
solver: {method: polynomial, M: 10}
parameters: {T_hat: 0.6, b: 20, cd: 2.7}
collisions:
  - name: Pb
    sqrt_s: 5020
    A: 208
    classes: [0-5, 5-10]
    parameters: {N: {min: 10, max: 90000, each: true}, D_dt: {min: 0.05, max: 20}}
    data: [{name: eta, file: classes.csv, observable: dN/deta, correlated: {sys: 0.5}, common: true}]
fit: {starts: 1}
"""


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    """In a folder with a.h5, a fit of small.yaml, and joint.h5, one of classes.yaml."""
    folder = tmp_path_factory.mktemp("compare")
    write_small_config(folder)
    shutil.copy(CONFIGS / "data" / "alice_5020_eta_classes.csv", folder / "classes.csv")
    (folder / "classes.yaml").write_text(CLASSES)
    program = Rapidiff(folder)
    make(program, "a.h5")
    make(program, "joint.h5", config="classes.yaml")
    return program


def make(program, name, *settings, command="fit", config="small.yaml"):
    program(command, config, "-o", name, "--force", *sets("output.points=21", *settings))
    return name


def compare(program, *operands, **options):
    text = program("compare", *operands, **options).stdout
    assert not re.search(r"\bnan\b", text)
    return text


def row(text, name):
    """The cells after `name`, in the one line that starts with it."""
    lines = [re.split(r"\s{2,}", line.strip()) for line in text.splitlines()]
    (cells,) = [cells[1:] for cells in lines if cells[0] == name]
    return cells


def estimate(program, name, parameter, collision="PbPb"):
    with h5py.File(program.folder / name) as archive:
        item = archive[f"collisions/{collision}/parameters/{parameter}"]
        return item[()], item.attrs["error"]


def test_figures_are_those_of_the_archives(program):
    make(program, "b.h5", "solver.M=8", f"{COLLISION}.parameters.b={{min: 2, max: 60}}",
         f"{COLLISION}.parameters.T_hat=0.5", f"{COLLISION}.parameters.cd={{min: 0.05, max: 6}}")
    text = compare(program, "a.h5", "b.h5")
    assert row(text, "solver.M") == ["16", "8"]
    assert row(text, f"{COLLISION}.parameters.b") == ["9", "{min: 2, max: 60}"]
    assert "fit.seed" not in text and "Q0sq" not in text and "NOT COMPARABLE" not in text

    chi2, bins = [], []
    for name in ("a.h5", "b.h5"):
        with h5py.File(program.folder / name) as archive:
            residuals = [archive[f"collisions/PbPb/data/{each}/residual"][:] for each in ("pT", "eta")]
        chi2.append([sum(each**2) for each in residuals])
        bins = [len(each) for each in residuals]
    assert [float(cell) for cell in row(text, "PbPb.eta")] == pytest.approx(
        [chi2[0][1], bins[1], chi2[1][1], bins[1]], abs=0.006)
    for name, penalty in [("chi2", 0), ("AIC", 2), ("BIC", math.log(sum(bins)))]:
        a, b = sum(chi2[0]) + 3 * penalty, sum(chi2[1]) + 4 * penalty
        assert [float(cell) for cell in row(text, name)] == pytest.approx([a, b, b - a], abs=0.006)
    assert row(text, "ndf") == [str(sum(bins) - 3), str(sum(bins) - 4), "-1"]

    for parameter, measure in [("N", 0), ("T_hat", 0), ("b", 1)]:
        both = [estimate(program, name, parameter) for name in ("a.h5", "b.h5")]
        shift = (both[1][0] - both[0][0]) / both[measure][1]
        assert float(row(text, f"PbPb.{parameter}")[-1]) == pytest.approx(shift, abs=0.006)


@pytest.mark.parametrize("setting, reason", [
    ("data.eta.fit=false", "does not fit PbPb.eta"),
    ("data.pT.pT=[0, 1.5]", "has other bins in PbPb.pT"),
    ("data.eta.scale=1.01", "has other values in PbPb.eta"),
    ("data.eta.error_scale=2", "has other errors in PbPb.eta"),
    ("parameters.T_hat.prior={mean: 0.5, sigma: 0.1}", "adds the prior PbPb.T_hat = 0.5 +- 0.1"),
])
def test_other_measurements_are_not_comparable(program, setting, reason):
    make(program, "b.h5", f"{COLLISION}.{setting}", command="solve")
    text = compare(program, "a.h5", "a.h5", "b.h5")
    assert text.count("NOT COMPARABLE") == 1 and f"    C {reason}\n" in text
    assert row(text, "AIC")[2] == "+0.00" and row(text, "AIC")[4].startswith("(")
    assert ("not fitted" in row(text, "PbPb.eta")) == ("fit=false" in setting)


def test_a_prior_is_the_same_on_a_shared_parameter(program):
    rule = "parameters.T_hat={min: 0.2, max: 1, prior: {mean: 0.5, sigma: 0.1}}"
    make(program, "own.h5", f"{COLLISION}.{rule}")
    make(program, "shared.h5", f"{COLLISION}.parameters.T_hat=null", rule)
    assert "NOT COMPARABLE" not in compare(program, "own.h5", "shared.h5")


@pytest.mark.parametrize("setting", ["common=false", "correlated.sys=0.4", "additive=true"])
def test_other_correlations_of_the_same_errors_are_not_comparable(program, setting):
    make(program, "b.h5", f"collisions.Pb.data.eta.{setting}", command="solve", config="classes.yaml")
    assert "B correlates the errors otherwise in Pb_0-5.eta" in compare(program, "joint.h5", "b.h5")


def test_numbers_decide_and_not_names(program):
    make(program, "b.h5", f"{COLLISION}.data.eta.name=renamed", f"{COLLISION}.data.pT.label=ALICE",
         command="solve")
    text = compare(program, "a.h5", "b.h5")
    assert "NOT COMPARABLE" not in text
    assert row(text, f"{COLLISION}.data.renamed") == ["absent", "present"]
    assert row(text, f"{COLLISION}.data.pT.label") == ["not set", "ALICE"]

    edited = program.folder / "edited"
    edited.mkdir()
    for name in ("small.yaml", "pT.csv"):
        shutil.copy(program.folder / name, edited)
    (edited / "eta.csv").write_text("\n".join((program.folder / "eta.csv").read_text().splitlines()[:-1]))
    text = compare(program, "a.h5", make(program, "b.h5", command="solve", config="edited/small.yaml"))
    assert len(row(text, "sha256 of eta.csv")) == 2 and "pT.csv" not in text
    assert "B has other bins in PbPb.eta" in text


def test_a_shared_parameter_is_listed_once_and_meets_separate_ones(program):
    make(program, "b.h5", "collisions.Pb.parameters.D_dt.each=true", config="classes.yaml")
    assert compare(program, "joint.h5", "joint.h5").count(".D_dt") == 1
    text = compare(program, "joint.h5", "b.h5")
    assert "NOT COMPARABLE" not in text
    for name in ("Pb_0-5", "Pb_5-10"):
        (shared, error), (own, _) = (estimate(program, each, "D_dt", name) for each in ("joint.h5", "b.h5"))
        assert float(row(text, f"{name}.D_dt")[-1]) == pytest.approx((own - shared) / error, abs=0.006)


def test_parameters_without_an_error_or_a_counterpart(program):
    make(program, "b.h5", f"{COLLISION}.parameters.T_hat.max=0.3", "parameters.qg_T={min: 0.1, max: 1}")
    text = compare(program, "b.h5", "b.h5", "joint.h5").split("Parameters")[1].split("\n\n")[0]
    assert row(text, "PbPb.T_hat")[:5] == ["0.3", "at bound", "0.3", "at bound", "+0.00"]
    assert row(text, "qg_T")[1:5:3] == ["shared, not determined", "-"]
    assert row(text, "Pb_0-5.N")[:3] == ["-", "-", "-"]


def test_format_1_is_comparable_with_the_present_one(program):
    unpack_sample(1, program.folder / "old.h5")
    program("solve", SAMPLE_JOB, "--from", "old.h5", "-o", "new.h5")
    text = compare(program, "old.h5", "new.h5")
    assert "are the same" in text and "NOT COMPARABLE" not in text
    assert row(text, "fitted.qg_N")[-1] == "+0.00"


def test_refusals(program):
    make(program, "converge.h5", "converge.M=[6]", command="converge")
    for operands, cause in [(["a.h5"], "two or more"), (["a.h5", "converge.h5"], "converge.h5: "),
                            (["a.h5", "a.h5:0"], "no scan"), (["a.h5", "absent.h5"], "absent.h5: ")]:
        result = program("compare", *operands, status=2)
        assert cause in result.stderr and result.stderr.count("\n") == 1 and not result.stdout


def test_only_the_first_rank_prints(program):
    assert compare(program, "a.h5", "joint.h5", ranks=2) == compare(program, "a.h5", "joint.h5")
