"""`rapidiff plot`: its files, its page, hostile names and bad input."""

import json
import os
import pty
import shutil
import subprocess
import sys
from types import SimpleNamespace

import h5py
import pytest

from plot_support import Gallery, Page, legend, overlaps, table
from rapidiff.plot import progress
from rapidiff.plot.folder import file_stems
from rapidiff.plot.selection import selected
from rapidiff.plot.tables import with_error
from support import ROOT, Rapidiff, finish, truncate

COLLISION = '..\\<b>$\\no{$ "&'
SPECIES = ["_hidden", "$x^$ 中<i>\\"]
DATA = ["<script>a", "$1 or $2"]
CONFIG = json.dumps({
    "model": {"species": [{"name": name, "mass": 0.94, "fraction": 0.5} for name in SPECIES]},
    "solver": {"tolerance": 1e-4},
    "collisions": [{
        "name": COLLISION, "sqrt_s": 200, "A": 197,
        "parameters": {"qg_N": {"min": 10, "max": 400}, "qg_D_dt": 0.4, "qg_T": 0.156,
                       "width": {"min": 1, "max": 9}},  # has no effect, which gives a warning
        "data": [{"name": name, "file": "y.csv", "observable": "dN/dy"} for name in DATA]}],
    "fit": {"starts": 2},
    "output": {"temperatures": []},
}, ensure_ascii=False)
MIRRORED = table("y,value,error", [(y, 7 + abs(y), 1) for y in (-3, -2, -1, 1, 2, 3)])


@pytest.fixture(scope="module")
def hostile(tmp_path_factory):
    return Gallery(tmp_path_factory.mktemp("hostile"), "fit", CONFIG, {"y.csv": MIRRORED})


def package(*arguments):
    """Without the program in front, which checks the archive first."""
    return subprocess.run([sys.executable, "-B", "-m", "rapidiff_plot", *arguments], capture_output=True,
                          text=True, env={**os.environ, "PYTHONPATH": str(ROOT / "python")}, timeout=300)


def messages(run):
    """A slow machine adds lines of progress."""
    return [line for line in run.stderr.splitlines() if not line.startswith("progress: ")]


def test_page_and_files_of_a_run_with_hostile_names(hostile, tmp_path):
    folder, outside = tmp_path / "figures", tmp_path / "precious.txt"
    outside.write_text("kept")
    folder.mkdir()
    (folder / "index.html").symlink_to(outside)
    (tmp_path / "matplotlibrc").write_text("text.usetex: True\n")
    run = Rapidiff(tmp_path)("plot", hostile.path, "figures")
    assert run.stdout == "" and len(messages(run)) == 1

    assert outside.read_text() == "kept" and len(list(tmp_path.iterdir())) == 3
    page = Page((folder / "index.html").read_text())
    assert page.links == {path.name for path in folder.iterdir()} - {"index.html"}
    assert len(page.links) == 2 * len(hostile.charts)
    for name in page.links:
        assert (folder / name).read_bytes()[:4] == (b"%PDF" if name.endswith(".pdf") else b"\x89PNG")
    assert page.figures[0].endswith("-dN_dy") and page.tags.index("figure") < page.tags.index("table")
    assert not set(page.tags) & {"b", "i", "script"}
    assert {COLLISION, *DATA} <= set(page.texts)
    with h5py.File(hostile.path) as archive:
        N = archive["collisions"][COLLISION]["parameters/qg_N"]
        assert f"{N[()]:.1f} ± {N.attrs['error']:.1f}" in page.texts
        assert set(archive["warnings"].asstr()) <= set(page.texts)
        assert archive["collisions"][COLLISION]["minima"].attrs["doubts"][0] in page.texts


def test_list_names_the_figures_and_draws_none(hostile, rapidiff, tmp_path):
    lines = rapidiff("plot", hostile.path, "figures", "--list").stdout.splitlines()
    assert [line.split()[0] for line in lines] == file_stems(hostile.charts)
    assert all(len(line.split()) > 2 for line in lines) and not any(tmp_path.iterdir())


def test_patterns_match_whole_names_and_plain_words_any_part():
    charts = dict.fromkeys(["A-dN_deta", "A-dN_deta-sources", "B-dN_deta", "B-starts"])
    assert list(selected(charts, ["*deta"])) == ["A-dN_deta", "B-dN_deta"]
    assert list(selected(charts, ["start", "A-dN"])) == ["A-dN_deta", "A-dN_deta-sources", "B-starts"]


def test_pattern_without_a_match_is_bad_input(hostile, rapidiff, tmp_path):
    message, = messages(rapidiff("plot", hostile.path, "figures", "--only=starts", "--only=dN_*", status=2))
    assert "'dN_*' matches no figure" in message and "--list" in message and "'*dN_*'" in message
    assert not any(tmp_path.iterdir())


