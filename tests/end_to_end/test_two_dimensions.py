"""The equation in (h, y), against the finite-volume solver of the benchmark, which shares no code with it."""

import sys
from dataclasses import asdict

import h5py
import numpy as np
import pytest
from scipy.integrate import trapezoid
import yaml

from support import ROOT, differences, sets

sys.path.append(str(ROOT / "tools" / "benchmark"))
import finite_volume  # noqa: E402

PARTICLES = 1000
SOURCE = "collisions/PbPb/species/pion/gg"


def write_job(folder, point, parts):
    """A config at `point`, whose data are the finite volumes' yields there with errors of 1 %."""
    yields = PARTICLES * finite_volume.extrapolated_yields(point, parts)
    np.savetxt(folder / "bins.csv", np.c_[finite_volume.bins(), yields, yields / 100], delimiter=",",
               header="y_lo,y_hi,pT_lo,pT_hi,value,error", comments="")
    (folder / "job.yaml").write_text(yaml.safe_dump({
        "model": {"species": [{"name": "pion", "mass": finite_volume.MASS, "fraction": 1}]},
        "collisions": [{"name": "PbPb", "sqrt_s": finite_volume.SQRT_S, "A": 208,
                        "parameters": {"N": PARTICLES, **asdict(point)},
                        "data": [{"name": "bins", "file": "bins.csv", "observable": "d2N/dy/dpT"}]}]}))


def settings(**values):
    return sets(*(f"collisions.PbPb.parameters.{key}={value}" for key, value in values.items()))


@pytest.fixture
def job(tmp_path):
    write_job(tmp_path, finite_volume.Point(), 8)
    return "job.yaml"


@pytest.mark.parametrize("Dperp_dt, rho", [(3, 0.5), (8, 0)])
def test_yields_are_good_to_1e_4_down_to_1e_6_of_the_peak(rapidiff, tmp_path, Dperp_dt, rho):
    write_job(tmp_path, finite_volume.Point(Dperp_dt, rho), 16)
    result = rapidiff("solve", "job.yaml", "-o", "out.h5")
    assert "warning" not in result.stderr
    with h5py.File(tmp_path / "out.h5") as archive:
        data = archive["collisions/PbPb/data/bins"]
        expected, found = (data[name][:].reshape(finite_volume.BINNED_H, -1) for name in ("value", "model"))
    # One bin more than those above 1e-6.
    counted = np.roll(expected > 1e-6 * expected.max(0), 1, axis=0)
    counted[0] = True
    assert not counted[-1].any()
    assert abs(found / expected - 1)[counted].max() < 1e-4


def test_fit_recovers_both_parameters_with_the_same_bits_on_any_threads(rapidiff, tmp_path, job):
    fit = ("fit", job, "--set", "solver.tolerance=1e-4", "--set", "fit.starts=2",
           "--set", "output.times=[0, 0.1, 1]",
           *settings(Dperp_dt="{start: 6, min: 1, max: 30}", rho="{start: 0, min: -0.9, max: 0.9}"))
    rapidiff(*fit, "-o", "one.h5")
    rapidiff(*fit, "-o", "many.h5", threads=2)
    assert differences(tmp_path / "one.h5", tmp_path / "many.h5") == []
    with h5py.File(tmp_path / "one.h5") as archive:
        for name, truth in [("Dperp_dt", 3), ("rho", 0.5)]:
            fitted = archive["collisions/PbPb/parameters"][name]
            assert abs(fitted[()] - truth) < fitted.attrs["error"] < 0.02
        h, y, snapshots = (archive[SOURCE][name][:] for name in ("h", "y", "joint_snapshots"))
        assert np.array_equal(snapshots[-1], archive[SOURCE]["f_joint_final"])
    assert trapezoid(trapezoid(snapshots, y), h) == pytest.approx([1, 1, 1], abs=5e-3)


def test_diverging_expansion_is_reported_and_never_drawn(rapidiff, tmp_path, job):
    slow = (job, *settings(Dperp_dt=0.05, rho=0), "--set", "model.asymptotic=maxwell-juttner")
    result = rapidiff("solve", *slow, "--set", "solver={method: polynomial, M: 10}", "-o", "out.h5", status=2)
    assert "diverges" in result.stderr and "elements" in result.stderr
    assert not (tmp_path / "out.h5").exists()
    result = rapidiff("converge", *slow, "--set", "converge={M: [6, 10], tolerances: []}", "-o", "study.h5")
    assert "2D" in result.stdout and "diverges" in result.stdout
    with h5py.File(tmp_path / "study.h5") as archive:
        modes = archive["collisions/PbPb/convergence/pion/gg/M6"]
        assert modes["eigenvalues"].shape == modes["coefficients"].shape == (49,)


def test_coefficients_that_have_peaked_but_are_still_large_have_not_decayed(rapidiff, job):
    study = ("converge", job, *settings(rho=0), "--set", "converge.tolerances=[]", "--force", "-o", "out.h5")
    assert "do not decay" in rapidiff(*study, "--set", "converge.M=[16]").stdout
    converged = rapidiff(*study, "--set", "converge.M=[45]").stdout
    assert "do not decay" not in converged and "converged from M = 45" in converged


def test_solution_that_is_all_error_is_not_archived(rapidiff, tmp_path, job):
    result = rapidiff("solve", job, *settings(rho=0, D_dt="1e16", alpha="1e6"), "-o", "out.h5", status=1)
    assert "cannot be resolved" in result.stderr and "job.yaml:" in result.stderr
    assert not (tmp_path / "out.h5").exists()


def test_degree_beyond_the_limit_is_refused_before_any_work(rapidiff, job):
    result = rapidiff("check", job, "--set", "solver={method: polynomial, M: 51}", status=2)
    assert "job.yaml:" in result.stderr and "50 at most" in result.stderr
