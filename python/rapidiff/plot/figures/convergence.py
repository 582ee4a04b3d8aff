"""The spectrum of the operator, the coefficients of the expansion, and the error of both methods."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from .. import diffusion, labels, scales, style
from ..archive import Array, Node
from ..chart import Chart
from ..components import Component, components_of
from ..sheet import Sheet, letter

PAPER_M = 25
MOST_JOINED = 60  # in two dimensions, neighbours in m belong to unlike modes
ROUNDING = 1e-12  # of c_0 = 1. Symmetry makes the odd coefficients vanish, up to this.
METHODS = {"polynomial": {"color": style.VERMILION, "marker": "o"},
           "elements": {"color": style.BLUE, "marker": "s"}}
FILLINGS = ({"markerfacecolor": "white"},
            *({"fillstyle": half, "markerfacecoloralt": "white"} for half in ("left", "top", "right")))

Looks = dict[str, style.Style]  # by source


def _source_looks(studies: list[Component]) -> Looks:
    """Colours and markers are taken, so the sources differ in their dashes and in the markers' filling."""
    looks: Looks = {}
    for k, source in enumerate(dict.fromkeys(["gg", *(study.source for study in studies)])):
        looks[source] = {"linestyle": style.DASHES[k % len(style.DASHES)], "linewidth": 1.1}
        if k > 0:
            looks[source] |= FILLINGS[(k - 1) % len(FILLINGS)]
    return looks


def _draw_coefficients(axes: Axes, series: list[tuple[Array, style.Style]]) -> None:
    sizes = [np.abs(coefficients) for coefficients, _ in series]
    scales.log_y(axes, scales.log_range([size[size > ROUNDING] for size in sizes]))
    for size, (_, look) in zip(sizes, series):
        m = np.flatnonzero(size > ROUNDING)
        crowded = {"linestyle": "none", "markersize": 2, "markeredgewidth": 0.4}
        axes.plot(m, size[m], **(look | crowded if len(m) > MOST_JOINED else look))
    scales.whole_numbers(axes)
    axes.set(xlabel="$m$", ylabel="$|c_m|$")


def _draw_eigenvalues(sheet: Sheet, axes: Axes, studies: list[Component], looks: Looks) -> None:
    scales.log_x(axes, scales.log_range([study.node.array("M") for study in studies], ))
    scales.log_y(axes, scales.log_range([study.node.array("eigenvalues") for study in studies], decades=12))
    for study in studies:
        for m, values in enumerate(study.node.array("eigenvalues").T):
            look = {"color": style.COLOURS[m % len(style.COLOURS)], "marker": style.marker(m)}
            axes.plot(study.node.array("M"), scales.positive(values), **look, **looks[study.source])
            sheet.key(Line2D([], [], linestyle="none", **look), rf"$\lambda_{{{m + 1}}}$")
    axes.set(xlabel="$M$", ylabel=r"$\lambda_m$", title="eigenvalues")


def _draw_errors(sheet: Sheet, axes: Axes, studies: list[Component], looks: Looks) -> None:
    def columns(name: str) -> list[Array]:
        return [study.node.array(f"{method}_{name}") for study in studies for method in METHODS]

    target = studies[0].node.attribute("target")
    scales.log_x(axes, scales.log_range(columns("unknowns")))
    lo, hi = scales.log_range([*columns("error"), np.array([target])])
    scales.log_y(axes, (lo, min(hi, 1e6)))  # a diverging expansion leaves through the top
    for study in studies:
        for method, look in METHODS.items():
            error = scales.positive(study.node.array(f"{method}_error"))
            axes.plot(study.node.array(f"{method}_unknowns"), error, **look, **looks[study.source])
            sheet.key(Line2D([], [], **look), method)
    sheet.key(axes.axhline(target, color=style.GREY, linestyle=":", linewidth=1), "target")
    axes.set(xlabel="unknowns", ylabel="error of $f$ over its peak")
    axes.set_title(labels.verbatim(studies[0].species_name, 24))


