"""Profiles, contours, the bootstrap and MCMC, from a config to the archive and the summary."""

import signal
import time

import h5py
import numpy as np
import pytest

from support import CONFIGS, Rapidiff, differences, finish, root_attribute

# The yields are proportional to N, so with N alone free every method has a closed form.
LINEAR = """\
model: {species: [{name: pion, mass: 0.1396, fraction: 1}]}
solver: {method: polynomial, M: 16}
parameters: {D_dt: 1, T_hat: 0.5, b: 9, cd: 0.3}
collisions:
  - name: A
    sqrt_s: 2760
    A: 208
    parameters: {N: {min: 10000, max: 30000}}
    data: [{name: eta, file: DATA/alice_2760_eta.csv, observable: dN/deta}]
  - name: B
    sqrt_s: 5020
    A: 208
    parameters: {N: {min: 10000, max: 30000}}
    data: [{name: eta, file: DATA/alice_5020_eta.csv, observable: dN/deta}]
fit: {starts: 3}
uncertainty: {profile: [N], bootstrap: 1000, mcmc: 4000}
"""
PAPER = ("fit", CONFIGS / "paper.yaml", "--set", "collisions.PbPb5360=null",
         "--set", "uncertainty={profile: [all], contours: [[D_dt, alpha]], bootstrap: 40, mcmc: 500}")


@pytest.fixture
def linear(tmp_path):
    (tmp_path / "linear.yaml").write_text(LINEAR.replace("DATA", str(CONFIGS / "data")))
    return "fit", "linear.yaml", "-o", "out.h5"


@pytest.fixture(scope="module")
def paper(tmp_path_factory):
    """The archive of a serial run, and what the run printed."""
    folder = tmp_path_factory.mktemp("paper")
    return folder / "serial.h5", Rapidiff(folder)(*PAPER, "-o", "serial.h5")


def closed_form(collision):
    """The best N and its error, by weighted linear regression."""
    data = collision["data/eta"]
    column = data["model"][:] / collision["parameters/N"][()] / data["error"][:]
    return column @ (data["value"][:] / data["error"][:]) / (column @ column), 1 / np.linalg.norm(column)


@pytest.mark.parametrize("joint", [False, True])
def test_all_methods_give_the_closed_form_of_a_linear_model(rapidiff, tmp_path, linear, joint):
    result = rapidiff(*linear, "--set", f"fit.joint={str(joint).lower()}")
    assert "mixed" not in result.stderr
    with h5py.File(tmp_path / "out.h5") as archive:
        for label, collision in archive["collisions"].items():
            best, error = closed_form(collision)
            fit, name = (archive["joint"], f"{label}.N") if joint else (collision, "N")
            assert collision["parameters/N"].attrs["error"] == pytest.approx(error, rel=1e-4)
            ends = (fit[f"profiles/{name}/intervals"][:] - best) / error
            np.testing.assert_allclose(ends, [[-1, 1], [-2, 2]], atol=1e-3)
            for draws in fit["bootstrap"], fit["mcmc"]:
                k = list(draws.attrs["names"]).index(name)
                assert draws["std"][k] == pytest.approx(error, rel=0.08)
                np.testing.assert_allclose((draws["quantiles"][k] - best) / error, [-1, 0, 1], atol=0.17)
                assert draws["samples"][..., k].mean() == pytest.approx(draws["mean"][k])


def test_the_contour_of_two_independent_parameters_is_their_ellipse(rapidiff, tmp_path, linear):
    contour = ("--set", "uncertainty={contours: [[A.N, B.N]]}")
    assert "not two parameters of one fit" in rapidiff(*linear, *contour).stderr
    rapidiff(*linear, *contour, "--set", "fit.joint=true", "--force")
    with h5py.File(tmp_path / "out.h5") as archive:
        best, error = np.transpose([closed_form(archive["collisions"][name]) for name in "AB"])
        rises = (((archive["joint/contours/0/rings"][:] - best) / error) ** 2).sum(-1)
    np.testing.assert_allclose(rises / [[2.2957], [6.1801]], 1, atol=2e-3)


