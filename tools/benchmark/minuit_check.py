#!/usr/bin/python3
"""Compares the Hessian and profile errors of the 2760 GeV fit with iminuit's on the NumPy baseline.

Fails if any differs by more than 3 %.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import h5py
import numpy as np

from baseline import NAMES, Objective
from paper_fit import GROUP, argument_parser, command_line, paper_config

# The paper's values, with alpha moved off its limit, where MIGRAD would stick.
START = np.array([17130, 0.98, -0.99, 0.486, 9.4, 0.30])
TOLERANCE = 0.03

Errors = dict[tuple[str, str], float]


def rapidiff_errors(program: Path) -> Errors:
    errors: Errors = {}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "fit.h5"
        config = {**paper_config(), "uncertainty": {"profile": ["all"]}}
        subprocess.run(command_line(program, "fit", config, path), check=True, stdout=subprocess.DEVNULL)
        with h5py.File(path) as archive:
            for name in NAMES:
                parameter, profile = archive[GROUP]["parameters"][name], archive[GROUP]["profiles"][name]
                if np.isfinite(parameter.attrs["error"]):
                    errors[name, "Hessian"] = parameter.attrs["error"]
                for side, end, is_open in zip(("minus", "plus"), profile["intervals"][0], profile["open"][0]):
                    if not is_open:
                        errors[name, side] = abs(end - parameter[()])
    return errors


def minuit_errors() -> Errors:
    errors: Errors = {}
    minuit = Objective().minuit(START)
    minuit.strategy, minuit.tol = 2, 1e-3
    minuit.migrad().minos()
    for name in NAMES:
        minos = minuit.merrors[name]
        if minos.lower_valid and not minos.at_lower_limit:
            errors[name, "minus"] = -minos.lower
        if minos.upper_valid and not minos.at_upper_limit:
            errors[name, "plus"] = minos.upper
    for name in NAMES:
        minuit.fixed[name] = any((name, side) not in errors for side in ("minus", "plus"))
    minuit.migrad().hesse()
    errors.update({(name, "Hessian"): minuit.errors[name] for name in NAMES if not minuit.fixed[name]})
    return errors


def main() -> None:
    ours, theirs = rapidiff_errors(argument_parser(__doc__).parse_args().program), minuit_errors()
    if ours.keys() != theirs.keys():
        sys.exit(f"only one of the two programs gives {sorted(ours.keys() ^ theirs.keys())}")
    print(f"{'parameter':<10}{'error':<8}{'rapidiff':>12}{'iminuit':>12}{'difference':>12}")
    differences = {key: ours[key] / theirs[key] - 1 for key in ours}
    for key, difference in differences.items():
        print(f"{key[0]:<10}{key[1]:<8}{ours[key]:>12.5g}{theirs[key]:>12.5g}{100 * difference:>10.2f} %")
    if not all(abs(difference) <= TOLERANCE for difference in differences.values()):
        sys.exit(f"an error differs by more than {100 * TOLERANCE:.0f} %")


if __name__ == "__main__":
    main()
