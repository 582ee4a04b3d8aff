"""python -m rapidiff.plot A.h5 [B.h5 ...] DIR, which is what `rapidiff plot` runs."""

import argparse
import os
import signal
import sys
from pathlib import Path

from .errors import BadInput

DONE, FAILED, BAD_INPUT = 0, 1, 2


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="rapidiff plot", description="Draws the figures of archives.")
    parser.add_argument("paths", type=Path, nargs="+", metavar="PATH", help="the archives, and then DIR")
    parser.add_argument("--root", action="append", metavar="GROUP",
                        help="once for each archive: /, or a point of a scan such as /scan/3")
    parser.add_argument("--only", action="append", default=[], metavar="PATTERN",
                        help="draw only the figures whose names match")
    parser.add_argument("--alert", action="append", default=[], metavar="TEXT",
                        help="a warning for the top of the page")
    parser.add_argument("--list", action="store_true", help="list the figures; there is no DIR then")
    arguments = parser.parse_args()
    arguments.folder = None if arguments.list else arguments.paths.pop()
    if not arguments.paths:
        raise BadInput("DIR is required, after the archives")
    arguments.root = arguments.root or ["/"] * len(arguments.paths)
    if len(arguments.root) != len(arguments.paths):
        raise BadInput("give --root once for each archive, or not at all")
    return arguments


def _run(arguments: argparse.Namespace) -> int:
    # The libraries read these as they load. NFS may have no locks, and we fork instead of threading.
    os.environ.update(HDF5_USE_FILE_LOCKING="FALSE", OPENBLAS_NUM_THREADS="1")
    from .report import report_of, write
    from .runs import read_runs
    from .selection import listing, selected

    report = report_of(read_runs(arguments.paths, arguments.root))
    chosen = selected(report.charts, arguments.only)
    if arguments.list:
        sys.stdout.buffer.write(listing(chosen).encode(sys.stdout.encoding, errors="replace"))
        return DONE
    failures = write(report, chosen, arguments.folder, arguments.alert)
    for failure in failures:
        print(f"error: {failure}", file=sys.stderr)
    count = len(chosen) - len(failures)
    print(f"{count} figure{'s' * (count != 1)}, as PDF and PNG; open {arguments.folder / 'index.html'}",
          file=sys.stderr)
    return FAILED if failures else DONE


def main() -> int:
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # or the workers would wait for ever
    try:
        return _run(_arguments())
    except (KeyboardInterrupt, BrokenPipeError):
        return FAILED
    except (BadInput, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return BAD_INPUT if isinstance(error, BadInput) else FAILED


if __name__ == "__main__":
    sys.exit(main())
