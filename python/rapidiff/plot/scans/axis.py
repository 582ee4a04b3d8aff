"""A scanned key as an axis: numbers on a linear or logarithmic scale, and anything else as categories."""

import math
import string

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis

from .. import labels, scales
from ..archive import Array
from ..sheet import Sheet
from .scan import Scan

CHARACTER = 0.07  # the width of one in a tick label, in inches
MOST_NAMED = 8  # cells of a map that are named by their own values
MOST_LETTERS = 12  # texts that are spelt out above the panels
WIDEST_UPRIGHT = 7  # characters beside a vertical axis


def _unevenness(x: Array) -> float:
    return float(np.diff(x).max() / np.ptp(x))


class KeyAxis:
    def __init__(self, key: str, scans: list[Scan]) -> None:
        self.key, self.name, self.label = key, scans[0].short[key], scans[0].key_label(key)
        number = {text: x for scan in scans for text, x in zip(scan.texts[key], scan.numbers[key])}
        self.is_numeric = bool(np.isfinite(list(number.values())).all())
        self.texts = sorted(number, key=number.__getitem__) if self.is_numeric else list(number)
        self._index = {text: k for k, text in enumerate(self.texts)}
        self._x = np.sort(list(number.values())) if self.is_numeric else np.arange(len(number))

    def __len__(self) -> int:
        return len(self.texts)

    @property
    def is_logarithmic(self) -> bool:
        """If the values span much, and lie more evenly on that scale."""
        x = self._x
        return bool(self.is_numeric and 0 < 5 * x[0] <= x[-1] and _unevenness(np.log(x)) < _unevenness(x))

    def indices(self, scan: Scan, points: Array) -> Array:
        return np.array([self._index[text] for text in scan.texts[self.key][points]], dtype=int)

    def places(self, scan: Scan, points: Array) -> Array:
        return self._x[self.indices(scan, points)]

    def dress(self, sheet: Sheet, axes: Axes) -> None:
        """As the horizontal axis of curves."""
        if not self.is_numeric:
            axes.set_xlim(-0.5, len(self) - 0.5)
            self.dress_cells(sheet, axes.xaxis)
            return
        if self.is_logarithmic:
            scales.log_x(axes, scales.log_range([self._x]))
        else:
            room = 0.05 * np.ptp(self._x) or 0.1 * abs(self._x[0]) or 1
            axes.set_xlim(self._x[0] - room, self._x[-1] + room)
            if np.all(self._x % 1 == 0):
                scales.whole_numbers(axes)
        axes.set_xlabel(self.label)

    def _name_round_values(self, axis: Axis) -> bool:
        """Between the cells. It fails unless their values lie evenly."""
        def warp(x: Array) -> Array:
            return np.log(x) if self.is_logarithmic else x

        if _unevenness(warp(self._x)) > 1.01 / (len(self) - 1):
            return False
        if self.is_logarithmic:
            ticks = ticker.LogLocator(subs=(1, 3) if self._x[-1] < 100 * self._x[0] else (1,), numticks=5)
        else:
            ticks = ticker.MaxNLocator(4, steps=[1, 2, 5, 10], min_n_ticks=3)
        values = np.array([float(f"{x:.12g}") for x in ticks.tick_values(self._x[0], self._x[-1])])
        values = values[(self._x[0] <= values) & (values <= self._x[-1])]
        axis.set_ticks(np.interp(warp(values), warp(self._x), range(len(self))),
                       [labels.number(x) for x in values])
        axis.set_label_text(self.label)
        return len(values) > 1

    def dress_cells(self, sheet: Sheet, axis: Axis) -> None:
        """With the values at 0, 1, 2, ... Texts that have no room there get letters, or else numbers."""
        upright, box, label = axis is axis.axes.yaxis, scales.inches(axis.axes), self.label
        if self.is_numeric and len(self) > MOST_NAMED and self._name_round_values(axis):
            return

        def stride(texts: list[str]) -> int:
            room = 0.17 / box.height if upright else (CHARACTER * max(map(len, texts)) + 0.1) / box.width
            return math.ceil(room * len(texts))

        if self.is_numeric:
            texts = [labels.number(x, ".4g") for x in self._x]
        else:
            texts = [labels.verbatim(text, 70) for text in self.texts]
        if not self.is_numeric and (stride(texts) > 1 or upright and max(map(len, texts)) > WIDEST_UPRIGHT):
            if len(self) <= MOST_LETTERS:
                letters = list((string.ascii_lowercase if upright else string.ascii_uppercase)[:len(self)])
                notes = [f"{letter}: {text}" for letter, text in zip(letters, texts)]
                sheet.notes += [note for note in notes if note not in sheet.notes]
                texts = letters
            else:
                texts, label = [str(k + 1) for k in range(len(self))], f"{label}, by its place"
        axis.set_ticks(range(len(self))[::stride(texts)], texts[::stride(texts)])
        axis.set_label_text(label)
