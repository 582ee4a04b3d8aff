"""The text in figures, in matplotlib's notation. What a user typed goes through `verbatim`."""

import functools
from typing import Any

from matplotlib import font_manager
from matplotlib.mathtext import MathTextParser

from . import names
from .archive import Node

ETA, Y = r"$\eta$", "$y$"
PT = r"$p_\mathrm{T}$"
PT_AXIS = PT + " (GeV)"
SQRT_S = r"$\sqrt{s_\mathrm{NN}}$"
PER_PAIR = r"$(\mathrm{d}N/\mathrm{d}\eta)\,/\,(N_\mathrm{part}/2)$"
PROPERTIES = {"N_part": r"$N_\mathrm{part}$", "N_coll": r"$N_\mathrm{coll}$"}
LONGEST_SYMBOL = 60

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@functools.cache
def _font() -> Any:
    return font_manager.get_font(font_manager.findfont("DejaVu Sans"))


def verbatim(name: str, longest: int = 60) -> str:
    """A name as plain text. A character that the font lacks is spelt out, or all would look the same."""
    text = "".join(c if c.isprintable() and _font().get_char_index(ord(c)) else ascii(c)[1:-1] for c in name)
    if len(text) > longest:
        text = text[:longest // 2] + "…" + text[-(longest // 2):]
    return text.replace("$", r"\$")


@functools.cache
def symbol(latex: str) -> str:
    """Empty unless matplotlib can set it. Its own parser does that, which runs no TeX and reads no file."""
    if not 0 < len(latex) <= LONGEST_SYMBOL or "$" in latex or not (latex.isascii() and latex.isprintable()):
        return ""
    try:
        MathTextParser("path").parse(f"${latex}$")
    except (ValueError, RecursionError):
        return ""
    return f"${latex}$"


def unit(parameter: Node) -> str:
    """Plain text; empty for a pure number, and where the unit is not known."""
    units: str = parameter.attribute("units")
    return "" if units == "1" else units.replace("^2", "²")


def number(value: float, form: str = "g") -> str:
    return format(value, form).replace("-", "−")


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(_SUPERSCRIPTS)


def energy(sqrt_s: float) -> str:
    return f"{sqrt_s / 1000:g} TeV" if sqrt_s >= 1000 else f"{sqrt_s:g} GeV"


def names_energy(collision: Node) -> bool:
    """Whether its label does."""
    return any(unit in collision.attributes.get("label", "") for unit in ("GeV", "TeV"))


def joined(*parts: str) -> str:
    return ", ".join(filter(None, parts))


def _heading(name: str, collision: Node, details: tuple[str, ...]) -> str:
    sqrt_s = "" if names_energy(collision) else f"{SQRT_S} = {energy(collision.attribute('sqrt_s'))}"
    return joined(verbatim(name), sqrt_s, *details)


def heading(collision: Node, *details: str) -> str:
    return _heading(names.collision(collision), collision, details)


def system_heading(collision: Node, *details: str) -> str:
    """Without the class."""
    return _heading(names.system(collision), collision, details)


def property_axis(name: str) -> str:
    return PROPERTIES.get(name) or verbatim(name)


def rapidity(observable: str, y_shift: float = 0) -> str:
    variable = ETA if "deta" in observable else Y
    return variable[:-1] + r"_\mathrm{lab}$" if y_shift else variable


def interval(symbol: str, lo: float, hi: float, unit: str = "") -> str:
    if lo == hi:
        return f"{symbol} = {number(lo)}{unit}"
    if lo == -hi:
        return f"|{symbol}| < {number(hi)}{unit}"
    return f"{number(lo)} < {symbol} < {number(hi)}{unit}"


def yield_axis(observable: str, invariant: bool = False) -> str:
    variable = r"\eta" if "deta" in observable else "y"
    if "dpT" not in observable:
        return rf"$\mathrm{{d}}N/\mathrm{{d}}{variable}$"
    differentials = rf"\mathrm{{d}}{variable}\,\mathrm{{d}}p_\mathrm{{T}}"
    if invariant:
        return rf"$\mathrm{{d}}^2N/(2\pi p_\mathrm{{T}}\,{differentials})$ (GeV⁻²)"
    return rf"$\mathrm{{d}}^2N/{differentials}$ (GeV⁻¹)"
