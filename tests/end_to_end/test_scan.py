"""A scan is its fits, however it is run."""

import os
import random
import signal
import time

import h5py
import numpy as np
import pytest

from resume_support import (assert_resumed_to_the_unbroken_archive, saved_count, starts_that_take,
                            wait_for_saved_tasks)
from support import contents, differences, finish, root_attribute, sets, vary

FIT = "collisions/PbPb"
NO_DISTRIBUTIONS = ("--set", "output.distributions=false")


def table(path, name):
    with h5py.File(path) as archive:
        item = archive["scan"][name]
        return item.asstr()[()].tolist() if item.dtype.kind == "O" else item[()]


def assert_point_is_fit(scan, point, fit):
    prefix = f"scan/{point}/"
    of_point = {name[len(prefix):]: bits for name, bits in contents(scan).items() if name.startswith(prefix)}
    of_fit = {name: bits for name, bits in contents(fit).items()
              if not name.startswith(("inputs", "tasks", "rapidiff_checksums"))}
    assert of_point.keys() == of_fit.keys()
    assert [name for name in of_fit if of_fit[name] != of_point[name] and not name.endswith("_LIST")] == []


def test_each_point_equals_its_own_fit(rapidiff, tmp_path, small_config):
    settings = ("--set", "uncertainty={profile: N, bootstrap: 3}")
    rapidiff("scan", small_config, "-o", "scan.h5", *settings,
             *vary("solver.M=[10, 16]", "collisions.PbPb.data.pT.pT=[[0, 1], [0, 2]]"), threads=2)
    scan = tmp_path / "scan.h5"
    points = [["10", "[0, 1]"], ["10", "[0, 2]"], ["16", "[0, 1]"], ["16", "[0, 2]"]]
    assert table(scan, "points") == points
    fits = {str(n): (f"solver.M={M}", cut) for n, (M, cut) in enumerate(points)}
    fits["converged/1"] = ("solver={method: elements}", "[0, 2]")
    for point, (solver, cut) in fits.items():
        rapidiff("fit", small_config, "-o", "fit.h5", "--force", *settings, *NO_DISTRIBUTIONS,
                 "--set", solver, "--set", f"collisions.PbPb.data.pT.pT={cut}")
        assert_point_is_fit(scan, point, tmp_path / "fit.h5")
        with h5py.File(tmp_path / "fit.h5") as fit:
            if point.isdigit():
                for name in ("chi2", "ndf", "aic"):
                    assert table(scan, name)[int(point)] == fit[FIT].attrs[name]
                assert table(scan, "parameters/value")[int(point), 1] == fit[FIT]["parameters/D_dt"][()]


@pytest.mark.parametrize("settings", [
    (),
    ("solver={method: elements}", "parameters={qg_N: 300, qg_D_dt: 0.3}"),
    ("solver.M=6", "parameters.Dperp_dt=3"),
])
def test_leaving_out_the_distributions_changes_nothing_else(rapidiff, tmp_path, small_config, settings):
    solve = ("solve", small_config, *sets(*settings))
    rapidiff(*solve, "-o", "whole.h5")
    rapidiff(*solve, "-o", "lean.h5", *NO_DISTRIBUTIONS)
    whole, lean = contents(tmp_path / "whole.h5"), contents(tmp_path / "lean.h5")
    assert [name for name in lean if lean[name] != whole[name]] == ["config", "rapidiff_checksums"]
    left_out = whole.keys() - lean.keys()
    assert f"{FIT}/species/pion/gg/f_final" in left_out
    assert all(name.startswith(f"{FIT}/species/") for name in left_out)


def test_a_scan_has_the_distributions_only_if_asked(rapidiff, tmp_path, small_config):
    rapidiff("scan", small_config, "-o", "scan.h5", *vary("output.distributions=[null, true]"))
    with h5py.File(tmp_path / "scan.h5") as archive:
        assert ["f_final" in archive[f"scan/{n}/{FIT}/species/pion/gg"] for n in (0, 1)] == [False, True]


def test_ranks_threads_and_the_archive_as_config_give_the_same_bits(rapidiff, tmp_path, small_config):
    axes = vary("parameters.Q0sq={from: 0.1, to: 0.5, count: 3}", "fit.starts=[1, 9]")
    rapidiff("scan", small_config, "-o", "one.h5", "--set", "collisions.PbPb.parameters.t_hat=0.48", *axes)
    for name in ("pT.csv", "eta.csv"):
        (tmp_path / name).unlink()
    for ranks, threads in [(None, 3), (3, 1), (2, 2)]:
        rapidiff("scan", "one.h5", "-o", "again.h5", "--force", ranks=ranks, threads=threads)
        assert differences(tmp_path / "one.h5", tmp_path / "again.h5") == []


