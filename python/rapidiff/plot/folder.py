"""The output folder, and file names that stay inside it."""

import os
import re
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path

from .errors import BadInput

LONGEST_PART = 48


def file_stems(names: Iterable[Sequence[str]]) -> list[str]:
    """Joins each name's parts. The stems suit a shell, a URL and LaTeX, and differ in more than case."""
    stems: list[str] = []
    taken: set[str] = set()
    for parts in names:
        plain = "-".join(re.sub(r"[^A-Za-z0-9_]+", "_", part)[:LONGEST_PART] for part in parts)
        stem, copy = plain, 1
        while stem.lower() in taken:
            copy += 1
            stem = f"{plain}-{copy}"
        taken.add(stem.lower())
        stems.append(stem)
    return stems


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            path.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=path).close()
        except OSError as error:
            cause = "it is a file" if isinstance(error, FileExistsError) else error.strerror
            raise BadInput(f"{path}: cannot write to the folder: {cause}; name another one") from error

    def holds(self, name: str) -> bool:
        return (self.path / name).is_file()

    def write(self, name: str, content: bytes) -> None:
        """Replaces the file in one step: a full disk spares the old one, and a link is not followed."""
        temporary = self.path / f".{name}.{os.urandom(4).hex()}"
        try:
            with temporary.open("xb") as file:
                file.write(content)
            temporary.replace(self.path / name)
        except OSError as error:
            raise OSError(f"{self.path / name}: cannot write the file: {error.strerror}") from error
        finally:
            temporary.unlink(missing_ok=True)
