"""`rapidiff export`, against the archive as h5py reads it."""

import csv
import io
import re

import h5py
import numpy as np
import pytest
import yaml

from support import CONFIGS, csv_rows, sets


def export(rapidiff, command, config, *overrides):
    """Runs the command, exports its archive to tables/, and opens the archive."""
    rapidiff(command, config, "-o", "out.h5", *sets(*overrides))
    printed = rapidiff("export", "out.h5", "tables").stdout.splitlines()
    assert sorted(printed) == sorted(f"tables/{path.name}" for path in (rapidiff.folder / "tables").iterdir())
    return h5py.File(rapidiff.folder / "out.h5")


def text_of(rapidiff, name):
    return (rapidiff.folder / "tables" / name).read_text()


def rows_of(rapidiff, name):
    return csv_rows(rapidiff.folder / "tables" / name)


def column(rapidiff, name, heading):
    return [float(row[heading]) for row in rows_of(rapidiff, name)]


def read_back(rapidiff, name, *choice):
    run = rapidiff("data", f"tables/{name}", *choice)
    assert "ignored" not in run.stderr
    return np.loadtxt(io.StringIO(run.stdout), delimiter=",", skiprows=1)


def test_a_fit_keeps_every_digit_and_reads_back(rapidiff, small_config):
    collision = export(rapidiff, "fit", small_config)["collisions/PbPb"]
    for row in rows_of(rapidiff, "parameters.csv"):
        parameter = collision["parameters"][row["parameter"]]
        assert (float(row["value"]), row["state"]) == (parameter[()], parameter.attrs["state"])
    assert column(rapidiff, "chi2.csv", "chi2")[0] == collision.attrs["chi2"]
    assert column(rapidiff, "derived.csv", "value") == [collision["midrapidity"][()]]
    assert column(rapidiff, "PbPb_starts.csv", "D_dt") == collision["starts/final"][:, 1].tolist()
    assert column(rapidiff, "PbPb_covariance.csv", "N") == collision["covariance"][:, 0].tolist()

    for name, edges, yoda_edges in (("eta", [0, 1], [0, 1]), ("pT", [0, 1, 2, 3], [2, 3])):
        data = collision["data"][name]
        bins = data["bins"][:]
        measured, model = [data["value"], data["error"]], [data["model"], data["model_error"]]
        for table, expected in (
            ([f"PbPb_data_{name}.csv"], [bins[:, edges], *measured]),
            (["results.yoda", "--table", f"/REF/PbPb/{name}"], [bins[:, yoda_edges], *measured]),
            (["results.yoda", "--table", f"/PbPb/{name}"], [bins[:, yoda_edges], *model]),
        ):
            assert read_back(rapidiff, *table) == pytest.approx(np.column_stack(expected), rel=1e-12)
    spectra = collision["spectra"]
    curve = np.column_stack([spectra[name] for name in ("eta", "eta", "dN_deta", "dN_deta_error")])
    assert read_back(rapidiff, "PbPb_dN_deta.csv") == pytest.approx(curve, rel=1e-12)
    assert read_back(rapidiff, "results.yoda", "--table", "dN_deta") == pytest.approx(curve, rel=1e-12)

    latex = text_of(rapidiff, "parameters.tex")
    value, error = map(float, re.search(r"\\hat\{T\}.* & \$(\S+) \\pm (\S+)\$", latex).groups())
    assert error == float(f"{collision['parameters/T_hat'].attrs['error']:.2g}")
    assert value == pytest.approx(collision["parameters/T_hat"][()], abs=error / 19)
    assert "$9$ (fixed)" in latex


def test_exported_data_of_two_axes_give_the_same_chi2(rapidiff, small_config, tmp_path):
    (tmp_path / "pT.csv").write_text("eta_lo,eta_hi,pT_lo,pT_hi,value,error\n"
                                     "0,0.2,0.5,0.6,400,20\n0,0.2,1,1.5,50,3\n0.2,0.7,0.5,0.6,390,20\n")
    data = "collisions.PbPb.data.pT"
    chi2 = export(rapidiff, "solve", small_config, f"{data}.invariant=true")["collisions/PbPb"].attrs["chi2"]
    for source in ("file: tables/PbPb_data_pT.csv", "file: tables/results.yoda, table: /REF/PbPb/pT"):
        again = f"{data}={{name: pT, {source}, observable: d2N/deta/dpT, invariant: true}}"
        run = rapidiff("solve", small_config, "-o", "again.h5", "--force", "--set", again)
        assert "heading" not in run.stderr
        with h5py.File(tmp_path / "again.h5") as archive:
            assert archive["collisions/PbPb"].attrs["chi2"] == pytest.approx(chi2, rel=1e-12)


