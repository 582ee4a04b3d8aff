"""Reads an archive into memory, so that damage shows before anything is written."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from .errors import BadInput

Array = NDArray[Any]

FORMAT_VERSION = 1
UNUSED = ("/inputs", "/timings")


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

    def find(self, path: str) -> Node | None:
        first, _, rest = path.partition("/")
        child = self.children.get(first)
        return child.find(rest) if child and rest else child

    def __contains__(self, path: str) -> bool:
        return self.find(path) is not None

    def __getitem__(self, path: str) -> Node:
        node = self.find(path)
        if node is None:
            raise self._lacks(f"{self.path}/{path}")
        return node

    def attribute(self, name: str) -> Any:
        if name not in self.attributes:
            raise self._lacks(f"the attribute '{name}' of {self.path or '/'}")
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

    def _lacks(self, what: str) -> BadInput:
        return BadInput(f"{self.file}: the archive is damaged: it lacks {what}; run the job again")


def sections(archive: Node) -> list[Node]:
    """The joint fit, if there is one, and the collisions."""
    return ([archive["joint"]] if "joint" in archive else []) + archive.members("collisions")


def _decoded(value: Any) -> Any:
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if isinstance(value, np.ndarray) and value.dtype.kind in "OS":
        return [_decoded(item) for item in value.ravel()]
    return [] if isinstance(value, h5py.Empty) else value


def _load(item: Any, file: Path, path: str) -> Node:
    node = Node(file, path, {key: _decoded(item.attrs[key]) for key in item.attrs if key != "description"})
    if isinstance(item, h5py.Dataset):
        node.data = _decoded(item[()])
    elif path not in UNUSED:
        node.children = {name: _load(item[name], file, f"{path}/{name}") for name in item}
    return node


def _check_format(file: Path, version: Any) -> None:
    if not isinstance(version, np.integer) or version < 1:
        raise BadInput(f"{file}: this HDF5 file is not a rapidiff archive: it has no format_version")
    if version > FORMAT_VERSION:
        raise BadInput(f"{file}: the archive has format version {version}, newer than this program's "
                       f"{FORMAT_VERSION}; use a newer rapidiff")


def read_archive(file: Path) -> Node:
    try:
        file.open("rb").close()
    except OSError as error:
        raise BadInput(f"{file}: cannot open the archive: {error.strerror}") from error
    try:
        if not h5py.is_hdf5(file):
            raise BadInput(f"{file}: this is not an archive; give the file that fit, solve or converge wrote")
        with h5py.File(file, "r") as root:
            _check_format(file, root.attrs.get("format_version"))
            archive = _load(root, file, "")
    except (OSError, KeyError, RuntimeError, ValueError) as error:
        raise BadInput(f"{file}: the archive is truncated or damaged ({error})") from error
    if not archive.members("collisions"):
        raise BadInput(f"{file}: the file holds no results; if its run was stopped, finish it with --resume")
    return archive
