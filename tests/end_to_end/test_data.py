"""`rapidiff data`, and configs that point at files as people have them."""

import gzip
import os
import resource
import shutil
import subprocess
import zipfile

import h5py
import pytest

from support import ROOT

FIXTURES = ROOT / "tests" / "data" / "fixtures"
RECORD = ROOT / "tests" / "data" / "records" / "submission"
ROWS = "-1,0,120.5,5\n0,1,118,1\n1,2.5,96.25,13\n"


def config(data):
    return f"""\
solver: {{method: polynomial, M: 12}}
collisions:
  - name: PbPb
    sqrt_s: 2760
    A: 208
    parameters: {{N: {{min: 100, max: 9000}}, D_dt: 1, T_hat: 0.486, b: 9, cd: 0.3}}
    data:
      - {{name: set, observable: dN/deta, {data}}}
fit: {{starts: 1}}
"""


def solved(rapidiff, name, **options):
    """The model and the residuals of the config's one data set."""
    rapidiff("solve", name, "-o", "out.h5", "--force", **options)
    with h5py.File(rapidiff.folder / "out.h5") as archive:
        return [archive["collisions/PbPb/data/set"][column][:].tolist() for column in ("model", "residual")]


def test_several_tables_are_listed_and_one_is_chosen(rapidiff):
    file = FIXTURES / "hepdata.yaml"
    listed = rapidiff("data", file, "--list").stdout.splitlines()
    assert len(listed) == 2 and "CENTRALITY = 0 - 5" in listed[0]
    refused = rapidiff("data", file, status=2)
    assert refused.stdout == "" and all(line in refused.stderr for line in listed)
    assert rapidiff("data", file, "--table", "0-5").stdout == "eta_lo,eta_hi,value,error\n" + ROWS
    assert "value,stat+,stat-,sys+,sys-\n" in rapidiff("data", file, "--table", "1", "--sources").stdout


def test_notes_go_to_standard_error(rapidiff, tmp_path):
    (tmp_path / "bare").write_text("-2 7 1\n-1 8 1\n0 - -\n1 8 1\n2 7 1\n")
    assert "bare:1:" in rapidiff("data", "bare", status=2).stderr
    run = rapidiff("data", "bare", "--columns", "eta,value,error")
    assert run.stdout == "eta_lo,eta_hi,value,error\n-2,-2,7,1\n-1,-1,8,1\n1,1,8,1\n2,2,7,1\n"
    assert "dropped 1 row" in run.stderr and "count twice" in run.stderr


def test_every_format_gives_the_same_residuals(rapidiff, tmp_path):
    results = []
    for file in sorted(FIXTURES.iterdir()):
        (tmp_path / "table").write_bytes(gzip.compress(file.read_bytes()))
        (tmp_path / "job.yaml").write_text(config("file: table, table: 1"))
        results.append(solved(rapidiff, "job.yaml"))
    assert len(results) == 9 and all(result == results[0] for result in results)


def test_data_and_check_say_how_each_column_was_taken(rapidiff, tmp_path):
    (tmp_path / "table").write_text("eta,value,sys\n1,200,5\n")
    (tmp_path / "job.yaml").write_text(config("file: table, columns: {sys: percent}"))
    line = "columns: 'eta' = axis eta; 'value' = value; 'sys' = systematic error in percent\n"
    run = rapidiff("data", "table", "--columns", "sys=percent")
    assert run.stderr == line and run.stdout.endswith("1,1,200,10\n")
    assert line in rapidiff("check", "job.yaml").stdout


@pytest.mark.parametrize("form", ["gztar", "zip", "folder"])
def test_a_whole_record_is_read_and_archived(rapidiff, tmp_path, form):
    (tmp_path / "job.yaml").write_text(config(f"file: '{FIXTURES / 'own.csv'}'"))
    expected = solved(rapidiff, "job.yaml")
    record = shutil.copytree(RECORD, tmp_path / "HEPData-v1-yaml")
    file = record if form == "folder" else shutil.make_archive(tmp_path / "all", form, tmp_path, record.name)
    assert "Invariant yields of pions" in rapidiff("data", file, "--list").stdout
    (tmp_path / "job.yaml").write_text(config(f"file: '{file}', table: 'Figure 2a, left'"))
    assert solved(rapidiff, "job.yaml", ranks=2) == expected
    if form == "folder":
        refused = rapidiff("solve", "job.yaml", "-o", record / "a.yaml", "--force", status=2)
        assert "is an input" in refused.stderr
    shutil.rmtree(record) if form == "folder" else os.remove(file)
    assert solved(rapidiff, "out.h5") == expected


def test_a_zip_may_have_names_beyond_ascii(rapidiff, tmp_path):
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        archive.write(FIXTURES / "own.csv", "Größe/η.csv")
    assert rapidiff("data", "all.zip", "--table", "η.csv", env={"LC_ALL": "C"}).stdout.endswith(ROWS)


