"""Runs that are really stopped or killed lose nothing."""

import os
import re
import signal
from pathlib import Path

import h5py
import pytest

from resume_support import (assert_resumed_to_the_unbroken_archive, saved_count, size, starts_that_take,
                            wait_for_checkpoint, wait_for_saved_tasks)
from support import differences, finish, root_attribute

ENDLESS = ("--set", "fit.starts=1000000")


def descendants(pid):
    for children in Path(f"/proc/{pid}/task").glob("*/children"):
        for child in children.read_text().split():
            yield int(child)
            yield from descendants(child)


def rank_pid(launcher, rank):
    marks = {f"{name}={rank}".encode() for name in ("OMPI_COMM_WORLD_RANK", "PMI_RANK")}
    return next(pid for pid in descendants(launcher.pid)
                if marks.intersection(Path(f"/proc/{pid}/environ").read_bytes().split(b"\0")))


def test_killed_again_and_again_it_ends_as_an_unbroken_run(rapidiff, tmp_path, small_config):
    fit = ("fit", small_config, "--set", f"fit.starts={starts_that_take(9, rapidiff, small_config)}")
    resume = (*fit, "-o", "out.h5", "--resume")
    checkpoint = tmp_path / "out.h5.checkpoint"

    for ranks, victim in [(None, None), (2, 1), (2, 0)]:
        run = rapidiff.start(*resume, ranks=ranks)
        wait_for_saved_tasks(tmp_path, run)
        os.kill(rank_pid(run, victim) if ranks else run.pid, signal.SIGKILL)
        assert finish(run, status=None).returncode != 0
        assert not (tmp_path / "out.h5").exists()
    os.truncate(checkpoint, size(checkpoint) - 11)  # as if the last kill had come in the middle of a write

    assert "--resume" in rapidiff(*fit, "-o", "out.h5", status=2).stderr
    rapidiff(*resume, ranks=3)
    rapidiff(*fit, "-o", "unbroken.h5", threads=2)
    assert_resumed_to_the_unbroken_archive(tmp_path)


def test_a_kill_while_the_archive_is_written_keeps_the_old_one(rapidiff, tmp_path, small_config):
    rapidiff("fit", small_config, "-o", "out.h5")
    more = ("fit", small_config, "-o", "out.h5", "--resume", "--set", "fit.starts=9")
    old = (tmp_path / "out.h5").read_bytes()
    for _ in range(20):  # the write takes milliseconds, so an attempt may come too late
        (tmp_path / "out.h5").write_bytes(old)
        run = rapidiff.start(*more)
        while run.poll() is None and not (tmp_path / "out.h5.partial").exists():
            pass
        run.kill()
        finish(run, status=None)
        if (tmp_path / "out.h5.partial").exists():
            break
        (tmp_path / "out.h5.checkpoint").unlink(missing_ok=True)
    else:
        pytest.skip("this disk is too quick to interrupt")
    assert (tmp_path / "out.h5").read_bytes() == old
    rapidiff(*more)
    rapidiff("fit", small_config, "-o", "unbroken.h5", "--set", "fit.starts=9")
    assert differences(tmp_path / "unbroken.h5", tmp_path / "out.h5") == []
    assert [path.name for path in tmp_path.glob("out.h5*")] == ["out.h5"]


def test_each_stop_signal_saves_and_exits_75(rapidiff, tmp_path, small_config):
    saved = [0]
    for stop in (signal.SIGTERM, signal.SIGINT, signal.SIGUSR1):
        run = rapidiff.start("fit", small_config, "-o", "out.h5", "--resume", *ENDLESS)
        wait_for_saved_tasks(tmp_path, run)
        run.send_signal(stop)
        result = finish(run, status=75)
        assert stop.name in result.stderr
        saved.append(saved_count(result))
        assert saved[-1] > saved[-2]
        assert [path.name for path in tmp_path.glob("out.h5*")] == ["out.h5.checkpoint"]


@pytest.mark.parametrize("target", ["launcher", "worker"])
def test_a_stop_signal_under_mpirun_ends_all_ranks(rapidiff, tmp_path, small_config, target):
    run = rapidiff.start("fit", small_config, "-o", "out.h5", *ENDLESS, ranks=3)
    wait_for_checkpoint(tmp_path, run)
    os.kill(run.pid if target == "launcher" else rank_pid(run, 2), signal.SIGUSR1)
    assert finish(run, status=75).stderr.count("tasks are saved") == 1


def test_a_second_run_on_one_output_is_refused_and_harms_nothing(rapidiff, tmp_path, small_config):
    first = rapidiff.start("fit", small_config, "-o", "out.h5", *ENDLESS)
    wait_for_saved_tasks(tmp_path, first)
    second = rapidiff("fit", small_config, "-o", "out.h5", "--force", status=2)
    assert f"another run is writing it: process {first.pid}" in second.stderr
    first.terminate()
    saved = saved_count(finish(first, status=75))
    assert f"left {saved} tasks" in rapidiff("fit", small_config, "-o", "out.h5", status=2).stderr
    changed = rapidiff("fit", small_config, "-o", "out.h5", "--resume", *ENDLESS, "--set", "fit.seed=2",
                       status=2)
    assert "fit.seed" in changed.stderr


