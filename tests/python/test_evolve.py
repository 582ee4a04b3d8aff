"""The solver, against closed forms."""

import pickle

import numpy as np
import pytest

import rapidiff
from rapidiff import InputError


def gaussian(y, mean, variance):
    return np.exp(-(y - mean) ** 2 / (2 * variance)) / np.sqrt(2 * np.pi * variance)


@pytest.mark.parametrize("time", [0, 0.05, 0.5, 30])
def test_an_ornstein_uhlenbeck_process(time):
    f = rapidiff.evolve(lambda y: 7 * gaussian(y, 2, 0.1), lambda y: y**2 / 2, lambda y: 1.5, -9, 9, time)
    y = np.linspace(-9, 9, 400).reshape(20, 20)
    exact = gaussian(y, 2 * np.exp(-1.5 * time), 1 - 0.9 * np.exp(-3 * time))
    assert f(y) == pytest.approx(exact, rel=0, abs=1e-8 * exact.max())
    assert np.array_equal(pickle.loads(pickle.dumps(f))(y), f(y))
    assert f.error < 1e-8 and isinstance(f(1), float) and f([-np.inf, 9.1]).tolist() == [0, 0]


def test_a_legendre_mode_decays_under_a_diffusivity_with_zeros():
    f = rapidiff.evolve(lambda y: 1 + (3 * y**2 - 1) / 2, 0, lambda y: 1 - y**2, -1, 1, 0.2)
    y = np.linspace(-1, 1, 41)
    assert f(y) == pytest.approx((1 + np.exp(-6 * 0.2) * (3 * y**2 - 1) / 2) / 2, abs=1e-8)


def test_a_kink_at_a_break():
    f = rapidiff.evolve(1, lambda y: np.abs(y - 0.3), 1, -2, 2, 200, breaks=[0.3])
    y = np.linspace(-2, 2, 41)
    assert f(y) == pytest.approx(np.exp(-np.abs(y - 0.3)) / (2 - np.exp(-2.3) - np.exp(-1.7)), abs=1e-8)


def test_a_tolerance_that_is_not_met_is_warned_of():
    with pytest.warns(rapidiff.RapidiffWarning, match="above the tolerance"):
        rapidiff.evolve(np.cosh, 0, 1, 0, 1, 0.1, tolerance=1e-18)


@pytest.mark.parametrize("change, error, words", [
    ({"lo": 2}, InputError, "lo must be below hi"), ({"hi": np.inf}, InputError, "finite"),
    ({"time": np.nan}, InputError, "finite"), ({"time": -1}, InputError, "negative"),
    ({"diffusivity": lambda y: y - 0.5}, InputError, "negative"),
    ({"potential": lambda y: y * np.nan}, InputError, "potential is not finite"),
    ({"initial": 0}, InputError, "no particles"), ({"initial": "y"}, TypeError, "real numbers"),
    ({"initial": lambda y: y[1:]}, InputError, "one value for each y"),
    ({"initial": lambda y: None}, TypeError, "real numbers"),
    ({"initial": lambda y: 1 / 0}, ZeroDivisionError, "zero"),
    ({"breaks": [np.nan]}, InputError, "breaks"), ({"tolerance": 0}, InputError, "tolerance"),
])
def test_a_bad_problem_is_refused(change, error, words):
    sound = {"initial": 1, "potential": 0, "diffusivity": 1, "lo": 0, "hi": 1, "time": 1}
    with pytest.raises(error, match=words):
        rapidiff.evolve(**sound | change)
