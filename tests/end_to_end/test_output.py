"""Outputs that cannot be written, and archives that cannot be read."""

import os
import resource
import signal
import subprocess

import h5py
import pytest

from support import root_attribute, truncate


@pytest.fixture
def archive(rapidiff, tmp_path, small_config):
    rapidiff("fit", small_config, "-o", "out.h5")
    return tmp_path / "out.h5"


def test_every_dataset_has_units_and_a_description(archive):
    bare = []
    with h5py.File(archive) as file:
        file.visititems(lambda name, item: bare.append(name) if isinstance(item, h5py.Dataset)
                        and not {"units", "description"} <= set(item.attrs) else None)
        assert {"format_version", "program_version", "git_commit", "command", "created", "ranks", "threads",
                "reused_tasks"} <= set(file.attrs)
    assert bare == []


def test_an_existing_archive_is_kept_without_force(rapidiff, small_config, archive):
    old = archive.read_bytes()
    assert "--force" in rapidiff("solve", small_config, "-o", archive, status=2).stderr
    assert archive.read_bytes() == old
    rapidiff("solve", small_config, "-o", archive, "--force")
    assert root_attribute(archive, "mode") == "solve"


@pytest.mark.parametrize("output, cause", [
    ("missing/out.h5", "cannot write in the folder 'missing'"),
    ("eta.csv/out.h5", "cannot write in the folder 'eta.csv'"),
    (".", "not a regular file"),
    ("small.yaml", "is an input"),
    ("eta.csv", "is an input"),
])
def test_a_bad_output_is_refused_before_any_work(rapidiff, small_config, output, cause):
    def allow_two_seconds():
        resource.setrlimit(resource.RLIMIT_CPU, (2, 2))

    result = rapidiff("fit", small_config, "-o", output, "--force", "--set", "fit.starts=1000000", status=2,
                      preexec_fn=allow_two_seconds)
    assert cause in result.stderr


def test_a_link_to_an_archive_stays_a_link(rapidiff, tmp_path, small_config, archive):
    (tmp_path / "latest.h5").symlink_to(archive)
    rapidiff("solve", small_config, "-o", "latest.h5", "--force")
    assert (tmp_path / "latest.h5").is_symlink() and root_attribute(archive, "mode") == "solve"


@pytest.mark.parametrize("room", [10, 1000, 100_000])
def test_a_limit_on_file_size_harms_no_earlier_result(rapidiff, tmp_path, small_config, archive, room):
    old = archive.read_bytes()
    more = ("fit", small_config, "-o", "out.h5", "--resume", "--set", "fit.starts=9")
    result = rapidiff(*more, status=1,
                      preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)))
    assert "cannot write: File too large" in result.stderr
    assert archive.read_bytes() == old
    assert not (tmp_path / "out.h5.partial").exists() and not (tmp_path / "out.h5.lock").exists()
    rapidiff(*more)


def test_a_really_full_disk_keeps_the_old_archive(rapidiff, tmp_path, small_config):
    (tmp_path / "disk").mkdir()
    private_mounts = ("unshare", "--map-root-user", "--mount")
    if subprocess.run([*private_mounts, "mount", "-t", "tmpfs", "none", tmp_path / "disk"]).returncode != 0:
        pytest.skip("this user cannot mount a small disk")
    # Room for one archive, not for two.
    script = """mount -t tmpfs -o size=1200k none disk && "$@" --force && cp disk/out.h5 before.h5 && {
        "$@" --resume --set fit.starts=9; status=$?; cp disk/* .; exit $status; }"""
    result = rapidiff("fit", small_config, "-o", "disk/out.h5", status=1,
                      wrapper=(*private_mounts, "sh", "-c", script, "sh"))
    assert "No space left on device" in result.stderr and "--resume" in result.stderr
    assert (tmp_path / "out.h5").read_bytes() == (tmp_path / "before.h5").read_bytes()
    rapidiff("fit", small_config, "-o", "out.h5", "--resume", "--set", "fit.starts=9")


def test_writing_and_resuming_ask_for_no_file_lock(rapidiff, tmp_path, small_config, archive):
    trace = ("strace", "--follow-forks", "--trace=flock,fcntl,rename", "--output=calls")
    rapidiff("fit", small_config, "-o", archive, "--resume", wrapper=trace,
             env={"HDF5_USE_FILE_LOCKING": "TRUE"})
    calls = (tmp_path / "calls").read_text()
    assert "out.h5.partial" in calls and "flock(" not in calls and "SETLK" not in calls


def overwrite_with_text(path):
    path.write_text("my notes\n")


def make_foreign(path):
    with h5py.File(path, "w") as file:
        file["x"] = [1, 2, 3]


def make_newer(path):
    with h5py.File(path, "r+") as file:
        file.attrs["format_version"] = 99


@pytest.mark.parametrize("spoil, cause", [
    (truncate, "truncated"),
    (overwrite_with_text, "not a rapidiff archive"),
    (make_foreign, "not a rapidiff archive"),
    (make_newer, "format version 99"),
])
def test_a_bad_archive_gets_one_clear_line_and_is_kept(rapidiff, small_config, archive, spoil, cause):
    spoil(archive)
    spoilt = archive.read_bytes()
    for words in [("show", archive), ("plot", archive, "figures"), ("export", archive, "tables"),
                  ("solve", small_config, "-o", "new.h5", "--from", archive),
                  ("fit", small_config, "-o", archive, "--resume")]:
        lines = rapidiff(*words, status=2).stderr.splitlines()
        assert len(lines) == 1 and lines[0].startswith(str(archive)) and cause in lines[0]
    assert archive.read_bytes() == spoilt


def test_an_archive_is_read_while_another_program_locks_it(rapidiff, archive):
    expected = rapidiff("show", archive).stdout
    with h5py.File(archive, "r+") as file:
        file["notes"] = [True, False]
        file.flush()
        assert rapidiff("show", archive, env={"HDF5_USE_FILE_LOCKING": "TRUE"}).stdout == expected


def test_a_closed_pipe_leaves_only_the_archive(rapidiff, tmp_path, small_config):
    reader, writer = os.pipe()
    os.close(reader)
    rapidiff("fit", small_config, "-o", "out.h5", stdout=writer, status=-signal.SIGPIPE)
    os.close(writer)
    assert [path.name for path in tmp_path.glob("out.h5*")] == ["out.h5"]


def test_a_full_standard_output_is_a_failure(rapidiff, archive):
    with open("/dev/full", "w") as full:
        assert "standard output" in rapidiff("show", archive, stdout=full, status=1).stderr