def test_a_point_is_the_limit_of_a_narrow_bin(rapidiff, tmp_path):
    (tmp_path / "table").write_text("eta_lo,eta_hi,value,error\n1.5,1.5,9,1\n1.499,1.501,9,1\n1,4,9,1\n")
    (tmp_path / "job.yaml").write_text(config("file: table"))
    point, narrow, wide = solved(rapidiff, "job.yaml")[0]
    assert point == pytest.approx(narrow, rel=1e-6) and point != pytest.approx(wide, rel=1e-3)


def test_a_run_names_dropped_rows_contradictions_and_a_bin_without_error(rapidiff, tmp_path):
    (tmp_path / "table").write_text("# sqrt_s: 5.02 TeV\neta,dN/deta,error\n0,9,1\n1,nan,1\n2,8,0\n")
    (tmp_path / "job.yaml").write_text(config("file: table"))
    said = rapidiff("fit", "job.yaml", "-o", "out.h5", status=2).stderr
    assert "dropped 1 row" in said and "5020 GeV" in said and "table:5:" in said


def test_a_slice_that_contradicts_the_header_is_named(rapidiff, tmp_path):
    (tmp_path / "table").write_text("# pT: 0.2 to 3\neta,value,error\n0,9,1\n1,8,1\n")
    for top in (3, 5):
        (tmp_path / "job.yaml").write_text(config(f"file: table, pT: [0.2, {top}]"))
        assert ("its file says [0.2, 3]" in rapidiff("check", "job.yaml").stderr) == (top == 5)


def test_a_config_saved_on_windows_in_a_german_locale_gives_the_same_result(rapidiff, tmp_path):
    text = config(f"file: '{FIXTURES / 'own.csv'}'")
    (tmp_path / "clean.yaml").write_text(text)
    text = text.replace("2760", "2,76 TeV").replace("0.486", "486 MeV").replace("9000", "9.0D+03")
    (tmp_path / "saved.yaml").write_bytes((text.replace("\n", "\r\n") + "\x1a").encode("utf-16"))
    subprocess.run(["localedef", "-i", "de_DE", "-f", "ISO-8859-1", tmp_path / "de_DE"], check=True)
    german = {"LOCPATH": str(tmp_path), "LC_ALL": "de_DE"}
    assert subprocess.check_output(["locale", "decimal_point"], env={**os.environ, **german}) == b",\n"
    assert solved(rapidiff, "saved.yaml", env=german) == solved(rapidiff, "clean.yaml")
    assert rapidiff("data", FIXTURES / "own.csv", env=german).stdout.endswith(ROWS)


def test_a_guessed_code_page_is_named_where_it_shapes_a_name(rapidiff, tmp_path):
    text = config(f"file: '{FIXTURES / 'own.csv'}'") + "# für später\n"
    for name, encoding in (("Blei", "cp1252"), ("Größe", "cp1252"), ("Maß", "utf-8")):
        (tmp_path / "job.yaml").write_bytes(text.replace("PbPb", name).encode(encoding))
        run = rapidiff("check", "job.yaml")
        assert name in run.stdout and ("Windows-1252" in run.stderr) == (name == "Größe")


def cap_memory_and_time():
    resource.setrlimit(resource.RLIMIT_DATA, (400 << 20, 400 << 20))
    resource.setrlimit(resource.RLIMIT_CPU, (20, 20))


def nested_aliases():
    return "a0: &a0 [x]\n" + "".join(f"a{k + 1}: &a{k + 1} [{f'*a{k}, ' * 9}]\n" for k in range(30))


PAST_A_LIMIT = {
    "gzip bomb": ("data", lambda: gzip.compress(bytes(1 << 24)) * 600, "64 MiB once unzipped"),
    "rows": ("data", lambda: "eta,value,error\n" + "1,2,3\n" * 1_000_001, "1000000 rows"),
    "aliases in data": ("data", lambda: "dependent_variables: []\n" + nested_aliases(), "aliases"),
    "nesting in data": ("data", lambda: '{"values": ' + "[" * 1_000_000, "64 levels"),
    "tabs": ("data", lambda: "dependent_variables:\n" + "\t" * 40_000_000 + "a", "past the limit"),
    "aliases": ("check", nested_aliases, "aliases"),
    "nesting": ("check", lambda: "a: " + "[" * 500_000, "64 levels"),
    "config size": ("check", lambda: "#" * (2 << 20), "1 MiB"),
    "M": ("check", lambda: config("file: table").replace("M: 12", "M: 100000"), "at most 400"),
    "starts": ("check", lambda: config("file: table").replace("starts: 1", "starts: 1e12"), "10000000"),
}


@pytest.mark.parametrize("case", PAST_A_LIMIT)
def test_past_a_limit_the_refusal_needs_little_memory_and_time(rapidiff, tmp_path, case):
    command, make, message = PAST_A_LIMIT[case]
    content = make()
    (tmp_path / "input").write_bytes(content.encode() if isinstance(content, str) else content)
    assert message in rapidiff(command, "input", status=2, preexec_fn=cap_memory_and_time).stderr