def test_a_truth_beyond_a_bound_gives_a_one_sided_interval(rapidiff, tmp_path, linear):
    result = rapidiff(*linear, "--set", "uncertainty={profile: [A.N]}",
                      "--set", "collisions.A.parameters.N.min=20000")
    assert "one-sided, bound at 20000" in result.stdout
    with h5py.File(tmp_path / "out.h5") as archive:
        best, error = closed_form(archive["collisions/A"])
        profile = archive["collisions/A/profiles/N"]
        assert profile["open"][0].tolist() == [1, 0]
        limit = best + np.hypot(20000 - best, error)
        assert profile["intervals"][0, 1] - 20000 == pytest.approx(limit - 20000, rel=1e-3)
        assert "profiles" not in archive["collisions/B"]


def test_the_bootstrap_gives_no_error_to_a_parameter_without_effect(rapidiff, tmp_path, linear):
    result = rapidiff(*linear, "--set", "uncertainty={bootstrap: 50}",
                      "--set", "collisions.A.parameters.width={min: 1, max: 9}")
    assert "not determined" in result.stdout.partition("Bootstrap")[2].partition("B: sqrt")[0]
    with h5py.File(tmp_path / "out.h5") as archive:
        assert np.isnan(archive["collisions/A/bootstrap/std"][:]).tolist() == [False, True]


def test_alpha_of_the_paper_gets_an_upper_limit(paper):
    with h5py.File(paper[0]) as archive:
        profile = archive["collisions/PbPb2760/profiles/alpha"]
        assert profile["open"][:].tolist() == [[1, 0], [1, 0]]
        assert archive["collisions/PbPb2760/contours/0/rings"][..., 1].min() == -1
    assert "one-sided, bound at -1" in paper[1].stdout
    assert "at a bound; quote its profile" in paper[1].stdout


def test_a_profile_shows_the_second_minimum_that_its_intervals_do_not_reach(paper):
    with h5py.File(paper[0]) as archive:
        profile = archive["collisions/PbPb2760/profiles/cd"]
        assert profile["delta_chi2"][profile["minimum"][:] == 1].min() == pytest.approx(6.46, abs=0.01)
        assert profile["intervals"][:].max() < 1


def test_the_summary_alone_doubts_the_minima(rapidiff, linear, paper):
    few = rapidiff(*linear, "--set", "uncertainty=null", "--set", "fit.starts=2")
    for result, doubt in (few, "only 2 starts found the best"), (paper[1], "minimum lies within 6.46"):
        assert doubt in result.stdout and doubt not in result.stderr


def test_a_parameter_that_was_fixed_loses_only_its_profile(rapidiff, linear):
    result = rapidiff(*linear, "--set", "uncertainty={profile: [A.N, B.N]}",
                      "--set", "collisions.A.parameters.N=17000")
    assert "A.N gets no profile" in result.stderr and result.stdout.count("Profile likelihood") == 1


def test_short_chains_and_few_replicas_are_warned_of(paper):
    assert "fewer than 50 bootstrap replicas" in paper[1].stderr
    assert "PbPb2760: the MCMC chains have not mixed" in paper[1].stderr


@pytest.mark.parametrize("ranks, threads", [(None, 2), (3, 1)])
def test_uncertainties_are_the_same_bit_for_bit(rapidiff, tmp_path, paper, ranks, threads):
    rapidiff(*PAPER, "-o", "out.h5", ranks=ranks, threads=threads)
    assert differences(paper[0], tmp_path / "out.h5") == []
    assert rapidiff("show", "out.h5").stdout == paper[1].stdout


def test_a_run_stopped_within_its_chains_resumes_bit_for_bit(rapidiff, tmp_path, linear):
    long_chains = ("--set", "collisions.B=null", "--set", "uncertainty={mcmc: 15000}")
    rapidiff(*linear, *long_chains)
    (tmp_path / "out.h5").rename(tmp_path / "unbroken.h5")
    run = rapidiff.start(*linear, *long_chains)
    while run.poll() is None and cpu_seconds(run.pid) < 0.3:
        time.sleep(0.005)
    run.send_signal(signal.SIGTERM)
    finish(run, status=75)
    rapidiff(*linear, *long_chains, "--resume", ranks=2)
    assert differences(tmp_path / "unbroken.h5", tmp_path / "out.h5") == []
    assert root_attribute(tmp_path / "out.h5", "reused_tasks") > 10  # the fit alone has fewer


def cpu_seconds(pid):
    """Unlike the time on the clock, this says how far a run has got on a busy machine."""
    with open(f"/proc/{pid}/stat") as file:
        return int(file.read().rpartition(")")[2].split()[11]) / 100
