"""Dicts, arrays and data files on their way in."""

import csv

import numpy as np
import pytest

import rapidiff
from jobs import ETA, PT, collision, small, write
from support import ROOT, differences, sets

FIXTURES = ROOT / "tests" / "data" / "fixtures"
EDGES = np.linspace(0, 3, 7)
COLUMNS = {"eta_lo": EDGES[:-1], "eta_hi": EDGES[1:], "value": 1600 + 100 * np.sin(EDGES[1:]),
           "error": np.full(6, 100 / 3)}


def with_data(file, **more):
    return small(collision(data=[{"name": "own", "file": file, "observable": "dN/deta", **more}]))


def test_a_dict_is_its_yaml(program):
    config = small(collision(data=[{**ETA, "eta": (0, np.inf), "label": 'a: "b" #\\ é 😀'}, PT],
                             b="9000 MeV", cd=np.float32(0.25), c=np.int64(5), Q0sq=1e-1))
    rapidiff.Job(config).fit().save("dict.h5")
    config["collisions"][0]["parameters"].update(b=9, cd=0.25, c=5)
    config["collisions"][0]["data"][0]["eta"] = [0, float("inf")]
    program("fit", write(config), "-o", "yaml.h5")
    assert differences("dict.h5", "yaml.h5") == []


def test_a_fault_has_the_programs_message(program):
    write(small(collision(T_hat=-1)))
    for path, settings in (("job.yaml", {}), ("none.yaml", {}), ("job.yaml", {"solver.N": 3})):
        with pytest.raises(rapidiff.InputError) as error:
            rapidiff.Job(path, settings)
        options = sets(*(f"{key}={value}" for key, value in settings.items()))
        assert f"{error.value}\n" == program("check", path, *options, status=2).stderr


def test_a_fault_in_a_dict_names_its_key():
    with pytest.raises(rapidiff.InputError, match=r"^config\['collisions'\]\[0\]\['parameters'\]\['b'\]: "):
        rapidiff.Job(small(collision(b=-1)))
    endless = {}
    endless["model"] = endless
    for config, error in ((endless, rapidiff.InputError), ({}, rapidiff.InputError), (None, TypeError),
                          (3, TypeError), (small(fit={"starts": print}), TypeError),
                          (small(collision(b=np.nan)), rapidiff.InputError)):
        with pytest.raises(error):
            rapidiff.Job(config)
    with pytest.raises(TypeError, match="set must be a dict"):
        rapidiff.Job(small(), ["solver.M=3"])


@pytest.mark.parametrize("form", ["dict", "lists", "structured", "matrix", "set"])
def test_arrays_are_a_data_set_to_the_last_bit(form):
    config = with_data({"dict": COLUMNS, "lists": {name: list(each) for name, each in COLUMNS.items()},
                        "structured": np.rec.fromarrays(COLUMNS.values(), names=list(COLUMNS)),
                        "matrix": np.column_stack(list(COLUMNS.values())), "set": "replaced.csv"}[form],
                       **{"columns": list(COLUMNS)} if form == "matrix" else {})
    job = rapidiff.Job(config, {"collisions.Pb.data.own.file": COLUMNS} if form == "set" else None)
    data = job.data["Pb.own"]
    assert np.array_equal(data["bins"][:, 1], EDGES[1:]) and np.array_equal(data["value"], COLUMNS["value"])
    residuals = (COLUMNS["value"] - job.yields(job.start)["Pb.own"]) / COLUMNS["error"]
    assert job.residuals(job.start) == pytest.approx(residuals, rel=1e-12)


def test_a_matrix_is_a_covariance_and_the_program_redoes_the_fit(program):
    matrix = 900 * 0.6 ** np.abs(np.subtract.outer(range(6), range(6)))
    job = rapidiff.Job(with_data(COLUMNS, covariance=matrix, additive=True))
    distance = COLUMNS["value"] - job.yields(job.start)["Pb.own"]
    assert job.chi2(job.start) == pytest.approx(distance @ np.linalg.solve(matrix, distance), rel=1e-10)
    job.fit().save("python.h5")
    program("fit", "python.h5", "-o", "again.h5")
    assert differences("python.h5", "again.h5") == []


def test_float32_edges_stay_within_their_cut():
    edges = np.linspace(-0.8, 0.8, 9).astype(np.float32)
    columns = {"eta_lo": edges[:-1], "eta_hi": edges[1:], "value": 1600 + np.arange(8), "error": 30}
    assert len(rapidiff.Job(with_data(columns, eta=[-0.8, 0.8])).data["Pb.own"]["value"]) == 8


def test_a_table_keeps_the_slice_and_the_folding_of_its_file(tmp_path):
    (tmp_path / "a.csv").write_text("# pT: 0.3 to 2\n|eta|_lo,|eta|_hi,value,error\n0,1,900,9\n1,2,950,9\n")
    direct, by_table = (rapidiff.Job(with_data(file)).solve()
                        for file in (tmp_path / "a.csv", rapidiff.read_table(tmp_path / "a.csv")))
    assert by_table.data["Pb.own"]["bins"][0].tolist() == [0, 1, 0.3, 2] and by_table.chi2 == direct.chi2
    assert by_table.attributes("collisions/Pb/data/own")["both_sides"] == 1


def test_faults_in_arrays_name_the_row():
    with pytest.raises(rapidiff.InputError, match=r"\['file'\], row 2"):
        rapidiff.Job(with_data({**COLUMNS, "error": [1, 1, 0, 1, 1, 1]}))
    with pytest.raises(rapidiff.InputError, match=r"value \(5,\)"):
        rapidiff.Job(with_data({**COLUMNS, "value": np.ones(5)}))
    with pytest.raises(rapidiff.InputError, match=r"shape \(6,\)"):
        rapidiff.Job(with_data(np.ones(6)))
    with pytest.warns(rapidiff.RapidiffWarning, match=r"\['file'\].* row 2"):
        job = rapidiff.Job(with_data({**COLUMNS, "value": np.ma.masked_greater(COLUMNS["value"], 1698)}))
    assert len(job.data["Pb.own"]["value"]) == 5


@pytest.mark.parametrize("sources", [False, True])
@pytest.mark.parametrize("name", ["estimate.yoda", "hepdata.csv", "hepdata.yaml", "old_hepdata.txt"])
def test_read_table_gives_what_the_program_prints(program, name, sources):
    printed = program("data", FIXTURES / name, "--table", 1, *["--sources"] * sources).stdout.splitlines()
    table = rapidiff.read_table(FIXTURES / name, table=1, sources=sources)
    assert list(table) == next(csv.reader(printed))
    assert np.array_equal(np.column_stack(list(table.values())),
                          np.loadtxt(printed[1:], delimiter=",", ndmin=2))
    listed = program("data", FIXTURES / name, "--list").stdout
    assert rapidiff.list_tables(FIXTURES / name) == listed.splitlines()


def test_read_table_takes_columns_and_feeds_a_job(tmp_path):
    (tmp_path / "bare.dat").write_text("0.5 1600 2\n1.5 1700 3\n")
    with pytest.raises(rapidiff.InputError, match="bare.dat"):
        rapidiff.read_table(tmp_path / "bare.dat")
    table = rapidiff.read_table(tmp_path / "bare.dat", columns=["eta", "value", "sys [%]"])
    assert table.error.tolist() == [32, 51] and table["eta_lo"].tolist() == [0.5, 1.5]
    assert rapidiff.Job(with_data(table)).data["Pb.own"]["error"].tolist() == [32, 51]