@pytest.mark.parametrize("transverse", [[], ["parameters.Dperp_dt=5", "solver={tolerance: 1e-3}"]])
def test_densities_and_snapshots_have_one_line_for_each_point(rapidiff, small_config, transverse):
    archive = export(rapidiff, "solve", small_config, "output.times=[0.1, 0.5]", *transverse)
    source = archive["collisions/PbPb/species/pion/gg"]
    assert column(rapidiff, "PbPb_pion_gg_f.csv", "f_final") == source["f_final"][:].tolist()
    for file, outer, values in (("f_joint", "h", "f_joint_final"), ("snapshots", "times", "snapshots")):
        grid = [*np.meshgrid(source[outer], source["y"], indexing="ij"), source[values][:]]
        for heading, expected in zip((outer, "y", values), grid):
            assert column(rapidiff, f"PbPb_pion_gg_{file}.csv", heading) == expected.ravel().tolist()


@pytest.mark.parametrize("transverse", [[], ["parameters.Dperp_dt=5", "converge.tolerances=[0.01]"]])
def test_a_convergence_study(rapidiff, small_config, transverse):
    study = export(rapidiff, "converge", small_config, *transverse)["collisions/PbPb/convergence/pion/gg"]
    eigenvalues = np.concatenate([study[f"M{M}/eigenvalues"] for M in (6, 10, 16)])
    assert column(rapidiff, "PbPb_pion_gg_eigenvalues.csv", "eigenvalue") == eigenvalues.tolist()
    errors = [study[f"M{M}"].attrs["error"] for M in (6, 10, 16)]
    assert column(rapidiff, "PbPb_pion_gg_polynomial.csv", "polynomial_error") == errors


def test_a_joint_fit_with_uncertainties(rapidiff, small_config):
    asked = "uncertainty={profile: [T_hat], contours: [[N, T_hat]], bootstrap: 8, mcmc: 200, chains: 2}"
    correlated = "collisions.PbPb.data.pT.correlated=[sys]"
    archive = export(rapidiff, "fit", small_config, "fit.joint=true", asked, correlated)
    joint = archive["joint"]
    name = joint["profiles"].attrs["names"][0]
    profile = joint["profiles"][name]
    assert column(rapidiff, f"joint_profile_{name}.csv", "delta_chi2") == profile["delta_chi2"][:].tolist()
    assert column(rapidiff, "joint_intervals.csv", "upper") == profile["intervals"][:, 1].tolist()
    assert column(rapidiff, "joint_bootstrap.csv", name) == joint["bootstrap/samples"][:, 2].tolist()
    second_chain = [float(row[name]) for row in rows_of(rapidiff, "joint_mcmc.csv") if row["chain"] == "1"]
    assert second_chain == joint["mcmc/samples"][1, :, 2].tolist()
    contour = "joint_contour_{}_{}.csv".format(*joint["contours/0"].attrs["names"])
    assert column(rapidiff, contour, name) == joint["contours/0/rings"][:, :, 1].ravel().tolist()
    pulls = archive["collisions/PbPb/data/pT/pulls"]
    assert column(rapidiff, "PbPb_pulls_pT.csv", "pull") == pulls[:].tolist()

    latex = text_of(rapidiff, "parameters.tex")
    value, above, below = map(float, re.search(r"\$\{(\S+)\}\^\{(\S+)\}_\{(\S+)\}\$", latex).groups())
    assert [value + below, value + above] == pytest.approx(profile["intervals"][0], abs=above / 9)
    assert f"${joint.attrs['chi2']:.2f}/{joint.attrs['ndf']}$" in latex


