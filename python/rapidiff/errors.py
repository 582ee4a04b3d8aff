"""What the package raises and warns with."""

import inspect
import os
import warnings


class InputError(ValueError):
    """A fault that the user can mend. The message names the place, the cause and the remedy."""


class RapidiffWarning(UserWarning):
    """What the program would print after "warning:"."""


def warn(text: str) -> None:
    """Warns at the line of the user's code that called the package."""
    package = os.path.dirname(__file__) + os.sep
    frame, depth, outermost = inspect.currentframe(), 1, 1
    while frame:
        if frame.f_code.co_filename.startswith(package):
            outermost = depth
        frame, depth = frame.f_back, depth + 1
    warnings.warn(text, RapidiffWarning, stacklevel=outermost + 1)
