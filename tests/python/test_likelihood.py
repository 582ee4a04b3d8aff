"""chi2, residuals, jacobian and yields."""

import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import rapidiff
from jobs import ETA, PT, collision, free, run_python, small

PION = [{"name": "pion", "mass": 0.1396}]
ELEMENTS = {"method": "elements"}
WIDE = {"D_dt": free(0.01, 5, start=4), "alpha": free(-1, 2, start=2), "T_hat": free(0.05, 1, start=1),
        "b": free(2, 60), "cd": free(0.05, 30, start=0.05)}
# Across a kink, the pT quadrature of dN/deta has an error of 7e-7, which would hide the solver's.
IN_Y = {"observable": "dN/dy", "file": {"y_lo": range(8), "y_hi": range(1, 9), "value": 1500, "error": 50}}
MODELS = {
    "polynomial": small(collision(**WIDE)),
    "elements": small(collision(**WIDE), solver=ELEMENTS),
    "thermal": small(collision(data=[PT], T_hat=None, b=None, cd=None, T=free(0.05, 1, start=1)),
                     model={"species": PION, "asymptotic": "maxwell-juttner"}, solver=ELEMENTS),
    "moving kink": small(collision(data=[IN_Y], k=free(0.5, 4)), solver=ELEMENTS,
                         model={"species": PION, "diffusivity": "1 + 3 * step(abs(y) - k)"}),
    "moving start": small(collision(data=[ETA], y0=free(-4, 4), sigma0=free(0.05, 2)), solver=ELEMENTS,
                          model={"species": PION, "initial": "gaussian"}),
}
CORRELATED = {"correlated": {"sys": 0.5}, "normalisation": 0.03}
COUPLED = small(
    collision("A", [ETA, {**PT, **CORRELATED, "common": True}], T_hat=None),
    collision("B", [{**ETA, "normalisation": 0.05}, {**PT, **CORRELATED, "common": True},
                    {**PT, "name": "rest", "pT": [2, 4], "fit": False}],
              T_hat=None, D_dt={"from": "A"}, b="20 * T_hat"),
    collision("C", [], T_hat=None, N={"from": ["A", "B"]}, D_dt=1),
    parameters={"T_hat": free(0.2, 1, prior={"mean": 0.5, "sigma": 0.01})})


def points_of(job, count):
    """With a few neighbours of the last, which share its resolution."""
    random = np.random.default_rng(5)
    far = random.uniform(*job.bounds.T, (count, len(job.names)))
    return np.vstack([far, far[-1] * random.uniform(0.999, 1, (2, len(job.names)))])


def solved_at(config, job, x, **settings):
    fixed = {"collisions.Pb.parameters." + name.partition(".")[2]: value for name, value in zip(job.names, x)}
    return rapidiff.Job(config, {**fixed, "output.distributions": False, **settings}).solve()


@pytest.mark.parametrize("model", MODELS)
def test_far_from_the_start_the_yields_are_those_of_a_solution_made_there(model):
    job = rapidiff.Job(MODELS[model])
    finer = {} if model == "polynomial" else {"solver.tolerance": 1e-10}
    corner = np.where(job.start > job.bounds.mean(axis=1), *job.bounds.T)
    for x in [corner, *points_of(job, 3)[:3]]:
        solved = solved_at(MODELS[model], job, x, **finer)
        for name, model_yields in job.yields(x).items():
            exact = solved.data[name]["model"]
            assert model_yields == pytest.approx(exact, rel=0, abs=1e-7 * exact.max()), (name, x)
        assert job.chi2(x) == pytest.approx(solved.chi2, rel=1e-6)


@pytest.mark.parametrize("model", MODELS)
def test_a_result_depends_on_its_point_alone(model):
    job = rapidiff.Job(MODELS[model])
    points = points_of(job, 4)
    in_turn = [(job.jacobian(x), job.residuals(x), job.chi2(x)) for x in points]
    other = rapidiff.Job(MODELS[model])
    for compute, expected in zip((other.jacobian, other.residuals, other.chi2), zip(*in_turn)):
        assert np.isfinite(expected).all()
        assert np.array_equal(compute(points[::-1])[::-1], expected)
    assert rapidiff.Job(MODELS[model]).chi2(points[-1]) == in_turn[-1][2]


def test_two_dimensions_are_solved_at_each_point():
    config = small(collision(data=[ETA], N=17000, D_dt=1, T_hat=0.5, Dperp_dt=free(0.5, 20)),
                   solver={"method": "elements", "tolerance": 1e-2})
    job = rapidiff.Job(config)
    first, second = job.yields([[1], [15]])["Pb.eta"]
    assert second == pytest.approx(solved_at(config, job, [15]).data["Pb.eta"]["model"], rel=1e-2)
    assert np.array_equal(job.yields([1])["Pb.eta"], first)


def test_ties_formulas_priors_and_common_errors_give_the_chi2_and_the_slopes_of_the_fit():
    job = rapidiff.Job(COUPLED)
    assert sorted(job.names) == ["A.D_dt", "A.N", "B.N", "T_hat"]
    fit = job.fit()
    best = job.point(fit)
    assert job.chi2(best) == pytest.approx(fit.attributes("joint")["chi2"], rel=1e-8)
    assert list(job.yields(best)) == ["A.eta", "A.pT", "B.eta", "B.pT", "B.rest"] == list(job.data)
    for name, values in job.yields(best).items():
        assert values == pytest.approx(fit.data[name]["model"], rel=1e-7)
        assert np.array_equal(job.data[name]["bins"], fit.data[name]["bins"])
    x = 1.1 * best
    assert np.sum(job.residuals(x) ** 2) == pytest.approx(job.chi2(x), rel=1e-13)
    steps = np.diag(1e-5 * x)
    differences = (job.residuals(x + steps) - job.residuals(x - steps)).T / (2e-5 * x)
    assert job.jacobian(x) * x == pytest.approx(differences * x, rel=1e-5, abs=1e-6)


