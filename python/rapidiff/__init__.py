"""Solves the relativistic diffusion model of heavy-ion collisions, and fits it to measured spectra.

    job = rapidiff.Job(rapidiff.CONFIGS / "paper.yaml")
    fit = job.fit()
    fit.save("paper.h5")

docs/python.md is the manual.
"""

import importlib
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .errors import InputError, RapidiffWarning

if TYPE_CHECKING:
    from .figures import Figures, overlay
    from .job import Job
    from .native import __version__
    from .result import Parameter, Result, load
    from .solver import Solution, evolve
    from .tables import Table, list_tables, read_table

__all__ = ["CONFIGS", "Figures", "InputError", "Job", "Parameter", "RapidiffWarning", "Result", "Solution",
           "Table", "__version__", "evolve", "list_tables", "load", "overlay", "read_table"]

CONFIGS = Path(__file__).parent / "configs"
"""The folder of the ready configs and their tables."""

# Imported on first use: `rapidiff plot` runs without the compiled part, and a χ² needs no matplotlib.
_MODULES = {"Figures": "figures", "overlay": "figures", "Job": "job", "__version__": "native",
            "Parameter": "result", "Result": "result", "load": "result", "Solution": "solver",
            "evolve": "solver", "Table": "tables", "list_tables": "tables", "read_table": "tables"}

if not TYPE_CHECKING:  # or a type checker would take any name
    def __getattr__(name: str) -> Any:
        if name == "plot":
            return importlib.import_module(".plot", __name__)
        if name not in _MODULES:
            raise AttributeError(f"module 'rapidiff' has no attribute {name!r}")
        globals()[name] = getattr(importlib.import_module(f".{_MODULES[name]}", __name__), name)
        return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
