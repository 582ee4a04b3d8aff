"""Colours, dashes and markers. No two curves of a panel differ by hue alone."""

from typing import Any

import matplotlib

Style = dict[str, Any]

# The palette of M. Okabe and K. Ito for colour-blind readers, without its yellow, which is faint on white.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9"
BLACK, GREY, PALE = "#000000", "#777777", "#E6E6E6"
COLOURS = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, BLACK)
DASHES = ("-", (0, (4, 1.5)), (0, (5, 1.3, 1, 1.3)), (0, (1, 1.2)), (0, (4, 1.2, 1, 1.2, 1, 1.2)))
MARKERS = "osD^vp<>h"

DENSITY_MAP = "YlGnBu"
SIGNED_MAP = "RdBu_r"

SETTINGS = {
    "font.size": 9,
    "pdf.fonttype": 42,  # TrueType; some journals refuse the default, Type 3
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.titlepad": 5,
    "axes.linewidth": 0.7,
    "lines.linewidth": 1.3,
    "lines.markersize": 3.5,
    "lines.markeredgewidth": 0.8,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "legend.handlelength": 2.6,
    "legend.columnspacing": 1.3,
    "legend.labelspacing": 0.35,
    "legend.borderpad": 0,
    "legend.borderaxespad": 0,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "xtick.top": True,
    "ytick.right": True,
    "xtick.major.pad": 5,
}


def apply() -> None:
    """Our settings replace the user's matplotlibrc, where `text.usetex` would hand names to TeX."""
    matplotlib.rcdefaults()
    matplotlib.rcParams.update(SETTINGS)


def line(index: int) -> Style:
    """The counts of colours and dashes are coprime, so 35 lines differ."""
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": DASHES[index % len(DASHES)]}


def marker(index: int) -> str:
    return MARKERS[index % len(MARKERS)]


def shade(index: int, count: int, lightest: float = 0.85) -> Any:
    """For an ordered family of curves: from dark to light."""
    return matplotlib.colormaps["viridis"](lightest * index / max(count - 1, 1))
