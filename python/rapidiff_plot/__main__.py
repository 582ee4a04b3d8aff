"""python -m rapidiff_plot OUT.h5 DIR, which is what `rapidiff plot` runs."""

import argparse
import os
import signal
import sys
from pathlib import Path

from .errors import BadInput

DONE, FAILED, BAD_INPUT = 0, 1, 2


def plot(archive_path: Path, folder_path: Path) -> int:
    # The libraries read these as they load. NFS may have no locks, and we fork instead of threading.
    os.environ.update(HDF5_USE_FILE_LOCKING="FALSE", OPENBLAS_NUM_THREADS="1")
    from .archive import read_archive
    from .catalogue import charts_of
    from .folder import Folder
    from .page import index_page
    from .render import render_all

    archive = read_archive(archive_path)
    try:
        charts = charts_of(archive)
    except (LookupError, TypeError, ValueError) as error:
        raise BadInput(f"{archive_path}: the archive is damaged: its parts do not match ({error})") from error
    folder = Folder(folder_path)
    drawn, failures = render_all(charts, folder)
    folder.write("index.html", index_page(archive, drawn, failures).encode(errors="replace"))
    for failure in failures:
        print(f"error: {failure}", file=sys.stderr)
    print(f"{len(drawn)} figures, as PDF and PNG; open {folder_path / 'index.html'}", file=sys.stderr)
    return FAILED if failures else DONE


def main() -> int:
    parser = argparse.ArgumentParser(prog="rapidiff plot", description="Draws the figures of an archive.")
    parser.add_argument("archive", type=Path, metavar="OUT.h5")
    parser.add_argument("folder", type=Path, metavar="DIR")
    parser.add_argument("--root", action="append")
    arguments = parser.parse_args()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # or the workers would wait for ever
    try:
        return plot(arguments.archive, arguments.folder)
    except (BadInput, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return BAD_INPUT if isinstance(error, BadInput) else FAILED
    except KeyboardInterrupt:
        return FAILED


if __name__ == "__main__":
    sys.exit(main())
