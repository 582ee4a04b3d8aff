"""Prints the check values that the C++ tests cite, one named list a line."""

import argparse

import numpy as np

from .check_values import check_values
from .fits import fit_values


def main() -> None:
    argparse.ArgumentParser(prog="python3 -m tools.reference", description=__doc__).parse_args()
    for values, digits in (check_values(), 10), (fit_values(), 7):
        for name, numbers in values:
            print(f"{name}: {', '.join(f'{number:.{digits}g}' for number in np.ravel(numbers))}", flush=True)


if __name__ == "__main__":
    main()