def test_shapes_and_kinds_of_x(job):
    x = job.point({"Pb.N": 17000, "Pb.D_dt": 1, "Pb.T_hat": 1})
    bins = sum(len(each["value"]) for each in job.data.values())
    assert job.names == ["Pb.N", "Pb.D_dt", "Pb.T_hat"] and job.bounds[0].tolist() == [10000, 30000]
    assert type(job.chi2(x)) is float
    for same in ([17000, 1, 1], tuple(x), x.astype(np.float32), np.repeat(x, 2)[::2], x.astype(">f8")):
        assert job.chi2(same) == job.chi2(x)
    for count in (0, 1, 3):
        many = np.asfortranarray(np.tile(x, (count, 1)))
        assert job.chi2(many).tolist() == [job.chi2(x)] * count
        assert job.jacobian(many).shape == (count, bins, 3)
        assert job.yields(many)["Pb.pT"].shape == (count, len(job.data["Pb.pT"]["value"]))


@pytest.mark.parametrize("x, error, words", [
    ([1, 2], rapidiff.InputError, r"shape \(2,\).* 3 free"), (1.0, rapidiff.InputError, r"shape \(\)"),
    (np.ones((3, 2)), rapidiff.InputError, r"\(3, 2\)"), (np.ones((1, 1, 3)), rapidiff.InputError, "shape"),
    ([[1, 2, 3], [1, np.nan, 3]], rapidiff.InputError, "row 1 of x, Pb.D_dt is nan"),
    ([np.inf, 1, 1], rapidiff.InputError, "Pb.N is inf"),
    (np.ma.array([1, 1, 1], mask=[0, 0, 1]), rapidiff.InputError, "Pb.T_hat is nan"),
    (["1", "2", "3"], TypeError, "real numbers"), (None, TypeError, "real numbers"),
    ([1j, 1, 1], TypeError, "real numbers"),
])
def test_a_bad_x_is_refused(job, x, error, words):
    for compute in (job.chi2, job.residuals, job.jacobian, job.yields):
        with pytest.raises(error, match=words):
            compute(x)


def test_where_the_model_is_not_defined_chi2_is_infinite_and_says_why_once():
    job = rapidiff.Job(small(collision(k=free(-2, 1, start=-1.5)), solver=ELEMENTS,
                             model={"species": PION, "diffusivity": "k + 1 + y^2"}))
    good, bad = job.point({"Pb.k": 0.5}), job.start
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert np.isfinite(job.chi2([good, bad, good])).tolist() == [True, False, True]
        assert job.chi2(bad) == np.inf and np.all(job.residuals(bad) == np.inf)
    warning, = caught
    assert "row 1 of x" in str(warning.message) and "k = -1.5" in str(warning.message)
    assert warning.filename == __file__
    for compute in (job.jacobian, job.yields):
        with pytest.raises(rapidiff.InputError, match="Pb.T_hat is -1, but it must be above 0"):
            compute(job.point({"Pb.k": 0.5, "Pb.T_hat": -1}))


def test_a_diverging_expansion_is_warned_of_where_solve_refuses_it():
    config = small(collision(y_s=free(0.1, 9, start=8)))
    job = rapidiff.Job(config)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        job.chi2(job.start)
    x = job.point({"Pb.y_s": 2, "Pb.D_dt": 0.3})
    with pytest.warns(rapidiff.RapidiffWarning, match="diverges"):
        job.chi2(x)
    with pytest.raises(rapidiff.InputError, match="diverges"):
        solved_at(config, job, x)


def test_a_point_with_names_is_read_by_name(job):
    points = points_of(job, 2)
    named = dict(reversed(list(zip(job.names, points.T))))
    assert np.array_equal(job.chi2(named), job.chi2(points))
    with pytest.raises(rapidiff.InputError, match="not Pb.D_dt, Pb.T_hat"):
        job.chi2({"Pb.N": 1, "D_dt": 1, "T_hat": 1})


def test_extreme_points_neither_crash_nor_give_nan(tmp_path):
    run_python(tmp_path, """
        for solver in ("polynomial", "elements"):
            job = rapidiff.Job(small(collision(alpha=free(-1, 2), b=free(2, 60), cd=free(0.05, 6)),
                                     solver={"method": solver}))
            for k in range(len(job.names)):
                for value in (0, 1e-300, 1e-12, 1e12, 1e300, -1e300):
                    x = job.start
                    x[k] = value
                    assert job.chi2(x) >= 0, x
        """)


def test_threads_share_one_job(job):
    points = points_of(job, 60)
    expected = [job.residuals(x) for x in points]
    shared = rapidiff.Job(small())

    def work(k):
        shared.jacobian(points[k])
        shared.yields(points[:3])
        return shared.residuals(points[k]) if k % 8 else shared.residuals(points)[k]

    with ThreadPoolExecutor(8) as pool:
        assert np.array_equal(list(pool.map(work, range(len(points)))), expected)
