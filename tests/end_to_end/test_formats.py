"""An archive of each format, as the release that brought it wrote it, opens whole."""

import h5py
import pytest

from support import SAMPLE_JOB, unpack_sample

PARAMETERS = ["qg_N", "qg_D_dt"]


@pytest.fixture(autouse=True, params=[1, 2])
def old(tmp_path, request):
    unpack_sample(request.param, tmp_path / "old.h5")
    with h5py.File(tmp_path / "old.h5") as archive:
        assert archive.attrs["format_version"] == request.param
        yield archive


def assert_same_model(old, path):
    """To the accuracy that the job asked for, since a later solver may round differently."""
    with h5py.File(path) as new:
        for name in ("fitted/data/protons/model", "predicted/spectra/dN_dy", "predicted/spectra/dN_dy_error"):
            before, now = (archive["collisions"][name][:] for archive in (old, new))
            assert now == pytest.approx(before, abs=2e-3 * before.max())


def test_it_is_verified(rapidiff, old):
    run = rapidiff("verify", "old.h5")
    assert ("undamaged" in run.stdout) == (old.attrs["format_version"] > 1) and run.stderr == ""


def test_it_is_shown(rapidiff, old):
    summary = rapidiff("show", "old.h5").stdout
    assert f"chi2 = {old['collisions/fitted'].attrs['chi2']:.2f}" in summary
    for word in ("predicted", "profile", "bootstrap", "mcmc", *PARAMETERS):
        assert word.lower() in summary.lower()


def test_it_is_exported(rapidiff, tmp_path):
    rapidiff("export", "old.h5", "tables")
    files = [path for path in (tmp_path / "tables").rglob("*") if path.is_file()]
    assert {".csv", ".tex", ".yoda"} <= {path.suffix for path in files}
    assert all(path.stat().st_size > 0 for path in files)


def test_it_is_plotted(rapidiff, tmp_path):
    assert "warning" not in rapidiff("plot", "old.h5", "figures").stderr
    page = (tmp_path / "figures" / "index.html").read_text()
    for figure in ("fitted-dN_dy", "predicted-dN_dy", "fitted-starts", "fitted-profiles", "fitted-contours"):
        assert f"{figure}.png" in page and (tmp_path / "figures" / f"{figure}.pdf").is_file()


def test_solve_takes_its_fit(rapidiff, tmp_path, old):
    rapidiff("solve", SAMPLE_JOB, "--from", "old.h5", "-o", "new.h5")
    assert_same_model(old, tmp_path / "new.h5")


def test_it_redoes_its_run(rapidiff, tmp_path, old):
    rapidiff("fit", "old.h5", "-o", "new.h5")
    assert_same_model(old, tmp_path / "new.h5")


def test_it_is_resumed_with_more_starts(rapidiff, tmp_path, old):
    rapidiff("fit", "old.h5", "-o", "old.h5", "--resume", "--set", "fit.starts=5")
    assert_same_model(old, tmp_path / "old.h5")
    with h5py.File(tmp_path / "old.h5") as new:
        assert new.attrs["reused_tasks"] >= 4


def test_its_tasks_are_not_taken_for_data_that_are_now_read_otherwise(rapidiff, tmp_path):
    unpack_sample(1, tmp_path / "misread.h5")
    with h5py.File(tmp_path / "misread.h5", "r+") as archive:
        archive["collisions/fitted/data/protons/error"][:] /= 2
    before = (tmp_path / "misread.h5").read_bytes()
    run = rapidiff("fit", "misread.h5", "-o", "misread.h5", "--resume", status=2)
    assert "reads different numbers for the data set 'protons'" in run.stderr
    assert (tmp_path / "misread.h5").read_bytes() == before
