"""The summary and the exports of a scan, against what h5py finds in the groups of its points."""

import math
import re

import h5py
import pytest

from support import csv_rows, sets, vary

T_HAT = "collisions.PbPb.parameters.T_hat"


def scan(rapidiff, *grid, settings=(), starts=1):
    """Writes scan.h5 and exports it to tables/. Returns the summary."""
    words = vary(*grid) + sets(f"fit.starts={starts}", "output.points=21", *settings)
    summary = rapidiff("scan", "small.yaml", "-o", "scan.h5", *words).stdout
    assert rapidiff("show", "scan.h5").stdout == summary
    assert not re.search(r"\bnan\b|[\x00-\x09\x0b-\x1f]", summary)
    rapidiff("export", "scan.h5", "tables")
    return summary


def table(summary, heading):
    """The rows of the table under the line that starts with `heading`, by their first cells."""
    lines = summary[summary.index("\n" + heading) + 1:].split("\n\n")[0].splitlines()[1:]
    return {cells[0]: cells[1:] for cells in (re.split(r"\s{2,}", line.strip()) for line in lines)}


def exported(rapidiff, name):
    rows = csv_rows(rapidiff.folder / "tables" / f"scan_{name}.csv")
    assert all(None not in row and None not in row.values() for row in rows)
    return rows


def estimate(archive, point, name):
    parameter = archive[f"scan/{point}/collisions/PbPb/parameters/{name}"]
    return parameter[()], parameter.attrs["error"]


def chi2_at(archive, point):
    data = archive[f"scan/{point}/collisions/PbPb/data"].values()
    return sum(sum(each["residual"][:] ** 2) for each in data if each.attrs["fit"])


def test_a_scan_over_M_says_from_where_each_parameter_has_converged(rapidiff, small_config):
    degrees = [14, 10, 12]
    summary = scan(rapidiff, f"solver.M={degrees}")
    points, parameters = exported(rapidiff, "points"), exported(rapidiff, "parameters")
    convergence = {row["parameter"]: row for row in exported(rapidiff, "convergence")}
    verdicts = set()
    with h5py.File(rapidiff.folder / "scan.h5") as archive:
        for n, M in enumerate(degrees):
            chi2 = chi2_at(archive, n)
            assert table(summary, "  point")[str(n)][:4] == [str(M), f"{chi2:.2f}", "46", f"{chi2 + 6:.2f}"]
            assert float(points[n]["bic"]) == pytest.approx(chi2 + 3 * math.log(49))
            assert f"${M}$ & ${chi2:.2f}/46$" in (rapidiff.folder / "tables" / "scan.tex").read_text()
        for q, name in enumerate(["N", "D_dt", "T_hat"]):
            converged, error = estimate(archive, "converged/0", name)
            deviation = {}
            for n, M in enumerate(degrees):
                value, own_error = estimate(archive, n, name)
                deviation[M] = (value - converged) / error
                shown = table(summary, "Parameters of PbPb")[str(n)][1 + q].split(" +- ")
                assert float(shown[0]) == pytest.approx(value, rel=1e-4)
                assert float(shown[1]) == pytest.approx(own_error, rel=0.05)
                (row,) = [r for r in parameters if (r["point"], r["parameter"]) == (str(n), f"PbPb.{name}")]
                assert (float(row["value"]), float(row["error"])) == (value, own_error)
                assert float(row["deviation"]) == pytest.approx(deviation[M])
            good = [M for M in degrees if all(abs(deviation[K]) <= 0.1 for K in degrees if K >= M)]
            verdict = f"from M = {min(good)}" if good else "not by M = 14"
            verdicts.add(verdict.split()[0])
            assert table(summary, "Converged fit")[name][1:] == [verdict, f"{deviation[14]:+.2f}"]
            assert convergence[f"PbPb.{name}"]["from_M"] == (str(min(good)) if good else "")
    assert verdicts == {"from", "not"}


