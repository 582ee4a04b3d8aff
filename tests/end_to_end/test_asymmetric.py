"""Unequal nuclei, moving frames, sign conventions and baryon stopping, as a user sets them."""

import math
import re

import h5py
import numpy as np
import pytest
import yaml

from support import CONFIGS, differences

EDGES = np.arange(-3.0, 3.1, 0.5)
P_PB = {"name": "X", "sqrt_s": 5020, "A": [1, 208], "y_shift": 0.465}
VALUES = {"N": 300, "D_dt": 1, "T": 0.17, "tsallis_n": 7, "qg_N": 50, "qg_D_dt": 2, "qg_forward": 0.2,
          "y_eq": -0.8}


def write_table(path, values=None, edges=EDGES, axis="eta"):
    values = np.ones(len(edges) - 1) if values is None else values
    rows = [f"{lo},{hi},{value},{0.01 * value}" for lo, hi, value in zip(edges, edges[1:], values)]
    path.write_text("\n".join([f"{axis}_lo,{axis}_hi,value,error", *rows, ""]))


@pytest.fixture
def run(rapidiff, tmp_path):
    """Returns the model in the bins of the first data set, and the warnings."""
    write_table(tmp_path / "t.csv")

    def run_job(collision, parameters, command="solve", out="a.h5", model=None, **data):
        data = {"name": "s", "file": "t.csv", "observable": "dN/deta", "fit": command == "fit", **data}
        config = {"model": model or {"asymptotic": "tsallis", "species": [{"name": "pion", "mass": 0.1396}]},
                  "collisions": [{**collision, "parameters": parameters, "data": [data]}],
                  "fit": {"starts": 3}, "output": {"points": 5}}
        (tmp_path / "c.yaml").write_text(yaml.safe_dump(config))
        warnings = rapidiff(command, "c.yaml", "-o", out, "--force").stderr
        with h5py.File(tmp_path / out) as archive:
            return archive["collisions/X/data/s/model"][()], warnings
    return run_job


def test_two_equal_mass_numbers_give_the_bits_of_one(run, tmp_path):
    values = {"N": 300, "D_dt": 1, "T": 0.17, "tsallis_n": 7}
    run({"name": "X", "sqrt_s": 5020, "A": 208}, values, out="one.h5")
    run({"name": "X", "sqrt_s": 5020, "A": [208, 208]}, values, out="two.h5")
    assert differences(tmp_path / "one.h5", tmp_path / "two.h5") == []


def test_a_formula_can_read_the_thickness_of_each_nucleus(run, tmp_path):
    run({**P_PB, "A": [8, 27]}, {**VALUES, "N": "100 * thickness_projectile + thickness_target"})
    with h5py.File(tmp_path / "a.h5") as archive:
        assert archive["collisions/X/parameters/N"][()] == pytest.approx(203)


def test_the_conventions_agree(run, tmp_path):
    forward, _ = run(P_PB, VALUES)
    assert forward[0] > 1.2 * forward[-1]
    with h5py.File(tmp_path / "a.h5") as archive:
        collision = archive["collisions/X"]
        assert [collision.attrs[name] for name in ("A_projectile", "A_target", "A")] == [1, 208, 208]
        assert set(collision["species/pion"]) == {"gg", "qg", "gq"}
        assert collision["midrapidity"][()] == pytest.approx(forward[5:7].mean(), rel=1e-6)
    np.testing.assert_allclose(run(P_PB, VALUES, mirror=True)[0], forward[::-1], rtol=1e-7)
    np.testing.assert_allclose(run({**P_PB, "y_shift": 0}, VALUES, y_shift=0.465)[0], forward, rtol=1e-7)
    reversed_beams = {**P_PB, "A": [208, 1], "y_shift": -0.465}
    np.testing.assert_allclose(run(reversed_beams, {**VALUES, "qg_forward": 0.8, "y_eq": 0.8})[0],
                               forward[::-1],
                               rtol=1e-6)
    mean = (forward + forward[::-1]) / 2
    np.testing.assert_allclose(run(P_PB, VALUES, both_sides=True)[0], mean, rtol=1e-7)
    write_table(tmp_path / "t.csv", edges=EDGES[6:], axis="|eta|")
    np.testing.assert_allclose(run(P_PB, VALUES)[0], mean[6:], rtol=1e-7)


def test_a_fixed_target_is_at_rest(run, tmp_path):
    y_b = math.acosh(17.3 / 2 / 0.9383)
    write_table(tmp_path / "t.csv", axis="y")
    target = {"initial": "gaussian", "asymptotic": {"rapidity": "gaussian", "transverse": "fixed"}}
    yields, _ = run({"name": "X", "sqrt_s": 17.3, "A": 208, "y_shift": "y_b"},
                    {"N": 1, "D_dt": 1, "y0": -y_b, "y_eq": -y_b, "sigma0": 1, "sigma_eq": 1, "pT0": 0.4},
                    model=target, observable="dN/dy")
    np.testing.assert_allclose(yields, np.diff([math.erf(y / math.sqrt(2)) for y in EDGES]), atol=1e-7)


