"""The program's readers of data files."""

import csv
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from .errors import warn
from .native import Array, PathLike, core, path_bytes

Columns = str | Sequence[str] | Mapping[str, str] | None


class Table(Mapping[str, Array]):
    """The columns that `rapidiff data` prints, such as `eta_lo`, `eta_hi`, `value` and `error`, as arrays.

    They are attributes too. A table can be a data set's `file`, and dict(table) makes a DataFrame.
    """

    def __init__(self, columns: dict[str, Array], description: str, reading: str,
                 qualifiers: dict[str, str], header: list[list[str]]) -> None:
        self._columns = columns
        self.header = header
        """The rows above the columns as a data set's `file`: the slice and energy, and the headings."""
        self.description = description
        """Its number, name, axes and size."""
        self.reading = reading
        """How each column of the file was taken."""
        self.qualifiers = qualifiers
        """Such as the centrality and the energy, as the file states them."""

    def __getitem__(self, name: str) -> Array:
        return self._columns[name]

    def __getattr__(self, name: str) -> Array:
        if name not in vars(self).get("_columns", ()):
            raise AttributeError(f"the table has no column {name!r}")
        return self[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __repr__(self) -> str:
        return f"<rapidiff.Table {self.description}; columns {', '.join(self)}>"


def _words(columns: Columns) -> list[str]:
    if isinstance(columns, Mapping):
        return [f"{heading}={meaning}" for heading, meaning in columns.items()]
    return columns.split(",") if isinstance(columns, str) else [str(word) for word in columns or ()]


def list_tables(path: PathLike, columns: Columns = None) -> list[str]:
    """A line for each table of a file or a record, as `rapidiff data --list`."""
    return core.list_tables(path_bytes(path), _words(columns))


def read_table(path: PathLike, table: int | str | None = None, columns: Columns = None, *,
               sources: bool = False) -> Table:
    """Reads a table in any format of docs/data.md, with pT in GeV.

    `table` chooses among several: by its number from 1, its name, or a qualifier such as "0-5".
    `columns` names plain columns, or overrules a heading, as in {"sys": "percent"}.
    With `sources`, the signed shifts of each source, such as `stat+` and `stat-`, replace the total `error`.
    """
    choice = "" if table is None else str(table)
    found = core.read_table(path_bytes(path), choice, _words(columns), bool(sources))
    for text in found["warnings"]:
        warn(text)
    header, *rows = csv.reader(found["csv"].rstrip("\n").split("\n"))
    values = np.array(rows, dtype=float).reshape(-1, len(header)).T.copy()
    headings = [f"|{name[:-3]}|{name[-3:]}" if name[:-3] in found["absolute"] else name for name in header]
    return Table(dict(zip(header, values)), found["description"], found["reading"], found["qualifiers"],
                 [*([line] for line in found["comments"]), headings])