def test_partial_run_shows_earlier_figures_only_if_they_are_of_the_same_archive(hostile, rapidiff, tmp_path):
    def shown(archive, pattern):
        rapidiff("plot", archive, "figures", "--only", pattern)
        page = Page((tmp_path / "figures" / "index.html").read_text())
        return [stem.rpartition("-")[2] for stem in page.figures], " ".join(page.texts)

    assert shown(hostile.path, "starts")[0] == ["starts"]
    figures, text = shown(hostile.path, "dN_dy")
    assert figures == ["dN_dy", "starts"] and f"left out {len(hostile.charts) - 2} of the figures" in text

    rapidiff("fit", hostile.path, "-o", "other.h5", "--set", "fit.starts=1")
    figures, text = shown("other.h5", "starts")
    spectrum, = (tmp_path / "figures").glob("*dN_dy.png")
    assert figures == ["starts"] and f"not shown: {spectrum.stem}." in text


def test_terminal_gets_a_bar_that_is_wiped(hostile, rapidiff):
    ours, theirs = pty.openpty()
    finish(rapidiff.start("plot", hostile.path, "figures", "--only=starts", stderr=theirs,
                          env={"TERM": "vt100"}))
    *_, bar, last = os.read(ours, 4096).decode().split("\r\x1b[K")
    assert bar.startswith(f"[{'.' * 24}] 0/1  ") and last.startswith("1 figure,")
    os.close(ours)
    os.close(theirs)


def test_log_gets_ever_rarer_lines(monkeypatch, capsys):
    clock = iter(range(100))
    monkeypatch.setattr(progress, "time", SimpleNamespace(monotonic=lambda: next(clock)))
    shown = progress.Progress(50)
    for done in range(1, 31):
        shown.show(done, "name")
    assert capsys.readouterr().err.splitlines() == [
        f"progress: {done} of 50 figures (name), {50 - done} s left" for done in (5, 10, 20)]


def test_names_in_a_legend_are_not_typeset(hostile):
    figure = hostile(COLLISION, "dN_dy")
    shown = [text._preprocess_math(text.get_text()) for text in figure.legends[0].get_texts()]
    assert {(name.replace("中", "\\u4e2d"), False) for name in SPECIES + DATA} <= set(shown), legend(figure)
    assert overlaps(figure) == []


def test_file_names_never_collide_or_leave_the_folder():
    names = [("a b",), ("a_b",), ("A_B",), ("a_b-2",), ("a_b", "2"), ("../../x",), ("-rf",), ("é" * 200,) * 4,
             ("x" * 99 + "1",), ("x" * 99 + "2",)]
    stems = file_stems(names)
    assert len({stem.lower() for stem in stems}) == len(names)
    assert all(stem.replace("-", "_").isidentifier() and stem[0] != "-" and len(stem) < 220 for stem in stems)


@pytest.mark.parametrize("value, error, text", [
    (17122.04, 123.4, "17120 ± 120"), (0.48681, 0.00512, "0.4868 ± 0.0051"), (1.2345, 0.0996, "1.23 ± 0.10"),
    (-1, float("nan"), "−1"), (5, 0, "5"), (2, 3e40, "2 ± 3e+40")])
def test_value_is_rounded_to_its_error(value, error, text):
    assert with_error(value, error) == text


def edited(change):
    def edit(path):
        with h5py.File(path, "r+") as archive:
            change(archive)
    return edit


@pytest.mark.parametrize("spoil, cause", [
    (os.remove, "No such file"),
    (truncate, "truncated"),
    (lambda path: path.write_text("eta,value\n"), "not an archive"),
    (edited(lambda archive: archive.attrs.pop("format_version")), "not a rapidiff archive"),
    (edited(lambda archive: archive.attrs.modify("format_version", 99)), "newer"),
    (edited(lambda archive: archive["collisions"][COLLISION].pop("starts/chi2")), "starts/chi2"),
    (edited(lambda archive: archive["collisions"][COLLISION].pop("parameters/qg_N")), "qg_N"),
])
def test_bad_archive_gets_one_message(hostile, tmp_path, spoil, cause):
    path = shutil.copy(hostile.path, tmp_path / "bad.h5")
    spoil(path)
    run = package(path, tmp_path / "figures")
    assert run.returncode == 2 and len(run.stderr.splitlines()) == 1
    assert "bad.h5" in run.stderr and cause in run.stderr
    assert not (tmp_path / "figures").exists()


def test_full_disk_spares_the_earlier_figures(hostile, rapidiff, tmp_path):
    earlier = tmp_path / "figures" / (file_stems(hostile.charts)[0] + ".png")
    earlier.parent.mkdir()
    earlier.write_text("kept")
    run = rapidiff("plot", hostile.path, "figures", status=1, wrapper=["prlimit", "--fsize=4000"])
    message, = messages(run)
    assert earlier.name in message and "cannot write" in message
    assert list(earlier.parent.iterdir()) == [earlier] and earlier.read_text() == "kept"


def test_folder_that_cannot_be_made_is_bad_input(hostile, rapidiff, tmp_path):
    (tmp_path / "file").write_text("kept")
    message, = rapidiff("plot", hostile.path, "file/figures", status=2).stderr.splitlines()
    assert "file/figures: cannot write to the folder" in message