def test_damage_in_a_checkpoint_is_warned_of_and_costs_only_its_own_tasks(rapidiff, tmp_path, small_config):
    def stop_after_saving():
        run = rapidiff.start("fit", small_config, "-o", "out.h5", "--resume", *ENDLESS)
        wait_for_saved_tasks(tmp_path, run)
        run.terminate()
        return finish(run, status=75)

    checkpoint = tmp_path / "out.h5.checkpoint"
    first = saved_count(stop_after_saving())
    among_its_tasks = size(checkpoint) - 1000
    second = saved_count(stop_after_saving())
    with open(checkpoint, "r+b") as file:
        file.seek(among_its_tasks)
        file.write(bytes(512))
    refusal = rapidiff("fit", small_config, "-o", "out.h5", status=2).stderr
    assert second - first <= int(re.search(r"left (\d+) tasks", refusal)[1]) < second
    assert "bytes are damaged" in stop_after_saving().stderr


def test_with_nothing_to_resume_it_starts_afresh(rapidiff, tmp_path, small_config):
    rapidiff("fit", small_config, "-o", "out.h5", "--resume")
    assert root_attribute(tmp_path / "out.h5", "reused_tasks") == 0


def test_raising_the_starts_adds_only_the_new_ones(rapidiff, tmp_path, small_config):
    rapidiff("fit", small_config, "-o", "out.h5")
    with h5py.File(tmp_path / "out.h5") as held_open:
        rapidiff("fit", small_config, "-o", "out.h5", "--resume", "--set", "fit.starts=40", ranks=2)
        assert len(held_open["collisions/PbPb/starts/chi2"]) == 7
    rapidiff("fit", small_config, "-o", "unbroken.h5", "--set", "fit.starts=40")
    assert differences(tmp_path / "unbroken.h5", tmp_path / "out.h5") == []
    assert 7 <= root_attribute(tmp_path / "out.h5", "reused_tasks") < 40


@pytest.mark.parametrize("command, change, named", [
    ("fit", "fit.seed=2", "fit.seed"),
    ("fit", "fit.starts=6", "fit.starts"),
    ("fit", "collisions.PbPb.parameters.b=10", "parameters.b"),
    ("converge", "fit.seed=1", "command was 'fit'"),
])
def test_any_other_change_is_refused_and_named(rapidiff, tmp_path, small_config, command, change, named):
    rapidiff("fit", small_config, "-o", "out.h5")
    old = (tmp_path / "out.h5").read_bytes()
    refusal = rapidiff(command, small_config, "-o", "out.h5", "--resume", "--set", change, status=2)
    assert named in refusal.stderr
    assert (tmp_path / "out.h5").read_bytes() == old
    assert [path.name for path in tmp_path.glob("out.h5*")] == ["out.h5"]


def test_changed_data_is_refused_and_named(rapidiff, tmp_path, small_config):
    rapidiff("fit", small_config, "-o", "out.h5")
    table = tmp_path / "eta.csv"
    table.write_text("".join(table.read_text().splitlines(keepends=True)[:-1]))
    assert "eta.csv" in rapidiff("fit", small_config, "-o", "out.h5", "--resume", status=2).stderr


def test_resuming_with_other_instructions_is_warned_of(rapidiff, tmp_path, small_config):
    rapidiff("fit", small_config, "-o", "out.h5")
    if root_attribute(tmp_path / "out.h5", "simd") == "portable":
        pytest.skip("this processor has one instruction set")
    result = rapidiff("fit", small_config, "-o", "out.h5", "--resume", env={"RAPIDIFF_SIMD": "portable"})
    assert "this run uses portable" in result.stderr


def test_converge_studies_the_best_fit_of_an_archive(rapidiff, tmp_path, small_config):
    rapidiff("fit", small_config, "-o", "fit.h5")
    rapidiff("converge", "fit.h5", "-o", "study.h5")
    rapidiff("converge", "study.h5", "-o", "again.h5")
    assert differences(tmp_path / "study.h5", tmp_path / "again.h5") == []
    with h5py.File(tmp_path / "fit.h5") as fit, h5py.File(tmp_path / "study.h5") as study:
        solved = fit["collisions/PbPb/species/pion/gg/coefficients"][:]
        studied = study[f"collisions/PbPb/convergence/pion/gg/M{solved.size - 1}/coefficients"][:]
        assert studied == pytest.approx(solved, abs=1e-9)


def test_an_archive_redoes_its_own_run(rapidiff, tmp_path, small_config):
    rapidiff("fit", small_config, "-o", "out.h5", "--set", "fit.seed=5")
    for name in ("small.yaml", "eta.csv", "pT.csv"):
        (tmp_path / name).unlink()
    rapidiff("fit", "out.h5", "-o", "again.h5", ranks=2)
    assert differences(tmp_path / "out.h5", tmp_path / "again.h5") == []
