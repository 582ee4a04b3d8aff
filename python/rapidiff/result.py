"""What a command gives, or an archive holds."""

from __future__ import annotations

import bisect
import functools
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from .errors import InputError
from .native import Array, PathLike, core, path_bytes

if TYPE_CHECKING:
    from .figures import Figures


@dataclass(frozen=True)
class Parameter:
    """A parameter of a fit. In a scan, `value` and `error` are arrays with an entry for each point."""

    value: Any
    error: Any
    """One standard deviation: 0 if it is fixed, and NaN at a bound or if no fit determines it."""
    total_error: Any
    """With the errors of what the fit took from other collisions."""
    state: str
    """free, at_bound, tied or fixed; in a scan, scanned."""


class Result:
    """The contents of an archive, in memory. A Job's commands and load() make one.

    `result[path]` gives any item of docs/archive.md: a dataset as an array, a number or a text, and a group
    as a dict. Arrays are copies. `name` stands for it in messages and legends, and may be changed.
    """

    def __init__(self, contents: core.Results, name: str) -> None:
        self.contents, self.name = contents, name

    def __reduce__(self) -> tuple[Any, ...]:
        return Result, (self.contents, self.name)

    def __str__(self) -> str:
        """What `rapidiff show` prints."""
        return self.contents.text().rstrip("\n")

    def __repr__(self) -> str:
        return f"<rapidiff.Result {self.name!r}>"

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        printer.text(str(self))

    def _repr_html_(self) -> str:
        from .figures import html_of
        return html_of(self)

    @functools.cached_property
    def paths(self) -> list[str]:
        """Of all datasets, and of the groups that have attributes."""
        return sorted(self.contents.paths())

    def _below(self, group: str) -> list[str]:
        # "0" is the character after "/".
        first, end = (bisect.bisect(self.paths, group.rstrip("/") + mark) for mark in "/0")
        return [path for path in self.paths[first:end] if path.startswith(group.rstrip("/") + "/")]

    def __contains__(self, path: str) -> bool:
        if not isinstance(path, str):
            raise TypeError(f"a result takes a path such as 'collisions', not {path!r}; see also point()")
        path = "/" + path.strip("/")
        return bool(self.contents.attributes(path) or self._below(path))

    def _absolute(self, path: str) -> str:
        if path not in self:
            group = ("/" + path.strip("/")).rpartition("/")[0]
            near = f"; {group or '/'} has {', '.join(self._children(group))}" if self._below(group) else ""
            raise KeyError(f"{self.name} has no {path}{near}")
        return "/" + path.strip("/")

    def _children(self, group: str) -> list[str]:
        """In the config's order."""
        prefix = group.rstrip("/") + "/"
        names = dict.fromkeys(path.removeprefix(prefix).partition("/")[0] for path in self._below(group))
        return sorted(names, key=lambda name: self.contents.attributes(prefix + name).get("index", 0))

    def __getitem__(self, path: str) -> Any:
        path = self._absolute(path)
        values = self.contents.values(path)
        return {name: self[f"{path}/{name}"] for name in self._children(path)} if values is None else values

    def attributes(self, path: str = "/") -> dict[str, Any]:
        """Of a dataset or a group, such as the `chi2` and `ndf` of "collisions/PbPb2760"."""
        return self.contents.attributes(self._absolute(path))

    @property
    def is_scan(self) -> bool:
        """Whether this is a whole scan, whose fits point() gives."""
        return "scan/points" in self

    def _goodness(self, name: str) -> Any:
        if self.is_scan:
            return self[f"scan/{name}"]
        try:
            return self.contents.goodness()[name]
        except InputError:
            raise AttributeError(f"a result of converge has no {name}") from None

    @property
    def chi2(self) -> Any:
        """Summed over all fits, with the priors. Like ndf and aic, it is an array over a scan's points."""
        return self._goodness("chi2")

    @property
    def ndf(self) -> Any:
        """The fitted bins and priors, less the free parameters."""
        return self._goodness("ndf")

    @property
    def aic(self) -> Any:
        """χ² plus twice the number of free parameters."""
        return self._goodness("aic")

    @property
    def warnings(self) -> list[str]:
        """Those that the run gave about its results."""
        return list(self["warnings"]) if "warnings" in self else []

    @property
    def parameters(self) -> dict[str, Parameter]:
        """All parameters, named as in Job.names. A scan has those that it fits."""
        if self.is_scan:
            if "scan/parameters" not in self:
                return {}
            columns = (self[f"scan/parameters/{kind}"].T for kind in ("value", "error"))
            return {name: Parameter(value, error, error, "scanned")
                    for name, value, error in zip(self.attributes("scan/parameters")["names"], *columns)}
        found: dict[str, Parameter] = {}
        for name, path in self.contents.parameters():
            known = self.contents.attributes(path)
            found.setdefault(name, Parameter(float(self[path]), float(known["error"]),
                                             float(known.get("total_error", known["error"])), known["state"]))
        return found

    def covariance(self, names: Sequence[str]) -> Array:
        """Of the named free or tied parameters, such as Job.names, with what their ties add."""
        names = [names] if isinstance(names, str) else names
        rows = {label: k for k, label in enumerate(self._of_one_fit().attributes("covariance")["names"])}
        labels = ((name, ".".join(path.split("/")[2::2])) for name, path in self.contents.parameters())
        known = {name: rows[label] for name, label in labels if label in rows}
        if unknown := [name for name in names if name not in known]:
            raise InputError(f"{unknown[0]!r} is not free or tied in {self.name}; give {', '.join(known)}")
        chosen = [known[name] for name in names]
        return np.asarray(self["covariance"][np.ix_(chosen, chosen)])

    def _of_one_fit(self) -> Result:
        if self.is_scan:
            raise InputError(f"{self.name} is a scan; ask one of its points, as in result.point(0)")
        return self

    @property
    def spectra(self) -> dict[str, dict[str, Any]]:
        """By collision: `eta` and `dN_deta`, `y` and `dN_dy`, `pT` and `d2N_deta_dpT`, and more."""
        return {name: self[f"collisions/{name}/spectra"]
                for name in self._of_one_fit()._children("/collisions")
                if f"collisions/{name}/spectra" in self}

    @property
    def data(self) -> dict[str, dict[str, Any]]:
        """By "<collision>.<set>": `bins`, `value`, `error`, `model`, `residual` and more."""
        return {f"{collision}.{name}": self[f"collisions/{collision}/data/{name}"]
                for collision in self._of_one_fit()._children("/collisions")
                for name in self._children(f"/collisions/{collision}/data")}

    @property
    def points(self) -> dict[str, list[str]]:
        """Of a scan: each key's value at each point, as text. `result["scan/coordinates"]` has numbers."""
        keys, cells = self.attributes("scan/points")["names"], self["scan/points"]
        return {key: cells[k::len(keys)] for k, key in enumerate(keys)}

    def point(self, choice: int | str | Mapping[str, Any]) -> Result:
        """One fit of a scan: by its number, by values such as {"M": 25} or "M=25", or "converged/0"."""
        if isinstance(choice, Mapping):
            choice = ",".join(f"{key}={str(value).lower() if isinstance(value, bool) else value}"
                              for key, value in choice.items())
        elif isinstance(choice, int) and choice < 0 and self.is_scan:
            choice += len(self.chi2)
        return Result(self.contents.point(self.contents.point_group(str(choice))), f"{self.name}:{choice}")

    @functools.cached_property
    def figures(self) -> Figures:
        """The figures of `rapidiff plot`, by name. Each look-up draws a new matplotlib figure."""
        from .figures import Figures
        return Figures([self])

    def figure(self, name: str, ax: Any = None) -> Any:
        """A new matplotlib figure, or that of `ax` after drawing into it; see Figures.draw."""
        return self.figures.draw(name, ax)

    def save(self, path: PathLike, *, force: bool = False) -> None:
        """Writes the archive that the program would. Only `force` replaces a file."""
        self.contents.save(path_bytes(path), bool(force))

    def export(self, folder: PathLike) -> list[Path]:
        """Writes the CSV, LaTeX and YODA files of `rapidiff export`, and returns their paths."""
        return [Path(os.fsdecode(path)) for path in self.contents.export(path_bytes(folder))]


def load(path: PathLike) -> Result:
    """Reads and checks an archive of any release. "scan.h5:M=25" is one point of a scan."""
    return Result(core.load(path_bytes(path)), os.fsdecode(path))
