"""Reads what rapidiff wrote into an archive, and nothing that a user has added.

`rapidiff plot` has checked all of that for damage by then.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import h5py
import numpy as np
from numpy.typing import NDArray

from .errors import BadInput

Array = NDArray[Any]
Entry = tuple[str, list[str]]  # a path, and the names of its attributes

FORMAT_VERSION = 2
CHECKSUMS = "rapidiff_checksums"
UNUSED = ("inputs", "tasks", "timings", CHECKSUMS)
POINT = re.compile(r"/scan/(converged/)?\d+(?=[/ ]|$)")  # the start of a path within one point of a scan
# In an archive that was written in format 1, these can only be a user's.
LATER_ATTRIBUTES = ("asymptotic", "M", "tolerance", "unused", "symbol", "source", "formula", "ingredients",
                    "further_sources", "label", "system", "class", "properties", "A_projectile", "A_target",
                    "y_shift", "species_labels", "source_labels", "mirror", "both_sides", "centrality")


@dataclass(eq=False)
class Node:
    """A group or a dataset. Asking for something that is not there is BadInput."""

    file: Path
    path: str
    attributes: dict[str, Any] = field(default_factory=dict)
    children: dict[str, Node] = field(default_factory=dict)
    data: Any = None

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]

    @property
    def error(self) -> float:
        """Of a scalar, with what its ties add."""
        return float(self.attributes.get("total_error", self.attributes.get("error", 0)))

    def find(self, path: str) -> Node | None:
        first, _, rest = path.partition("/")
        child = self.children.get(first)
        return child.find(rest) if child and rest else child

    def __contains__(self, path: str) -> bool:
        return self.find(path) is not None

    def __getitem__(self, path: str) -> Node:
        node = self.find(path)
        if node is None:
            raise self.lacks(f"{self.path}/{path}")
        return node

    def attribute(self, name: str) -> Any:
        if name not in self.attributes:
            raise self.lacks(f"the attribute '{name}' of {self.path or '/'}")
        return self.attributes[name]

    def array(self, path: str) -> Array:
        return np.asarray(self[path].data)

    def members(self, path: str) -> list[Node]:
        """The children of an optional group: those that its `names` lists, or all in the config's order."""
        group = self.find(path)
        if group is None:
            return []
        if "names" in group.attributes:
            return [group[name] for name in group.attributes["names"]]
        return sorted(group.children.values(), key=lambda node: node.attributes.get("index", 0))

    def lacks(self, what: str) -> BadInput:
        return BadInput(f"{self.file}: the archive is damaged: it lacks {what}; run the job again")


def _decoded(value: Any) -> Any:
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if isinstance(value, np.ndarray) and value.dtype.kind in "OS":
        return [_decoded(item) for item in value.ravel()]
    return [] if isinstance(value, h5py.Empty) else value


def group_of(path: str) -> str:
    """The point of a scan that a path belongs to, or else "/"."""
    point = POINT.match(path)
    return point[0] if point else "/"


def _listed_items(root: Any, group: str) -> Iterator[Entry]:
    """What the two lists of checksums name of the group, and the root."""
    for text in (root.attrs[CHECKSUMS], root[CHECKSUMS][()]):
        for line in _decoded(text).split("\n")[1:-1]:
            if group_of(line) == group or line.startswith("/ "):
                path, *attributes = (unquote(word.partition("=")[0]) for word in line.split(" "))
                yield path, attributes


def _is_plain(item: Any) -> bool:
    """Whether a dataset or an attribute, given by its identifier, holds numbers or text."""
    return item.get_type().get_class() in (h5py.h5t.FLOAT, h5py.h5t.INTEGER, h5py.h5t.STRING)


