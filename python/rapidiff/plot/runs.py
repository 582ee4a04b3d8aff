"""What the command line names: whole archives and single points of scans, each with a label of its own."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from .archive import Node, Store, read_archive
from .scans.grid import Grid


@dataclass(frozen=True, eq=False)
class Run:
    archive: Node
    group: str = "/"  # of the file
    label: str = ""  # plain text
    store: Store | None = None  # in place of the archive's file

    @property
    def operand(self) -> str:
        """As a command takes it."""
        return self.archive.file.name + self.group.replace("/scan/", ":").rstrip("/")


def _file_labels(files: list[Path]) -> list[str]:
    """The names, with as many folders in front as it takes to tell different files apart."""
    paths = [file.parts for file in files]

    def label(path: tuple[str, ...]) -> str:
        depth = 1
        while any(other != path and other[-depth:] == path[-depth:] for other in paths):
            depth += 1
        return str(Path(*path[-depth:]))

    return [label(path) for path in paths]


def numbered_apart(labels: Iterable[str]) -> list[str]:
    numbered, seen = [], Counter[str]()
    for label in labels:
        seen[label] += 1
        numbered.append(label + f" #{seen[label]}" * (seen[label] > 1))
    return numbered


def read_runs(files: list[Path], groups: list[str]) -> list[Run]:
    whole = {file: read_archive(file) for file in dict.fromkeys(files)}
    archives = [whole[file] if group == "/" else read_archive(file, group)
                for file, group in zip(files, groups)]
    labels = [label if group == "/" else f"{label} ({Grid(whole[file]).describe_group(group)})"
              for file, group, label in zip(files, groups, _file_labels(files))]
    return [Run(*each) for each in zip(archives, groups, numbered_apart(labels))]
