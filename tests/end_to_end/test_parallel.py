"""The same results on any number of ranks and threads, under a real mpirun."""

import os
import pty
import signal

import h5py
import numpy as np
import pytest

from support import CONFIGS, Rapidiff, differences, finish, root_attribute

PAPER = ("fit", CONFIGS / "paper.yaml", "--set", "fit.starts=7")
RANK = "${OMPI_COMM_WORLD_RANK:-$PMI_RANK}"
NOTE_STATUS = ("sh", "-c", f'"$@"; echo $? > status.{RANK}', "sh")


@pytest.fixture(scope="module")
def serial_archive(tmp_path_factory):
    folder = tmp_path_factory.mktemp("serial")
    Rapidiff(folder)(*PAPER, "-o", "serial.h5")
    return folder / "serial.h5"


@pytest.mark.parametrize("ranks, threads", [(None, 2), (1, 1), (2, 1), (2, 2), (3, 1), (3, 2)])
def test_fit_is_the_same_bit_for_bit(rapidiff, tmp_path, serial_archive, ranks, threads):
    result = rapidiff(*PAPER, "-o", "out.h5", ranks=ranks, threads=threads)
    assert differences(serial_archive, tmp_path / "out.h5") == []
    assert root_attribute(tmp_path / "out.h5", "ranks") == (ranks or 1)
    assert root_attribute(tmp_path / "out.h5", "threads") == threads
    assert result.stdout == rapidiff("show", serial_archive).stdout


def test_seven_starts_are_seven_different_starts(serial_archive):
    with h5py.File(serial_archive) as archive:
        assert len(np.unique(archive["collisions/PbPb2760/starts/initial"], axis=0)) == 7


def test_32_oversubscribed_ranks_agree_with_one(rapidiff, tmp_path, small_config):
    fit = ("fit", small_config, "--set", "fit.starts=500")
    rapidiff(*fit, "-o", "one.h5")
    result = rapidiff(*fit, "-o", "many.h5", ranks=32)
    assert differences(tmp_path / "one.h5", tmp_path / "many.h5") == []
    assert result.stderr.count("oversubscribed") == (len(os.sched_getaffinity(0)) < 32)


@pytest.mark.parametrize("command", ["solve", "converge"])
def test_other_commands_are_the_same_bit_for_bit(rapidiff, tmp_path, small_config, command):
    rapidiff(command, small_config, "-o", "one.h5")
    rapidiff(command, small_config, "-o", "many.h5", ranks=3, threads=2)
    assert differences(tmp_path / "one.h5", tmp_path / "many.h5") == []


def rank_statuses(folder):
    return [int(path.read_text()) for path in sorted(folder.glob("status.*"))]


def test_bad_input_gives_one_message_and_status_2_on_every_rank(rapidiff, tmp_path, small_config):
    result = rapidiff("fit", small_config, "-o", "out.h5", "--set", "fit.strats=3", ranks=3,
                      wrapper=NOTE_STATUS)
    assert result.stderr.count("did you mean") == 1
    assert rank_statuses(tmp_path) == [2, 2, 2]


def test_an_error_on_a_worker_ends_the_job_with_one_message(rapidiff, tmp_path, small_config):
    spoil_rank_2 = ("sh", "-c", f'[ {RANK} = 2 ] && export RAPIDIFF_SIMD=mmx; exec "$@"', "sh")
    result = rapidiff("fit", small_config, "-o", "out.h5", ranks=3, wrapper=NOTE_STATUS + spoil_rank_2)
    assert result.stderr.count("mmx") == 1
    assert rank_statuses(tmp_path) == [2, 2, 2]
    assert list(tmp_path.glob("out.h5*")) == []


def test_without_a_launcher_mpi_is_not_started(rapidiff, small_config):
    broken_mpi = {"OMPI_MCA_pml": "none_such", "MPIR_CVAR_PMI_VERSION": "none_such"}
    rapidiff("fit", small_config, "-o", "out.h5", env=broken_mpi)
    assert rapidiff("fit", small_config, "-o", "two.h5", env=broken_mpi, ranks=2, status=None).returncode != 0


def test_commands_that_compute_nothing_print_once_under_mpirun(rapidiff, small_config):
    assert rapidiff("check", small_config, ranks=2).stdout == rapidiff("check", small_config).stdout


def test_threads_follow_the_cores_that_a_rank_has(rapidiff, tmp_path, small_config):
    cores = sorted(os.sched_getaffinity(0))[:2]
    for count in {1, len(cores)}:
        result = rapidiff("fit", small_config, "-o", "out.h5", "--force", threads=None,
                          preexec_fn=lambda: os.sched_setaffinity(0, cores[:count]))
        assert root_attribute(tmp_path / "out.h5", "threads") == count
        assert "threads" not in result.stderr


def test_two_threads_on_one_core_are_warned_of(rapidiff, small_config):
    one_core = ("taskset", "-c", min(os.sched_getaffinity(0)))
    result = rapidiff("fit", small_config, "-o", "out.h5", ranks=2, threads=2, wrapper=one_core)
    assert result.stderr.count("2 threads but is bound to 1 core") == 1


def test_a_terminal_gets_a_bar_with_the_time_left(rapidiff, small_config):
    screen, terminal = pty.openpty()
    run = rapidiff.start("fit", small_config, "-o", "out.h5", "--set", "fit.starts=1000000", stderr=terminal,
                         env={"TERM": "xterm"})
    os.close(terminal)
    shown = b""
    while b" left" not in shown:
        shown += os.read(screen, 4096)
    run.send_signal(signal.SIGINT)
    finish(run, status=75)
    assert b"\r" in shown and b"/1000000" in shown
