"""Each PNG says which archives it was drawn from, so that a later run with --only can keep it on the page."""

import hashlib
import zlib

from PIL import Image

from .chart import Chart, Picture
from .folder import Folder
from .runs import Run
from .sheet import DPI

KEYWORD = "Source"
PNG_HEADER = 33  # bytes: the signature and the chunk that must come first


def stamp_of(runs: list[Run]) -> str:
    digest = hashlib.sha256()
    for run in runs:
        digest.update(ascii((run.group, run.label if len(runs) > 1 else "")).encode())
        with run.archive.file.open("rb") as file:
            while block := file.read(1 << 20):
                digest.update(block)
    return f"rapidiff {digest.hexdigest()}"


def stamped(png: bytes, stamp: str) -> bytes:
    """With a text chunk: its length, type, contents and checksum."""
    chunk = f"tEXt{KEYWORD}\0{stamp}".encode()
    return b"".join([png[:PNG_HEADER], (len(chunk) - 4).to_bytes(4, "big"), chunk,
                     zlib.crc32(chunk).to_bytes(4, "big"), png[PNG_HEADER:]])


def earlier_picture(folder: Folder, stem: str, chart: Chart, stamp: str) -> Picture | None:
    """None unless the folder has both files, from the same archives."""
    if not (folder.holds(f"{stem}.png") and folder.holds(f"{stem}.pdf")):
        return None
    try:
        with Image.open(folder.path / f"{stem}.png", formats=["PNG"]) as image:
            return Picture(chart, stem, image.width / DPI) if image.info.get(KEYWORD) == stamp else None
    except (OSError, ValueError, Image.DecompressionBombError):
        return None