def _format_1_items(item: Any, path: str = "/", ancestors: tuple[Any, ...] = ()) -> list[Entry]:
    """There is no list. Our datasets have units and a description, and our groups hold such datasets."""
    below = []
    if isinstance(item, h5py.Group) and item not in ancestors:
        for name in item:
            if isinstance(name, str) and isinstance(item.get(name, getlink=True), h5py.HardLink):
                below += _format_1_items(item[name], f"{path.rstrip('/')}/{name}", (*ancestors, item))
    is_our_dataset = isinstance(item, h5py.Dataset) and {"units", "description"} <= set(item.attrs)
    if not below and not (is_our_dataset and _is_plain(item.id)):
        return []
    return [(path, [name for name in item.attrs if _is_plain(item.attrs.get_id(name))]), *below]


def _unlisted_items(root: Any, group: str) -> list[Entry]:
    """An edited copy of a later archive is declared as format 1, but still names its axes."""
    items = [(path, names) for path, names in _format_1_items(root)
             if path == "/" or group_of(path) == group]
    if any("axes" in attributes for _, attributes in items):
        return items
    return [(path, [name for name in names if name not in LATER_ATTRIBUTES]) for path, names in items]


def tree_of(file: Path, group: str, paths: Iterable[str],
            read: Callable[[str], tuple[dict[str, Any], Any]]) -> Node:
    """With `group` as its root. `read` gives an item's attributes, and its data or None for a group."""
    archive = Node(file, "")
    for path in sorted(paths, key=lambda path: path.split("/")):
        steps = list(filter(None, path.removeprefix(group).split("/")))
        if steps and steps[0] in UNUSED:
            continue
        node = archive
        for name in steps:
            node = node.children.setdefault(name, Node(file, f"{node.path}/{name}"))
        attributes, node.data = read(path)
        node.attributes |= attributes
    return archive


def _load(root: Any, file: Path, group: str) -> Node:
    items = dict((_unlisted_items if root.attrs["format_version"] == 1 else _listed_items)(root, group))

    def read(path: str) -> tuple[dict[str, Any], Any]:
        if path not in root:
            raise Node(file, "").lacks(path)
        item = root[path]
        return ({name: _decoded(item.attrs[name]) for name in items[path] if name != "description"},
                _decoded(item[()]) if isinstance(item, h5py.Dataset) else None)

    return tree_of(file, group, items, read)


def _check_format(file: Path, version: Any) -> None:
    if not isinstance(version, np.integer) or version < 1:
        raise BadInput(f"{file}: this HDF5 file is not a rapidiff archive: it has no format_version")
    if version > FORMAT_VERSION:
        raise BadInput(f"{file}: the archive has format version {version}, newer than this program's "
                       f"{FORMAT_VERSION}; use a newer rapidiff")


def is_scan(archive: Node) -> bool:
    return "scan/points" in archive


def read_archive(file: Path, group: str = "/") -> Node:
    """Of a scan this reads the tables alone, or else the point in `group`, as if it were an archive."""
    try:
        file.open("rb").close()
    except OSError as error:
        raise BadInput(f"{file}: cannot open the archive: {error.strerror}") from error
    try:
        if not h5py.is_hdf5(file):
            raise BadInput(f"{file}: this is not an archive; give a file that rapidiff wrote with -o")
        with h5py.File(file, "r") as root:
            _check_format(file, root.attrs.get("format_version"))
            archive = _load(root, file, group)
    except BadInput:
        raise
    except (OSError, KeyError, RuntimeError, ValueError) as error:
        raise BadInput(f"{file}: the archive is truncated or damaged ({error})") from error
    if group != "/" and "collisions" not in archive:
        raise BadInput(f"{file}: there is no fit at {group}; 'rapidiff show' lists the points of a scan")
    if not archive.members("collisions") and not is_scan(archive):
        raise BadInput(f"{file}: the file holds no results; if its run was stopped, finish it with --resume")
    return archive


class Store:
    """Where the points of a scan are read from, when a figure needs them."""

    def __init__(self, file: Path) -> None:
        self.file = file

    def read(self, group: str = "/") -> Node:
        return read_archive(self.file, group)

    def attributes(self, paths: list[str], name: str) -> list[Any]:
        """One attribute of many items, without their groups. None stands for one that is not there."""
        with h5py.File(self.file, "r") as root:
            return [_decoded(root[path].attrs.get(name)) if path in root else None for path in paths]
