"""Watches a run that writes out.h5, so that a test can stop it midway and judge how it resumed."""

import re
import resource
import time

from support import differences, root_attribute


def wait_until(condition, run):
    deadline = time.monotonic() + 120
    while not condition():
        assert run.poll() is None, "the run ended too soon: " + run.stderr.read()
        assert time.monotonic() < deadline
        time.sleep(0.005)


def size(path):
    return path.stat().st_size if path.exists() else 0


def wait_for_checkpoint(folder, run):
    """Until the run has taken the lock and begun its checkpoint."""
    before = size(folder / "out.h5.checkpoint")
    wait_until(lambda: size(folder / "out.h5.checkpoint") > before, run)


def wait_for_saved_tasks(folder, run):
    """The config and data take less than 20 kB of a checkpoint, and a second of tasks takes more."""
    before = size(folder / "out.h5.checkpoint")
    wait_until(lambda: size(folder / "out.h5.checkpoint") > before + 20000, run)


def saved_count(result):
    return int(re.search(r"(\d+) finished tasks are saved", result.stderr)[1])


def starts_that_take(seconds, rapidiff, config):
    """By processor time, which the load of the machine does not stretch."""
    def cost(starts):
        before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
        rapidiff("fit", config, "-o", "trial.h5", "--force", "--set", f"fit.starts={starts}")
        return resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before

    return int(4000 * seconds / (cost(4001) - cost(1)))


def assert_resumed_to_the_unbroken_archive(folder):
    assert differences(folder / "unbroken.h5", folder / "out.h5") == []
    assert root_attribute(folder / "out.h5", "reused_tasks") > 0
    assert [path.name for path in folder.glob("out.h5*")] == ["out.h5"]