def test_a_large_grid_has_a_map_and_a_bounded_summary(rapidiff, small_config):
    summary = scan(rapidiff, "parameters.Q0sq={from: 0.1, to: 0.6, count: 4}",
                   "collisions.PbPb.parameters.alpha={from: -0.5, to: 1, count: 16}", settings=["solver.M=8"])
    assert "30 of 64 points" in summary and "44 of 64 points" in summary and "comparable" not in summary
    assert max(len(line) for line in summary.splitlines()) <= 110
    points = exported(rapidiff, "points")
    assert len(points) == 64 and points[0]["collisions.PbPb.parameters.alpha"] == "-0.5"
    with h5py.File(rapidiff.folder / "scan.h5") as archive:
        chi2 = [chi2_at(archive, n) for n in range(64)]
    best = chi2.index(min(chi2))
    assert f"at point {best} (" in summary
    cells = table(summary, "Map of chi2")
    columns = [round((float(alpha) + 0.5) * 10) for alpha in cells["Q0sq \\ alpha"]]
    for line, Q0sq in enumerate(["0.1", "0.266667", "0.433333", "0.6"]):
        expected = [f"{chi2[n]:.2f}" + "*" * (n == best) for n in (16 * line + k for k in columns)]
        assert cells[Q0sq] == expected
    assert summary.count("*") == 2


def test_other_minima_are_those_of_each_point(rapidiff, small_config):
    free = ["collisions.PbPb.parameters.cd={min: 0.05, max: 6}", "solver.M=8"]
    summary = scan(rapidiff, "parameters.Q0sq=[0.2, 0.3]", settings=free, starts=16)
    rows = exported(rapidiff, "minima")
    with h5py.File(rapidiff.folder / "scan.h5") as archive:
        minima = archive["scan/1/collisions/PbPb/minima"]
        distance = minima["chi2"][1] - minima["chi2"][0]
        cd = minima["parameters"][1, list(minima.attrs["names"]).index("cd")]
    row = next(row for row in rows if row["point"] == "1")
    assert (float(row["delta_chi2"]), float(row["PbPb.cd"])) == pytest.approx((distance, cd))
    assert table(summary, "  point")["1"][-1] == f"{distance:+.2f}"
    assert f"{distance:+.2f}" in summary.split("Other minima")[1]


def test_failures_other_bins_and_the_users_text(rapidiff, small_config):
    formulas = '["1", "+k + tanh(y / 3)^2\\n\\t+ 0.001 * y^2", "-1 - k"]'
    summary = scan(rapidiff, f"model.diffusivity={formulas}", "collisions.PbPb.data.pT.pT=[[0, 1], [0, 2]]",
                   settings=["parameters.k={min: 0.1, max: 2}", "solver.M=8", f"{T_HAT}.max=0.4"])
    assert "#1 is +k + tanh(y / 3)^2 + 0.001 * y^2\n" in summary
    assert "2 points failed" in summary and "the diffusivity is negative" in summary
    assert table(summary, "  point")["5"][:3] == ["-1 - k", "[0, 2]", "failed"]
    assert "not comparable" in summary and "0.4 (no error)" in summary

    points = exported(rapidiff, "points")
    assert [row["model.diffusivity"][:3] for row in points[::2]] == ["1", "'+k", "'-1"]
    assert points[1]["collisions.PbPb.data.pT.pT"] == "[0, 2]"
    assert points[4]["chi2"] == "" and "negative" in points[4]["failure"]
    parameters = exported(rapidiff, "parameters")
    assert {row["point"] for row in parameters if row["parameter"] == "k"} == {"2", "3"}
    assert ("", "at_bound") in {(row["error"], row["state"]) for row in parameters}
    latex = (rapidiff.folder / "tables" / "scan.tex").read_text()
    assert r"3)\textasciicircum{}2" in latex and "failed" in latex and "$0.4$ (bound)" in latex


def test_a_point_exports_as_a_fit_without_distributions(rapidiff, small_config):
    scan(rapidiff, "parameters.Q0sq=[0.2, 0.3]")
    rapidiff("export", "scan.h5:Q0sq=0.3", "point")
    rapidiff("fit", "small.yaml", "-o", "fit.h5", "--set", "parameters.Q0sq=0.3", "--set", "fit.starts=1",
             "--set", "output={points: 21, distributions: false}")
    rapidiff("export", "fit.h5", "fit")
    point, fit = ({file.name: file.read_text() for file in (rapidiff.folder / name).iterdir()}
                  for name in ("point", "fit"))
    assert point == fit and "parameters.csv" in fit and not any("_gg_" in name for name in fit)
    assert all(text.count("\n") > 1 for text in fit.values())
    assert not (rapidiff.folder / "tables" / "scan_convergence.csv").exists()
    assert "name one of its 2 points" in rapidiff("compare", "scan.h5", "fit.h5", status=2).stderr
    assert "are the same" in rapidiff("compare", "scan.h5:1", "fit.h5", "scan.h5:Q0sq=0.3").stdout