def test_added_values_are_the_only_points_computed(rapidiff, tmp_path, small_config):
    def scan(output, values, *more, status=0):
        return rapidiff("scan", small_config, "-o", output, "--resume", *vary(f"parameters.Q0sq={values}"),
                        *more, status=status)

    def kinds_computed():
        with h5py.File(tmp_path / "out.h5") as archive:
            return [kind for kind, seconds in archive.get("timings/tasks", {}).items() if seconds[()] > 0]

    scan("out.h5", "[0.20, 0.4]")
    more = "{from: 0.1, to: 0.4, count: 4}"
    scan("out.h5", more)
    scan("unbroken.h5", more)
    assert differences(tmp_path / "unbroken.h5", tmp_path / "out.h5") == []
    assert root_attribute(tmp_path / "out.h5", "reused_tasks") == 2 * (7 + 1)
    scan("out.h5", more)
    assert kinds_computed() == []

    scan("out.h5", more, "--set", "fit.starts=9")
    assert root_attribute(tmp_path / "out.h5", "reused_tasks") >= 4 * 7
    scan("nine.h5", more, "--set", "fit.starts=9")
    assert differences(tmp_path / "nine.h5", tmp_path / "out.h5") == []

    before = (tmp_path / "out.h5").read_bytes()
    nine = ("--set", "fit.starts=9")
    assert "had parameters.Q0sq = 0.1," in scan("out.h5", "[0.2, 0.3, 0.4]", *nine, status=2).stderr
    assert "fit.seed was 1" in scan("out.h5", more, *nine, "--set", "fit.seed=2", status=2).stderr
    assert "is now over" in scan("out.h5", more, *nine, *vary("solver.M=[16]"), status=2).stderr
    assert (tmp_path / "out.h5").read_bytes() == before


def test_killed_at_random_instants_it_ends_as_an_unbroken_scan(rapidiff, tmp_path, small_config):
    points = 6
    starts = starts_that_take(9, rapidiff, small_config) // points
    scan = ("scan", small_config, "--set", f"fit.starts={starts}",
            *vary(f"parameters.Q0sq={{from: 0.1, to: 0.6, count: {points}}}"))
    resume = (*scan, "-o", "out.h5", "--resume")
    instants = random.Random(1)
    for how in (signal.SIGKILL, signal.SIGTERM, signal.SIGKILL, signal.SIGKILL):
        run = rapidiff.start(*resume)
        if how == signal.SIGTERM:
            wait_for_saved_tasks(tmp_path, run)
        time.sleep(instants.uniform(0, 1.6))
        os.kill(run.pid, how)
        result = finish(run, status=75 if how == signal.SIGTERM else -how)
        assert how == signal.SIGKILL or saved_count(result) > 0
    rapidiff(*resume, ranks=2)
    rapidiff(*scan, "-o", "unbroken.h5", threads=2)
    assert_resumed_to_the_unbroken_archive(tmp_path)


def test_a_failed_point_is_recorded_and_the_rest_go_on(rapidiff, tmp_path, small_config):
    # The polynomial expansion of a fragmentation source diverges.
    scan = ("scan", small_config, "--set", "parameters={qg_D_dt: 0.05, qg_y_s: 3}")
    result = rapidiff(*scan, "-o", "scan.h5", *vary("parameters.qg_N=[1000, 0]"), ranks=2)
    assert "point 0 (parameters.qg_N=1000) failed" in result.stderr
    assert ["diverges" in cause for cause in table(tmp_path / "scan.h5", "failures")] == [True, False]
    for name in ("chi2", "ndf", "aic"):
        assert np.isnan(table(tmp_path / "scan.h5", name)).tolist() == [True, False]
    assert "diverges" in rapidiff("show", "scan.h5:0", status=2).stderr
    assert "every point" in rapidiff(*scan, "-o", "none.h5", *vary("parameters.qg_N=[1000]"), status=1).stderr
    assert "every point" in rapidiff("plot", "none.h5", "figures", status=2).stderr


def test_convergence_is_judged_against_the_fit_with_elements(rapidiff, tmp_path, small_config):
    degrees = [40, 6, 10, 16, 25]
    rapidiff("scan", small_config, "-o", "scan.h5", *vary(f"solver.M={degrees}"))
    rapidiff("fit", small_config, "-o", "fit.h5", "--set", "solver={method: elements}")
    expected = []
    with h5py.File(tmp_path / "scan.h5") as scan, h5py.File(tmp_path / "fit.h5") as fit:
        for name in ("N", "D_dt", "T_hat"):
            converged = fit[f"{FIT}/parameters/{name}"]
            values = {M: scan[f"scan/{n}/{FIT}/parameters/{name}"][()] for n, M in enumerate(degrees)}
            far = [M for M in degrees if abs(values[M] - converged[()]) > converged.attrs["error"] / 10]
            expected.append(min((M for M in degrees if M > max(far, default=0)), default=np.nan))
    assert len(set(expected)) > 1
    np.testing.assert_array_equal(table(tmp_path / "scan.h5", "convergence/from_M"), [expected])


