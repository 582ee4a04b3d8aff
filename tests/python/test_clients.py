"""The job in the hands of other people's minimisers, samplers and pools."""

import pickle
import shutil

import emcee
import numpy as np
import pytest
from iminuit import Minuit
from scipy.optimize import least_squares

import rapidiff
from jobs import ETA, PT, collision, run_python, small
from support import CONFIGS

ONLY_2760 = {"collisions.PbPb5360": None, "collisions.PbPb5020": None}


@pytest.fixture(scope="module", params=["paper.yaml", "paper-converged.yaml"])
def paper(request):
    """The job, the program's result, and a start a few errors away from it."""
    job = rapidiff.Job(CONFIGS / request.param, ONLY_2760)
    fit = job.fit()
    return job, fit, job.point(fit) * [1.02, 1.3, 0.9, 0.98, 1.1, 1.1]


def values_and_errors(job, fit):
    errors = np.array([fit.parameters[name].error for name in job.names])
    return job.point(fit), errors, np.isfinite(errors)


def test_migrad_and_hesse_give_the_programs_minimum_and_errors(paper):
    job, fit, start = paper
    best, errors, inside = values_and_errors(job, fit)
    minuit = Minuit(job.chi2, start, name=job.names)
    minuit.limits, minuit.tol = job.bounds, 1e-3
    minuit.migrad()
    assert minuit.fval == pytest.approx(fit.chi2, abs=1e-3)
    assert np.all(np.abs(minuit.values - best) < np.where(inside, 0.02 * errors, 1e-4))
    minuit.fixed = ~inside  # as the program holds a parameter at its bound
    minuit.hesse()
    assert inside.sum() >= 5 and np.array(minuit.errors)[inside] == pytest.approx(errors[inside], rel=0.01)
    scale = np.outer(errors[inside], errors[inside])
    theirs, ours = np.array(minuit.covariance), fit.covariance(job.names)
    assert theirs[inside][:, inside] / scale == pytest.approx(ours[inside][:, inside] / scale, abs=0.02)


def test_least_squares_with_our_jacobian_gives_the_programs_minimum(paper):
    job, fit, start = paper
    best, errors, inside = values_and_errors(job, fit)
    found = least_squares(job.residuals, start, job.jacobian, bounds=job.bounds.T, x_scale="jac")
    assert found.success and 2 * found.cost == pytest.approx(fit.chi2, abs=1e-4)
    assert np.all(np.abs(found.x - best) < np.where(inside, 0.02 * errors, 1e-4))


def test_emcee_agrees_with_our_sampler():
    job = rapidiff.Job(small(uncertainty={"mcmc": 10000}))
    fit = job.fit()
    assert len(fit["collisions/Pb/minima/chi2"]) == 1
    ours = fit["collisions/Pb/mcmc/samples"].reshape(-1, 3)

    def log_probability(x):
        inside = np.all((job.bounds[:, 0] <= x) & (x <= job.bounds[:, 1]), axis=1)
        values = np.full(len(x), -np.inf)
        values[inside] = -job.chi2(x[inside]) / 2
        return values

    random = np.random.RandomState(1)
    sampler = emcee.EnsembleSampler(24, 3, log_probability, vectorize=True)
    walkers = job.point(fit) * (1 + 1e-3 * random.standard_normal((24, 3)))
    sampler.run_mcmc(emcee.State(walkers, random_state=random.get_state()), 3300)
    theirs = sampler.get_chain(discard=300, flat=True)
    # Four standard errors of the mean and of the width, from both effective sample sizes.
    noise = np.sqrt(sampler.get_autocorr_time(discard=300) / len(theirs) + 1 / fit["collisions/Pb/mcmc/ess"])
    assert np.all(noise < 0.04)
    assert np.all(np.abs(theirs.mean(axis=0) - ours.mean(axis=0)) < 4 * noise * ours.std(axis=0))
    assert np.all(np.abs(theirs.std(axis=0) / ours.std(axis=0) - 1) < 4 * noise / np.sqrt(2))


def test_a_pickled_job_needs_none_of_its_files(tmp_path, fit):
    shutil.copy(ETA["file"], tmp_path / "eta.csv")
    job = rapidiff.Job(small(collision(data=[{**ETA, "file": tmp_path / "eta.csv"}, PT])), from_fit=fit)
    (tmp_path / "eta.csv").unlink()
    copy = pickle.loads(pickle.dumps(job))
    assert copy.chi2(job.start) == job.chi2(job.start)
    assert copy.solve().chi2 == pytest.approx(fit.chi2)


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_multiprocessing_after_the_parent_has_used_its_threads(tmp_path, method):
    run_python(tmp_path, f"""
        import multiprocessing

        if __name__ == "__main__":
            job = rapidiff.Job(small())
            points = np.random.default_rng(1).uniform(*job.bounds.T, (4, 5, 3))
            expected, fit = [job.chi2(rows) for rows in points], job.fit()
            with multiprocessing.get_context("{method}").Pool(2) as pool:
                assert np.array_equal(pool.map_async(job.chi2, points).get(60), expected)
                assert pool.apply_async(job.fit).get(60).chi2 == fit.chi2
        """, OMP_NUM_THREADS="2")


def test_a_fork_while_another_thread_computes(tmp_path):
    run_python(tmp_path, """
        import multiprocessing, threading, time

        job = rapidiff.Job(rapidiff.CONFIGS / "paper-converged.yaml")
        current = job.start
        job.chi2(current)

        def roam():
            for current[:] in np.random.default_rng(1).uniform(*job.bounds.T, (10000, len(current))):
                job.chi2(current)

        threading.Thread(target=roam, daemon=True).start()
        for _ in range(15):
            time.sleep(0.01)
            child = multiprocessing.get_context("fork").Process(target=job.chi2, args=[current], daemon=True)
            child.start()
            child.join(30)
            assert child.exitcode == 0
        """)


def test_a_pool_of_mpi4py(tmp_path):
    done = run_python(tmp_path, """
        from mpi4py.futures import MPIPoolExecutor

        if __name__ == "__main__":
            job = rapidiff.Job(small())
            points = np.random.default_rng(1).uniform(*job.bounds.T, (20, 3))
            with MPIPoolExecutor() as pool:
                print(list(pool.map(job.chi2, points)) == job.chi2(points).tolist(),
                      pool.submit(job.fit).result().chi2 == job.fit().chi2)
        """, launcher=["mpirun", "-n", "3"], options=["-m", "mpi4py.futures"], OMP_NUM_THREADS="1")
    assert done.stdout == "True True\n"
