"""What the density tends to: the asymptotic state, and the drift towards it."""

from collections.abc import Iterator
from functools import partial

from .. import diffusion, labels, marks, scales, style
from ..archive import Node
from ..chart import Chart
from ..components import Component, by_source
from ..sheet import Sheet, letter

MARGINALS = {"y": (labels.Y, r"$f_\mathrm{eq}(y)$"),
             "pT": (labels.PT_AXIS, r"$f_\mathrm{eq}(p_\mathrm{T})$ (GeV⁻¹)")}


def _draw_asymptotic(collision: Node, state: Node, sheet: Sheet) -> None:
    variables = [variable for variable in MARGINALS if "f_" + variable in state]
    panels = sheet.grid(len(variables))
    for axes, variable in zip(panels, variables):
        x = state.array(variable)
        for k, (temperature, f) in enumerate(zip(state.array("T"), state.array("f_" + variable))):
            sheet.curve(axes, x, f, f"$T$ = {temperature:g} GeV", **style.line(k))
        axes.set(xlim=(x[0], x[-1]), xlabel=MARGINALS[variable][0], ylabel=MARGINALS[variable][1])
        scales.from_zero(axes)
    marks.beam_rapidity(sheet, panels[0], collision)
    letter(panels)


def _draw_drift(component: Component, sheet: Sheet) -> None:
    collision, solution = component.collision, component.node
    y = solution.array("y")
    if "drift_by_alpha" in solution:
        drifts = {rf"$\alpha$ = {labels.number(alpha)}": drift
                  for alpha, drift in zip(solution.array("alphas"), solution.array("drift_by_alpha"))}
        sheet.notes.append(r"$D_\parallel\Delta t$ = 1")
    else:
        drifts = {"drift": solution.array("drift")}
        sheet.notes += diffusion.notes([component])
    axes = sheet.panel()
    # Beyond the beam the drift grows exponentially, and would flatten all the rest.
    near = abs(y) <= collision.attribute("y_b") + 0.5
    for k, (label, drift) in enumerate(drifts.items()):
        sheet.curve(axes, y[near], drift[near], label, **style.line(k))
    marks.zero_line(axes)
    if max(abs(drift[near]).max() for drift in drifts.values()) > 100:
        axes.set_yscale("symlog", linthresh=1)
    axes.margins(x=0)
    axes.set(xlabel=labels.Y, ylabel=r"drift $\mu_y\,\Delta t$")
    marks.beam_rapidity(sheet, axes, collision)


def charts(collision: Node) -> Iterator[Chart]:
    for source, (first, *_) in by_source(collision).items():
        title = labels.heading(collision, first.label)
        if "asymptotic" in first.node:
            yield Chart((first.species, source, "asymptotic"), title,
                        f"The marginals of the asymptotic state of {first.species_name} from the "
                        f"{first.source_name}, at several temperatures.",
                        partial(_draw_asymptotic, collision, first.node["asymptotic"]))
        if "drift" in first.node:
            how = ", at D_dt = 1 and three values of alpha" if "drift_by_alpha" in first.node else ""
            yield Chart((first.species, source, "drift"), title,
                        f"The drift in rapidity of {first.species_name} from the "
                        f"{first.source_name}{how}.",
                        partial(_draw_drift, first))