@pytest.mark.parametrize("command", ["fit", "solve"])
def test_mirrored_data_get_a_warning_and_right_ones_none(run, tmp_path, command):
    values = {"N": 300, "D_dt": 1, "T": 0.17, "tsallis_n": 7, "y_eq": -0.8}
    write_table(tmp_path / "t.csv", run(P_PB, values)[0][::-1])
    if command == "fit":
        values.update(N={"min": 10, "max": 1000}, D_dt={"min": 0.1, "max": 10})
    assert "mirrored" not in run(P_PB, values, command, mirror=True)[1]
    warnings = run(P_PB, values, command)[1]
    assert "with the data 's' mirrored" in warnings and "add 'mirror: true'" in warnings


@pytest.mark.parametrize("settings, blamed", [
    (["atlas.mirror=true"], "'atlas'"),
    (["alice.mirror=false", "alice.correlated.sys=0.9"], "'alice'"),
    (["alice.mirror=false", "alice.fit=true"], "'alice' or 'atlas'"),
    (["alice.scale=0.2"], None),
])
def test_the_warning_names_the_set_that_is_mirrored(rapidiff, settings, blamed):
    settings = [f"collisions.pPb.data.{each}" for each in settings]
    settings += ["fit.starts=1", "solver.tolerance=1e-5", "output.points=5"]
    run = rapidiff("fit", CONFIGS / "p-Pb.yaml", "-o", "a.h5", *(f"--set={each}" for each in settings))
    assert re.findall("with the data (.*) mirrored", run.stderr) == ([blamed] if blamed else [])


def test_a_frame_is_exported_and_not_carried_to_other_nuclei(rapidiff, run, tmp_path):
    run(P_PB, {"N": {"min": 1, "max": 99}, "D_dt": 1, "T": 0.17, "tsallis_n": 7}, "fit", mirror=True)
    rapidiff("export", "a.h5", "out")
    assert (tmp_path / "out" / "frames.csv").read_text().splitlines()[1:] == ["X,,0.465,0,0", "X,s,0.465,1,0"]
    assert (tmp_path / "out" / "results.yoda").read_text().count("YShift: 0.465\nMirror: 1\n") == 2
    (tmp_path / "new.yaml").write_text("collisions: [{name: X, A: [208, 1]}]")
    assert "its own 'y_shift'" in rapidiff("solve", "new.yaml", "--from", "a.h5", "-o", "b.h5",
                                           status=2).stderr


def test_the_rapidity_loss_has_the_error_that_its_parameter_gives_it(rapidiff, tmp_path):
    quick = ["--set", "uncertainty=null", "--set", "output=null"]
    assert "mean rapidity loss" in rapidiff("fit", CONFIGS / "stopping.yaml", "-o", "fit.h5", *quick).stdout
    with h5py.File(tmp_path / "fit.h5") as archive:
        collision = archive["collisions/AuAu200"]
        loss, error = collision["rapidity_loss"][()], collision["rapidity_loss"].attrs["error"]
        time, time_error = collision["parameters/qg_D_dt"][()], collision["parameters/qg_D_dt"].attrs["error"]
        y_b = collision.attrs["y_b"]

    def loss_at(value):
        rapidiff("solve", "fit.h5", "-o", "at.h5", "--force", "--set",
                 f"collisions.1.parameters.qg_D_dt={value}")
        with h5py.File(tmp_path / "at.h5") as archive:
            source = archive["collisions/AuAu200/species/proton/qg"]
            y, f = source["y"][()], source["f_final"][()]
        return y_b - np.sum(np.diff(y) * ((y * f)[1:] + (y * f)[:-1])) / np.sum(np.diff(y) * (f[1:] + f[:-1]))

    assert loss == pytest.approx(loss_at(time), abs=1e-3)
    assert error == pytest.approx((loss_at(1.05 * time) - loss_at(0.95 * time)) / (0.1 * time) * time_error,
                                  rel=0.01)


def test_each_nucleus_has_its_rapidity_loss(run, tmp_path):
    protons = {"asymptotic": "tsallis", "species": [{"name": "proton", "mass": 0.9383}]}
    losses = []
    for nuclei in [2, 197], [197, 2]:
        run({"name": "X", "sqrt_s": 200, "A": nuclei}, {"qg_N": 9, "qg_D_dt": 0.3, "T": 0.17, "tsallis_n": 7},
            model=protons)
        with h5py.File(tmp_path / "a.h5") as archive:
            losses.append([archive[f"collisions/X/{name}"][()] for name in ("rapidity_loss",
                                                                            "rapidity_loss_target")])
    assert losses[0][0] > losses[0][1] + 0.1  # gold stops the deuteron more than the deuteron stops gold
    assert losses[0] == pytest.approx(losses[1][::-1], rel=1e-6)
