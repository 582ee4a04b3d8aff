"""The model of docs/model.md in plain NumPy and SciPy: the source of the tests' check values.

It shares no code with rapidiff, and is written to be read beside the formulas, not to be fast.
The solvers and the bin means take their ingredients as arguments, so a new one needs only its formula.
"""