def test_a_parameter_is_left_out_where_no_formula_uses_it(rapidiff, tmp_path, small_config):
    small_config.write_text(small_config.read_text() + "parameters: {n: 2 * n0, n0: {min: 0, max: 1}}\n"
                            "scan: {model.diffusivity: ['1', '1 + n * y^2']}\n")
    rapidiff("scan", small_config, "-o", "scan.h5")
    ndf = table(tmp_path / "scan.h5", "ndf")
    assert ndf[0] == ndf[1] + 1
    assert "'scan' is ignored" in rapidiff("fit", small_config, "-o", "fit.h5").stderr
    assert "2 points" in rapidiff("check", small_config, "--scan").stdout


def test_points_with_other_errors_or_priors_are_told_apart(rapidiff, tmp_path, small_config):
    result = rapidiff("scan", small_config, "-o", "scan.h5", "--set", "fit.starts=1", *vary(
        "collisions.PbPb.data.eta.error_scale=[1,0.01]",
        "collisions.PbPb.parameters.T_hat.prior=[null, {mean: 0.5, sigma: 0.1}]",
        "collisions.PbPb.parameters.b={from: 9000 MeV, to: 9500 MeV, count: 2}"))
    prints = table(tmp_path / "scan.h5", "fingerprints")
    assert [prints.index(each) for each in prints] == [0, 0, 2, 2, 4, 4, 6, 6]
    assert table(tmp_path / "scan.h5", "coordinates")[:2, 2].tolist() == [9, 9.5]
    assert "not comparable" in result.stdout and "as at 6" in result.stdout
    assert result.stderr.count("far too large") == 1 and "the numbers range from" in result.stderr


def test_a_point_serves_as_an_archive_of_its_own(rapidiff, tmp_path, small_config):
    rapidiff("scan", small_config, "-o", "scan.h5", *vary("solver.M=[10, 16]", "fit.seed=[1, 2]"))
    summary = rapidiff("fit", small_config, "-o", "fit.h5").stdout
    for point in ("2", "M=16,seed=1", "fit.seed=1.0, solver.M=16"):
        assert rapidiff("show", f"scan.h5:{point}").stdout == summary
    for name, source in {"a.h5": "scan.h5:2", "b.h5": "fit.h5"}.items():
        rapidiff("solve", small_config, "--from", source, "-o", name)
    assert differences(tmp_path / "a.h5", tmp_path / "b.h5") == []
    assert rapidiff("fit", "scan.h5:2", "-o", "again.h5").stdout == summary
    rapidiff("solve", "scan.h5:2", "-o", "whole.h5", "--set", "output.distributions=true")
    final = f"{FIT}/species/pion/gg/f_final"
    assert contents(tmp_path / "whole.h5")[final] == contents(tmp_path / "fit.h5")[final]
    complaints = {"4": "from 0 to 3", "M=16": "2 points", "M=12": "no point", "b=1": "no key",
                  "converged": "converged/<k>"}
    for point, complaint in complaints.items():
        assert complaint in rapidiff("show", f"scan.h5:{point}", status=2).stderr
    assert "scan.h5:0" in rapidiff("solve", small_config, "--from", "scan.h5", "-o", "c.h5", status=2).stderr
    assert "an input" in rapidiff("fit", "scan.h5:2", "-o", "scan.h5", "--force", status=2).stderr


@pytest.mark.parametrize("axes, complaint", [
    ([], "nothing to scan"),
    (["solver.M"], "KEY=LIST"),
    (["solver.M=10,25"], "no values"),
    (["parameters.y_s=[0,5, 1,25]"], "decimal point"),
    (["parameters.Q0sq={from: 500 MeV, to: 700 MeV, count: 3}"], "must be a number"),
    (["parameters.T={from: 100 MeV, to: 0.2, count: 3}"], "units"),
    (["parameters.T=[480 MeV, 0.48]"], "twice"),
    (["solver.M=[]"], "no values"),
    (["solver={M: [10, 25]}"], "whole key"),
    (["solver.M=[10, 10.0]"], "twice"),
    (["solver.M=[10, 16, 0]"], "point 2"),
    (["solver.N=[10]"], "unknown key 'N'"),
    (["solver.M={from: 10, to: 11, count: 3}"], "point 1"),
    (["solver.M={from: 10, to: 20}"], "count"),
    (["solver.M={from: 10, to: 20, count: 1}"], "2 or more"),
    (["parameters.y_s={from: 0, to: 2, count: 3, log: true}"], "reaches 0"),
    (["collisions.PbPb.data.pT.file=[pT.csv, absent.csv]"], "absent.csv"),
    (["solver.M=[10, 16]", "solver=[{method: elements}]"], "same config"),
    (["solver.M={from: 1, to: 101, count: 101}", "fit.seed={from: 1, to: 100, count: 100}"], "is 10000"),
    (["fit.starts=[6000000, 7000000]"], "starts in all"),
])
def test_a_bad_grid_is_refused_before_any_work(rapidiff, tmp_path, small_config, axes, complaint):
    assert complaint in rapidiff("scan", small_config, "-o", "out.h5", *vary(*axes), status=2).stderr
    assert list(tmp_path.glob("out.h5*")) == []