def _key_sources(sheet: Sheet, studies: list[Component], looks: Looks) -> None:
    for study in studies:
        sheet.key(Line2D([], [], color=style.BLACK, marker="o", **looks[study.source]), study.source_label,
                  ("source", study.source))


def _draw_all_errors(by_species: dict[str, list[Component]], sheet: Sheet) -> None:
    everything = [study for studies in by_species.values() for study in studies]
    looks = _source_looks(everything)
    sheet.notes += diffusion.notes(everything)
    for axes, studies in zip(sheet.grid(len(by_species)), by_species.values()):
        _key_sources(sheet, studies, looks)
        _draw_errors(sheet, axes, studies, looks)


def _draw_study(collision: Node, studies: list[Component], sheet: Sheet) -> None:
    eigenvalues, coefficients = panels = sheet.grid(2)
    looks = _source_looks(studies)
    _key_sources(sheet, studies, looks)
    sheet.notes += diffusion.notes(studies)
    degree = min(studies[0].node.array("M"), key=lambda M: abs(M - PAPER_M))
    series = []
    for study in studies:
        look = {"color": style.BLACK, "marker": "o", **looks[study.source]}
        path = f"convergence/{study.species}/{study.source}/M{degree}/coefficients"
        series.append((collision.array(path), look))
    _draw_eigenvalues(sheet, eigenvalues, studies, looks)
    _draw_coefficients(coefficients, series)
    coefficients.set_title(f"coefficients at $M$ = {degree}")
    letter(panels)


def _draw_modes(expansions: list[Component], sheet: Sheet) -> None:
    eigenvalues, coefficients = panels = sheet.grid(2)
    sheet.notes += diffusion.notes(expansions)
    spectra = [each.node.array("eigenvalues")[1:] for each in expansions]
    scales.log_y(eigenvalues, scales.log_range(spectra, decades=12))
    series = []
    for k, (each, values) in enumerate(zip(expansions, spectra)):
        look = {**style.line(k), "marker": style.marker(k), "markersize": 2.5, "linewidth": 0.9}
        m = 1 + np.arange(len(values))
        sheet.curve(eigenvalues, m, scales.positive(values), each.label, each, **look)
        series.append((each.node.array("coefficients"), look))
    scales.whole_numbers(eigenvalues)
    eigenvalues.set(xlabel="$m$", ylabel=r"$\lambda_m$")
    _draw_coefficients(coefficients, series)
    letter(panels)


def charts(collision: Node) -> Iterator[Chart]:
    by_species: dict[str, list[Component]] = {}
    for study in components_of(collision, "convergence_summary"):
        by_species.setdefault(study.species, []).append(study)
    if by_species:
        yield Chart(("errors",), labels.heading(collision),
                    "The error of both methods against their number of unknowns, taken from the converged "
                    "solution.", partial(_draw_all_errors, by_species))
    for species, studies in by_species.items():
        planar = [study.node.attribute("dimensions") == 2 for study in studies]
        plane = "in two dimensions" if all(planar) else "partly in two dimensions" if any(planar) else ""
        name = studies[0].species_name
        caption = (f"Convergence for {name}. (a) The lowest positive eigenvalues against the polynomials' "
                   "degree M. (b) The coefficients that do not vanish; if they grow, the expansion diverges.")
        for study in studies:
            if study.node.attribute("decoupled"):
                caption += f" D has a zero for the {study.source_name}, whose eigenvalues converge for no M."
        yield Chart((species, "convergence"), labels.heading(collision, labels.verbatim(name), plane),
                    caption, partial(_draw_study, collision, studies))
    expansions = [each for each in components_of(collision) if "eigenvalues" in each.node]
    if expansions:
        yield Chart(("modes",), labels.heading(collision),
                    "(a) The polynomial method's eigenvalues. (b) Its coefficients that do not vanish.",
                    partial(_draw_modes, expansions))
