"""Axis scales and their tick labels, which are plain text: typesetting them would take most of the time."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.transforms import Affine2D, Bbox

from .archive import Array
from .labels import number, power_of_ten


def inches(axes: Axes) -> Bbox:
    """Its size on paper."""
    return axes.get_position().transformed(Affine2D().scale(*axes.figure.bbox.size / axes.figure.dpi))


def _short(value: float, plain: bool) -> str:
    if plain or value == 0:
        return number(value)
    mantissa, exponent = f"{value:.6e}".split("e")
    factor = {1.0: "", -1.0: "−"}.get(float(mantissa), number(float(mantissa)) + "·")
    return factor + power_of_ten(int(exponent))


class _Labels(ticker.Formatter):
    def __call__(self, value: float, _position: int | None = None) -> str:
        """For the pointer's coordinates in a window."""
        return number(value)


class LinearLabels(_Labels):
    """Each label stands alone, with no common factor in a corner where a title may be."""

    def format_ticks(self, values: Sequence[float]) -> list[str]:
        if len(values) < 2:
            return [number(value) for value in values]
        step = abs(values[1] - values[0])
        if not 1e-3 <= max(abs(value) for value in values) < 1e6:
            return [_short(value if abs(value) > 1e-6 * step else 0, False) for value in values]
        decimals = next((d for d in range(12) if abs(round(step, d) - step) < 1e-4 * step), 12)
        return [number(round(value, decimals) + 0.0, f".{decimals}f") for value in values]


class LinearTicks(ticker.Locator):
    """Round values, as dense as their labels allow on an axis of `length` inches."""

    def __init__(self, length: float, side_by_side: bool, finest: float = 0) -> None:
        self.length, self.side_by_side, self.finest = length, side_by_side, finest

    def __call__(self) -> list[float]:
        return self.tick_values(*sorted(self.axis.get_view_interval()))

    def tick_values(self, lo: float, hi: float) -> list[float]:
        unit = max(10.0 ** math.floor(math.log10((hi - lo) / 10)), self.finest)
        finer: list[float] = []
        for step in (unit * factor for factor in (1, 2, 5, 10, 20, 50, 100)):
            ticks = [k * step for k in range(math.ceil(lo / step - 1e-9), math.floor(hi / step + 1e-9) + 1)]
            if len(ticks) < 2 <= len(finer):
                return [finer[0], *[0.0] * (finer[0] == -finer[-1]), finer[-1]]
            if step / (hi - lo) * self.length >= self._room(ticks):
                break
            finer = ticks
        return ticks

    def _room(self, ticks: list[float]) -> float:
        if not self.side_by_side:
            return max(0.17, self.length / 8)
        characters = max(map(len, LinearLabels().format_ticks(ticks)), default=0)
        return max(0.12 + 0.07 * characters, self.length / 8)


class DecadeLabels(_Labels):
    def format_ticks(self, values: Sequence[float]) -> list[str]:
        plain = all(value == 0 or 1e-3 <= abs(value) < 1e5 for value in values)
        return [_short(value, plain) for value in values]


def positive(values: Array) -> Array:
    """Leaves a gap where a logarithmic axis has no place for a value."""
    return np.where(values > 0, values, np.nan)


def log_range(arrays: Iterable[Array], decades: float = 100, margin: float = 0.05) -> tuple[float, float]:
    """Holds the positive values, to at most `decades` below the largest."""
    values = np.concatenate([np.ravel(array) for array in arrays] + [np.empty(0)])
    values = values[np.isfinite(values) & (values > 0)]
    if values.size == 0:
        return 0.1, 10
    top = math.log10(values.max())
    bottom = max(math.log10(values.min()), top - decades)
    room = margin * (top - bottom) if top - bottom > 0.01 else 0.15
    return 10 ** max(bottom - room, -300), 10 ** min(top + room, 300)


def _log_ticks(axis: Any, lo: float, hi: float, most: int) -> None:
    decades = range(math.floor(math.log10(lo)), math.ceil(math.log10(hi)) + 1)

    def inside(factors: Iterable[int], stride: int = 1) -> list[float]:
        ticks = [factor * 10.0 ** k for k in decades if k % stride == 0 for factor in factors]
        return [tick for tick in ticks if lo * (1 - 1e-9) <= tick <= hi * (1 + 1e-9)]

    major = inside([1], math.ceil(max(len(inside([1])), 1) / most))
    if len(major) < 3 and len(inside([1, 2, 5])) <= most + 1:
        major = inside([1, 2, 5])
    if len(major) < 2:
        major = LinearTicks(0.4 * most, side_by_side=True).tick_values(lo, hi)
    axis.set_major_locator(ticker.FixedLocator(major))
    axis.set_major_formatter(DecadeLabels())
    axis.set_minor_locator(ticker.FixedLocator(inside(range(2, 10)) if hi < 1e4 * lo else []))
    axis.set_minor_formatter(ticker.NullFormatter())


def log_x(axes: Axes, limits: tuple[float, float]) -> None:
    axes.set_xlim(limits)
    axes.set_xscale("log")
    _log_ticks(axes.xaxis, *limits, most=round(2 * inches(axes).width))


def log_y(axes: Axes, limits: tuple[float, float]) -> None:
    axes.set_ylim(limits)
    axes.set_yscale("log")
    _log_ticks(axes.yaxis, *limits, most=round(3.5 * inches(axes).height))


def whole_numbers(axes: Axes) -> None:
    axes.xaxis.set_major_locator(LinearTicks(inches(axes).width, side_by_side=True, finest=1))


def from_zero(axes: Axes) -> None:
    """Starts the vertical axis at zero, unless that would hide something."""
    lowest, highest = axes.dataLim.intervaly
    if highest > 0:
        axes.set_ylim(0 if lowest > -1e-3 * highest else lowest - 0.04 * (highest - lowest), 1.07 * highest)
