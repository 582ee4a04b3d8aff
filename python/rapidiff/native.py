"""Loads the compiled part, and converts what goes into it."""

import numbers
import os
import sys
from typing import Any, Union

import numpy as np
from numpy.typing import NDArray

from .errors import InputError, warn

try:
    import rapidiff._core as core
except ModuleNotFoundError as error:
    raise ImportError(f"{os.path.dirname(__file__)} has no compiled part for Python {sys.version.split()[0]} "
                      f"({sys.executable}); put build/python on PYTHONPATH and use the Python that it was "
                      "built for, or install rapidiff; see docs/python.md") from error

Array = NDArray[np.float64]
PathLike = Union[str, bytes, "os.PathLike[str]"]

__version__ = core.version

core.instruction_set()  # refuses a bad RAPIDIFF_SIMD
if _tunables := core.tunables_for_portable_libm():
    warn("RAPIDIFF_SIMD=portable cannot choose the C library's exp and log once Python runs, so last bits "
         f"may differ from the program's; start Python with GLIBC_TUNABLES={_tunables}")
# Archives are read in a process of their own. Loading the compiled part turns it into that reader.
core.set_reader_command([*map(os.fsencode, (
    sys.executable, "-I", "-S", "-c", "import ctypes, sys; ctypes.CDLL(sys.argv[1])",
    os.path.abspath(core.__file__)))])


def path_bytes(path: PathLike) -> bytes:
    encoded = os.fsencode(path)
    if b"\0" in encoded:
        raise InputError(f"{path!r}: a path cannot hold a zero byte")
    return encoded


def real_numbers(values: Any, what: str) -> Array:
    """NumPy alone would read texts, take None for NaN, and drop an imaginary part or a mask."""
    try:
        array = np.asanyarray(values)
    except ValueError as error:
        raise InputError(f"{what} has rows of different lengths") from error
    if array.dtype.kind == "O" and all(isinstance(item, numbers.Real) for item in array.flat):
        array = array.astype(float)
    if array.dtype.kind not in "fiub":
        raise TypeError(f"{what} must hold real numbers, not {type(values).__name__} of {array.dtype}")
    array = array.astype(float, copy=False)
    return array if type(array) is np.ndarray else np.asarray(np.ma.filled(array, np.nan))
