"""Writes Python's values as the YAML and the tables that the program reads, so one parser judges both."""

import csv
import hashlib
import io
import numbers
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .errors import InputError
from .native import Array, real_numbers
from .tables import Table

DICT = "<dict>"  # in place of a config file's path
DEEPEST = 64
PLACE = re.compile(rf"({DICT}|arrays-[0-9a-f]{{12}}/data\.csv)(?::(\d+)(?::\d+)?)?")


def _scalar(value: Any, place: str) -> str:
    if value is None:
        return "null"
    if isinstance(value, (bool, np.bool_)):
        return "true" if value else "false"
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        number = float(str(value) if isinstance(value, np.floating) else value)  # see _figures()
        return repr(number).replace("inf", ".inf").replace("nan", ".nan")
    if isinstance(value, (str, os.PathLike)):
        plain = (c if c.isprintable() and c not in '"\\' else f"\\U{ord(c):08x}" for c in os.fsdecode(value))
        return f'"{"".join(plain)}"'
    raise TypeError(f"{place}: a config holds numbers, texts, lists and dicts, but no {type(value).__name__}")


def _is_list(value: Any) -> bool:
    return isinstance(value, Sequence) and not isinstance(value, (str, bytes)) or np.ndim(value) > 0


def _dimensions(value: Any) -> int:
    """Of an array or a nested list of numbers, and 0 for all else, such as a file's name for each class."""
    if hasattr(value, "keys") and not hasattr(value, "dtype") or not _is_list(value) or len(value) == 0:
        return 0
    first = next(iter(value))
    if isinstance(first, numbers.Number) or getattr(getattr(value, "dtype", None), "kind", "O") in "fiu":
        return max(getattr(value, "ndim", 1), 1)
    return 0 if first is value or not (inner := _dimensions(first)) else 1 + inner


def _columns(value: Any) -> dict[Any, Any] | None:
    """Those of a dict of arrays, a Table, a DataFrame or a structured array."""
    names = getattr(getattr(value, "dtype", None), "names", None)
    if names is None and hasattr(value, "keys") and not hasattr(value, "dtype"):
        names = list(value.keys())
    columns = {name: value[name] for name in names or ()}
    return columns if any(_dimensions(column) == 1 for column in columns.values()) else None


def _figures(values: Any, place: str) -> Array:
    """A float32 goes by its shortest decimal, or an edge of 0.8 would fall outside a cut at 0.8."""
    array = real_numbers(values, place)
    given = np.asarray(values).dtype
    is_short = given.kind == "f" and given.itemsize < 8
    return array.astype(given).astype(str).astype(float) if is_short else array


def _stacked(columns: dict[Any, Any], place: str) -> Array:
    arrays = {name: _figures(column, f"{place}[{name!r}]") for name, column in columns.items()}
    shapes = {array.shape for array in arrays.values()} - {()}
    if len(shapes) > 1 or any(len(shape) > 1 for shape in shapes):
        found = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise InputError(f"{place}: each column needs one entry for each bin, but the shapes are {found}")
    return np.column_stack(np.broadcast_arrays(*arrays.values()))


def _file_key(key: Any) -> str:
    last = str(key).rpartition(".")[2].lower()
    return last if last in ("file", "covariance") else ""


@dataclass
class ConfigWriter:
    """Keeps the tables that it has made of arrays, and which line of each text came from where."""

    files: dict[str, str] = field(default_factory=dict)
    places: dict[str, list[str]] = field(default_factory=dict)  # of each text as a whole, then of each line

    def config(self, tree: Mapping[Any, Any]) -> str:
        lines = self._lines(tree, "config", "", 0)
        self.places[DICT] = ["config", *(place for _, place in lines)]
        return "\n".join(text for text, _ in lines)

    def overrides(self, settings: Mapping[str, Any] | None, argument: str, prefix: str = "") -> list[str]:
        """As --set takes them."""
        if settings is None:
            return []
        if not isinstance(settings, Mapping) or not all(isinstance(key, str) for key in settings):
            raise TypeError(f"{argument} must be a dict with keys such as 'solver.M'")
        assignments = []
        for key, value in settings.items():
            if "=" in key:
                raise InputError(f"{argument}[{key!r}]: a key cannot contain '='; write {{'solver.M': 50}}")
            lines = self._lines(value, f"{argument}[{key!r}]", _file_key(key), 0)
            assignments.append(f"{prefix}{key}={' '.join(text for text, _ in lines)}")
        return assignments

    def translate(self, message: str) -> str:
        """Names the user's dict and arrays, where a message names a line of the text made of them."""
        def place(name: str, line: str | None) -> str:
            known = self.places.get(name, [name])
            return known[min(int(line or 0), len(known) - 1)]

        def in_line(text: str) -> str:
            if (table := PLACE.match(text)) and table[1] != DICT:
                name = table[1]
                text = re.sub(r"\bline (\d+)", lambda found: place(name, found[1]).rpartition(", ")[2], text)
            return PLACE.sub(lambda found: place(found[1], found[2]), text)

        return "\n".join(map(in_line, message.split("\n")))

    def _table(self, value: Any, place: str, key: str) -> str | None:
        """The name of a new file, if `value` is arrays. It goes by the contents, so no other file has it."""
        if key == "covariance" and hasattr(value, "to_numpy"):
            value = value.to_numpy()
        columns = _columns(value)
        if columns is None and _dimensions(value) not in (1, 2):
            return None
        rows = _figures(value, place) if columns is None else _stacked(columns, place)
        if rows.ndim != 2:
            raise InputError(f"{place}: give a dict of columns, or a matrix; this has the shape {rows.shape}")
        header = [[" ".join(str(name).split()) for name in columns]] if columns else []
        if isinstance(value, Table):
            header = value.header
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(header + rows.tolist())
        name = f"arrays-{hashlib.sha256(text.getvalue().encode()).hexdigest()[:12]}/data.csv"
        self.files[name] = text.getvalue()
        self.places[name] = [place] * (1 + len(header)) + [f"{place}, row {k}" for k in range(len(rows))]
        return name

    def _lines(self, value: Any, place: str, file_key: str, depth: int) -> list[tuple[str, str]]:
        """Flow YAML, as one item and its place in each line. Below a `file_key`, arrays are tables."""
        if depth > DEEPEST:
            raise InputError(f"{place[:60]}...: this is nested too deeply; does it contain itself?")
        if file_key:
            value = self._table(value, place, file_key) or value
        if isinstance(value, np.ndarray):
            value = value.tolist()
        if isinstance(value, Mapping):
            brackets, items = "{}", [(f"{_scalar(key, place)}: ", key, item) for key, item in value.items()]
        elif _is_list(value):
            brackets, items = "[]", [("", index, item) for index, item in enumerate(value)]
        else:
            return [(_scalar(value, place), place)]
        lines = [(brackets[0], place)]
        for head, key, item in items:
            inner = self._lines(item, f"{place}[{key!r}]", file_key or _file_key(key), depth + 1)
            inner[0] = (head + inner[0][0], inner[0][1])
            inner[-1] = (inner[-1][0] + ",", inner[-1][1])
            lines += inner
        return [*lines, (brackets[1], place)]