def test_a_profile_that_falls_below_the_best_minimum_voids_all_intervals(rapidiff):
    # This one start ends in a poor minimum.
    archive = export(rapidiff, "fit", CONFIGS / "three-sources.yaml", "fit={starts: 1, seed: 1}",
                     "solver.tolerance=1e-4", "uncertainty={profile: [all]}")
    profiles = archive["collisions/PbPb2760/profiles"]
    assert min(profile["delta_chi2"][:].min() for profile in profiles.values()) < -1
    assert not (rapidiff.folder / "tables/PbPb2760_intervals.csv").exists()
    latex = text_of(rapidiff, "parameters.tex")
    assert latex.count("(false minimum)") == len(profiles) and "^{+" not in latex and r"\pm" not in latex
    assert "No profile intervals" in rapidiff("show", "out.h5").stdout


def test_the_end_of_a_range_is_not_exported_as_an_error(rapidiff):
    archive = export(rapidiff, "fit", CONFIGS / "paper.yaml", "fit.starts=32", "collisions.PbPb5360=null",
                     "collisions.PbPb5020.parameters.b.max=26",
                     "collisions.PbPb5020.parameters.qg_T={min: 0.1, max: 1}",
                     "uncertainty={profile: [PbPb5020.b, PbPb5020.qg_T]}")
    fit = archive["collisions/PbPb5020"]
    lines = text_of(rapidiff, "parameters.tex").splitlines()
    cells = {line.split()[0]: line.split(" & ")[-1] for line in lines}
    assert rf"({{>}}\,{fit['profiles/b/intervals'][0, 0]:.1f})" in cells["$b$"]
    assert sum("not determined" in cell for cell in cells.values()) == 1

    total = fit["parameters/N"].attrs["total_error"]
    assert rf"\pm {round(total, -1):.0f}$" in cells["$N$"]
    assert total > 1.1 * fit["parameters/N"].attrs["error"]
    rows = {(row["collision"], row["parameter"]): row for row in rows_of(rapidiff, "parameters.csv")}
    assert float(rows["PbPb5020", "N"]["total_error"]) == total


def test_names_stay_text_and_files_stay_in_the_folder(rapidiff, small_config, tmp_path):
    job = yaml.safe_load(small_config.read_text())
    collision = job["collisions"][0]
    collision["name"] = '=1+1,"π"\\input{x}_$&%#~^'
    collision["data"][0]["name"], collision["data"][1]["name"] = "..\\..\\a", "..|..|A"
    job["model"]["species"][0]["name"] = "@SUM(1)"
    small_config.write_text(yaml.safe_dump(job))
    (tmp_path / "tables").mkdir()
    (tmp_path / "kept").write_text("mine")
    (tmp_path / "tables" / "parameters.csv").symlink_to(tmp_path / "kept")
    before = set(tmp_path.iterdir())
    export(rapidiff, "fit", small_config)

    assert set(tmp_path.iterdir()) - before == {tmp_path / "out.h5"}
    assert (tmp_path / "kept").read_text() == "mine"
    files = [path.name for path in (tmp_path / "tables").iterdir()]
    assert all(re.fullmatch(r"\w[\w.-]*", name, re.ASCII) and ".." not in name for name in files)
    assert len({name.lower() for name in files if "_data_" in name}) == 2
    assert rows_of(rapidiff, "parameters.csv")[0]["collision"] == "'" + collision["name"]
    for name in (name for name in files if name.endswith(".csv")):
        cells = {cell for row in csv.reader(io.StringIO(text_of(rapidiff, name))) for cell in row}
        assert not [cell for cell in cells if re.match(r"[=+@]|-[^\d]", cell)]
    assert (r'=1+1,"\ensuremath{\pi}"\textbackslash{}input\{x\}\_\$\&\%\#\textasciitilde{}\textasciicircum{}'
            in text_of(rapidiff, "parameters.tex"))
    assert "unreadable" not in rapidiff("data", "tables/results.yoda", "--list").stdout


def test_a_damaged_archive_or_a_bad_folder_is_refused(rapidiff, small_config, tmp_path):
    rapidiff("solve", small_config, "-o", "out.h5")
    assert "cannot create the folder" in rapidiff("export", "out.h5", "eta.csv/tables", status=2).stderr
    with h5py.File(tmp_path / "out.h5", "r+") as archive:
        del archive["collisions/PbPb/data/eta/model"]
        archive["collisions/PbPb/data/eta/model"] = [1.0]
    assert "out.h5: the archive is damaged" in rapidiff("export", "out.h5", "tables", status=2).stderr
    assert not (tmp_path / "tables").exists()
