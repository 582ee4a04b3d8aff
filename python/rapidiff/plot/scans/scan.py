"""A scan's tables. Of its points' groups, it reads only as many as it takes to label the parameters."""

import numpy as np

from .. import labels, names
from ..archive import Array, Node, Store
from ..estimates import Estimates
from ..fit import Parameter
from ..runs import Run
from .grid import Grid


class Scan(Grid):
    def __init__(self, run: Run) -> None:
        super().__init__(run.archive)
        self.run, self._store = run, run.store or Store(run.archive.file)
        self.chi2, self.ndf, self.aic, self.bic = map(self.group.array, ("chi2", "ndf", "aic", "bic"))
        self.failures: list[str] = self.group["failures"].data
        self.failed = np.array([bool(cause) for cause in self.failures])
        known = self.group["parameters"] if "parameters" in self.group else None
        self.paths = dict(zip(known.attribute("names"), known.attribute("paths"))) if known else {}
        self._points: dict[int, Node] = {}

    @property
    def best(self) -> int:
        return int(np.argmin(np.nan_to_num(self.chi2, nan=np.inf)))

    def column(self, table: str, name: str) -> Array:
        """Of a table with a column for each parameter; NaN if this scan does not fit the parameter."""
        values = self.group.array(table)
        return values[:, list(self.paths).index(name)] if name in self.paths else np.full(len(values), np.nan)

    def converged(self, name: str) -> Array:
        """A row for each converged fit: the parameter's value, its error, and the M from which it is near."""
        return np.column_stack([self.column(f"convergence/{kind}", name)
                                for kind in ("value", "error", "from_M")])

    def _point_among(self, suitable: Array) -> Node:
        """One that has been read, if there is any."""
        index = next((n for n in self._points if suitable[n]), int(np.argmax(suitable)))
        if index not in self._points:
            self._points[index] = self._store.read(f"/scan/{index}")
        return self._points[index]

    def parameter(self, name: str) -> Parameter:
        """As a point has it where it is free."""
        free = np.isfinite(self.column("parameters/value", name))
        free &= self.column("parameters/error", name) != 0
        point, path = self._point_among(free if free.any() else ~self.failed), self.paths[name].lstrip("/")
        return Parameter(point[path], point[path.rpartition("/parameters/")[0]])

    def estimates(self, name: str, points: Array, x: Array) -> Estimates:
        value, error = (self.column(f"parameters/{kind}", name)[points] for kind in ("value", "error"))
        # The tables do not say why there is no error. One point for each such value does.
        asked = {x: n for x, n in zip(value[np.isnan(error)], points[np.isnan(error)]) if np.isfinite(x)}
        paths = [f"/scan/{n}/{self.paths[name].lstrip('/')}" for n in asked.values()]
        states = self._store.attributes(paths, "state")
        bounds = [x for x, state in zip(asked, states) if state == "at_bound"]
        return Estimates(x, value, error, np.isnan(error) & np.isin(value, bounds))

    def owner(self, name: str) -> tuple[str, str]:
        """The collision or system of a parameter: its name, and its title as plain text."""
        parameter = self.parameter(name)
        if parameter.node.attributes.get("system"):
            return parameter.node.attribute("system"), names.system(parameter.collision)
        if parameter.node.attributes.get("shared"):
            return "shared", "shared"
        return parameter.collision.name, names.collision(parameter.collision)

    def key_label(self, key: str) -> str:
        """For an axis: the symbol and unit of a parameter, or else the key."""
        if key == self.M_key:
            return "$M$"
        owner, found, name = f".{key}".partition(".parameters.")
        for collision in self._point_among(~self.failed).members("collisions") if found else []:
            entry = collision.attributes.get("system", collision.name)
            if owner in ("", f".collisions.{entry}") and name in collision["parameters"].children:
                own = (names.system(collision),) if owner else ()
                return Parameter(collision["parameters"].children[name], collision, own).label(True, ", ")
        return labels.verbatim(self.short[key], 30)
