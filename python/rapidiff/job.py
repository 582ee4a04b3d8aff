"""A config with its data: its χ² as a function, and the program's commands."""

import builtins
import copy
import os
import reprlib
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .config import DICT, ConfigWriter
from .engine import Engine
from .errors import InputError, warn
from .native import Array, PathLike, core, path_bytes, real_numbers
from .result import Result, load

DIVERGED = ("the polynomial expansion diverges at x, so the model is wrong there and at other such points; "
            "narrow the bounds, or use 'solver: {method: elements}'")


def _stored_inputs(result: Result) -> core.Inputs:
    return core.Inputs.of_results(result.contents, path_bytes(result.name))


def _single_fit(source: Result | PathLike) -> Result:
    fit = source if isinstance(source, Result) else load(source)
    if fit.is_scan:
        raise InputError(f"{fit.name}: this is a scan; name one of its points, as in result.point(0)")
    return fit


def _shown(value: Any) -> str:
    """For the archive's attribute `command`."""
    short = reprlib.Repr()
    short.maxstring, short.maxdict = 200, 20
    return short.repr(os.fspath(value) if isinstance(value, os.PathLike) else value)


class Job:
    """A checked config with its data. It never changes, can be pickled, and serves any number of threads.

    `config` is the path of a config or of an archive, a Result, or a dict with a config's keys. In a dict,
    a data set's `file` may be a dict of arrays, and its `covariance` a matrix.
    `set` overrides keys as --set does, as in {"solver.M": 50}.
    `from_fit` is --from: that fit supplies what the config leaves out, and solve() and converge() take its
    values. They also take those of a fit that is given as `config`.

    In the methods, x is one point in the order of `names`, or a matrix with a point in each row. Rows are
    shared among all cores. A dict, Series or DataFrame is read by name. A result depends on its point alone.
    """

    def __init__(self, config: PathLike | Result | Mapping[str, Any], set: Mapping[str, Any] | None = None,
                 *, from_fit: Result | PathLike | None = None) -> None:
        writer, fit = ConfigWriter(), None
        origin = f"rapidiff.Job({DICT if isinstance(config, Mapping) else _shown(config)}"
        origin += f", set={_shown(set)})" if set else ")"
        if isinstance(config, Mapping):
            inputs = core.Inputs(DICT, writer.config(config))
        elif not isinstance(config, (Result, str, bytes, os.PathLike)):
            raise TypeError(f"a job is made of a path, a Result or a dict, not of {type(config).__name__}")
        elif isinstance(config, Result) or core.names_archive(path_bytes(config)):
            archive = config if isinstance(config, Result) else load(config)
            inputs, fit = _stored_inputs(archive), archive if "covariance" in archive else None
        else:
            inputs = core.Inputs.of_file(path_bytes(config))
        inputs = inputs.extended(writer.overrides(set, "set"), writer.files)
        self._engine = Engine(inputs, writer, origin, fit)
        self._engine = self._from(from_fit)
        self._engine.check()
        self._warned: builtins.set[str] = builtins.set()

    def __repr__(self) -> str:
        return self._engine.origin

    @property
    def names(self) -> list[str]:
        """The free parameters, such as "PbPb2760.N". One that all collisions share has its bare name."""
        return [row[0] for row in self._engine.likelihood.parameters()]

    @property
    def bounds(self) -> Array:
        """A row (min, max) for each of `names`. SciPy's least_squares takes `bounds.T`."""
        return np.array([row[1:3] for row in self._engine.likelihood.parameters()]).reshape(-1, 2)

    @property
    def start(self) -> Array:
        """The point with each parameter at its `start`, or else in the middle of its range."""
        return np.array([row[3] for row in self._engine.likelihood.parameters()])

    @property
    def data(self) -> dict[str, dict[str, Any]]:
        """The arrays `bins`, `value` and `error` of each data set, after cuts and scales, keyed as yields().

        A row of `bins` has the two edges in η or y, and then those in pT.
        """
        return Result(self._engine.job.measurements(), "").data

    @property
    def config(self) -> str:
        """The config as YAML, with `set` applied and all defaults filled in."""
        return self._engine.job.config()

    def check(self) -> str:
        """What `rapidiff check` prints: the collisions, how their data were read, and the tasks."""
        with self._engine.translated():
            if self._engine.inputs.has_scan():
                return core.check_scan(self._engine.inputs)[1]
            return self._engine.writer.translate(self._engine.job.describe(self._engine.report))

    def point(self, values: Result | PathLike | Mapping[str, float]) -> Array:
        """The x of a fit, or of a dict by name. What a dict leaves out stays at `start`."""
        names = self.names
        if isinstance(values, (Result, str, bytes, os.PathLike)):
            fit = _single_fit(values)
            fitted = fit.parameters
            if missing := [name for name in names if name not in fitted]:
                raise InputError(f"{fit.name} has no value for {', '.join(missing)}; give a dict instead")
            return np.array([fitted[name].value for name in names])
        given = values.to_dict() if hasattr(values, "to_dict") else values  # of pandas and iminuit
        if not isinstance(given, Mapping):
            raise TypeError(f"a point is made of a fit or a dict, not of {type(values).__name__}")
        if unknown := [name for name in given if name not in names]:
            raise InputError(f"{unknown[0]!r} is no free parameter; those are {', '.join(names)}")
        return real_numbers([given.get(name, start) for name, start in zip(names, self.start)], "values")

    def chi2(self, x: ArrayLike) -> Any:
        """χ² of all fitted data and priors: a float, or an array with one for each row of x.

        It is inf where the model is not defined, and the first such point gets a warning. Bounds are not
        enforced.
        """
        values = self._evaluate("chi2", x, may_be_infinite=True)
        return values if values.ndim else float(values)

    chi2.errordef = 1.0  # type: ignore[attr-defined]  # tells iminuit that it is a χ²

    def residuals(self, x: ArrayLike) -> Array:
        """The whitened residuals, whose squares add up to chi2(x). All are inf where that is.

        Collision by collision, they are (data - model)/error for each fitted bin, the pulls of the correlated
        errors, and the priors. The pulls of common errors come last.
        """
        return self._evaluate("residuals", x, may_be_infinite=True)

    def jacobian(self, x: ArrayLike) -> Array:
        """The derivatives of residuals(x), with a row for each residual and a column for each parameter."""
        return self._evaluate("jacobian", x, may_be_infinite=False)

    def yields(self, x: ArrayLike) -> dict[str, Array]:
        """The model in the bins of each data set, fitted or not, by "<collision>.<set>"."""
        values = self._evaluate("yields", x, may_be_infinite=False)
        sizes = self._engine.bin_counts
        return dict(zip(sizes, np.split(values, np.cumsum(list(sizes.values()), dtype=int), axis=-1)))

    def fit(self, *, threads: int | None = None, progress: bool = True) -> Result:
        """The multi-start fit with its uncertainties and predictions, as `rapidiff fit`.

        Like the other commands it takes all cores, or OMP_NUM_THREADS, or `threads`. It shows its progress
        on sys.stderr, lets other Python threads run, and raises KeyboardInterrupt on Ctrl-C.
        """
        return self._engine.run("fit", threads, progress)

    def solve(self, from_fit: Result | PathLike | None = None, *, threads: int | None = None,
              progress: bool = True) -> Result:
        """The model at the config's values or at those of a fit, as `rapidiff solve`."""
        return self._from(from_fit).run("solve", threads, progress)

    def converge(self, from_fit: Result | PathLike | None = None, *, threads: int | None = None,
                 progress: bool = True) -> Result:
        """The errors of both methods against their resolution, as `rapidiff converge`."""
        return self._from(from_fit).run("converge", threads, progress)

    def scan(self, vary: Mapping[str, Any] | None = None, *, threads: int | None = None,
             progress: bool = True) -> Result:
        """A fit at each point of the config's `scan` and of `vary`, as in {"solver.M": [10, 25, 50]}."""
        own = self._engine
        writer = copy.deepcopy(own.writer)
        inputs = own.inputs.extended(writer.overrides(vary, "vary", "scan."), writer.files)
        return Engine(inputs, writer, own.origin, None).run("scan", threads, progress)

    def _from(self, source: Result | PathLike | None) -> Engine:
        own = self._engine
        if source is None:
            return own
        fit = _single_fit(source)
        with own.translated():
            return Engine(own.inputs.inheriting(_stored_inputs(fit)), own.writer, own.origin, fit)

    def _points(self, x: Any) -> Array:
        if not hasattr(x, "keys") or not any(isinstance(key, str) for key in x.keys()):
            return real_numbers(x, "x")
        if missing := [name for name in self.names if name not in x]:
            raise InputError(f"x has names, but not {', '.join(missing)}; use those of job.names")
        return np.stack(np.broadcast_arrays(*(real_numbers(x[name], name) for name in self.names)), axis=-1)

    def _warn_once(self, kind: str, text: Callable[[], str]) -> None:
        """A sampler may try millions of such points."""
        if kind not in self._warned:
            self._warned.add(kind)
            warn(text())

    def _evaluate(self, quantity: str, x: ArrayLike, may_be_infinite: bool) -> Array:
        likelihood, points = self._engine.likelihood, self._points(x)
        values: Array
        values, failed = getattr(likelihood, quantity)(points)
        if likelihood.has_diverged():
            self._warn_once("diverged", lambda: DIVERGED)
        if failed is None:
            return values

        def fault() -> str:
            cause = self._engine.writer.translate(likelihood.fault(points, failed))
            return f"the model is not defined at {f'row {failed} of ' * (points.ndim > 1)}x: {cause}"

        if not may_be_infinite:
            raise InputError(fault())
        self._warn_once("undefined", lambda: f"{fault()}; χ² is inf there, and at other such points")
        rows = values.reshape(len(points) if points.ndim > 1 else 1, -1)
        rows[~np.isfinite(rows).all(axis=1)] = np.inf  # from which minimisers and samplers step back
        return values
