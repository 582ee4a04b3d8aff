"""fit, solve, converge and scan: their archives, and how they live beside the interpreter."""

import pickle
import signal
import subprocess
import threading
import warnings
from pathlib import Path

import pytest

import rapidiff
from jobs import collision, run_python, small, start_python, write
from support import CONFIGS, differences, finish, root_attribute, unpack_sample

LONG = 'small(fit={"starts": 1000000})'


def assert_same_archive(program, result, *arguments):
    printed = program(*arguments, "-o", "program.h5", "--force")
    result.save("python.h5", force=True)
    assert differences("python.h5", "program.h5") == []
    assert result.attributes().keys() == rapidiff.load("program.h5").attributes().keys()
    assert root_attribute("python.h5", "mode") == arguments[0]
    assert f"{result}\n" == printed.stdout
    program("verify", "python.h5")


@pytest.mark.parametrize("command", ["fit", "solve", "converge", "scan"])
def test_a_saved_result_is_the_programs_archive(program, command):
    config = small(uncertainty={"profile": ["N"], "bootstrap": 5}, scan={"solver.M": list(range(6, 17))})
    result = getattr(rapidiff.Job(write(config), set={"fit.seed": 3}), command)(threads=3)
    for each in (result, pickle.loads(pickle.dumps(result))):
        assert_same_archive(program, each, command, "job.yaml", "--set", "fit.seed=3")
    assert root_attribute("python.h5", "threads") == 3


def test_earlier_fits_serve_as_in_the_program(program, job, fit):
    fit.save("fit.h5")
    write(small())
    assert_same_archive(program, job.solve(fit), "solve", "job.yaml", "--from", "fit.h5")
    assert_same_archive(program, job.converge("fit.h5"), "converge", "job.yaml", "--from", "fit.h5")
    assert_same_archive(program, rapidiff.Job("fit.h5").solve(), "solve", "fit.h5")
    assert_same_archive(program, rapidiff.Job(fit, {"fit.starts": 2}).fit(), "fit", "fit.h5", "--set",
                        "fit.starts=2")
    bare = write({"collisions": [collision()]}, "bare.yaml")
    assert_same_archive(program, rapidiff.Job(bare, from_fit=fit).solve(), "solve", bare, "--from", "fit.h5")


def test_the_program_resumes_what_python_saved(program, fit):
    fit.save("fit.h5")
    program("fit", write(small(fit={"starts": 9})), "-o", "fit.h5", "--resume")
    assert root_attribute("fit.h5", "reused_tasks") >= 6


def test_a_scan_may_give_keys_that_its_config_lacks(program):
    job = rapidiff.Job(write(small(collision(b=None), scan={"parameters.b": [8, 9]})))
    scan = job.scan({"solver.M": range(10, 12)})
    assert_same_archive(program, scan, "scan", "job.yaml", "--vary", "solver.M=[10, 11]")
    with pytest.raises(rapidiff.InputError, match="needs the parameter .b."):
        job.fit()


@pytest.mark.parametrize("version", [1, 2])
def test_an_archive_of_each_format_loads_and_is_saved_whole(program, version):
    unpack_sample(version, Path("old.h5"))
    old = rapidiff.load("old.h5")
    assert f"{old}\n" == program("show", "old.h5").stdout
    assert "<table" in old._repr_html_() and old.figure(next(iter(old.figures))).axes
    old.save("again.h5")
    again = rapidiff.load("again.h5")
    assert again.paths == old.paths and str(again) == str(old)
    assert rapidiff.Job(old).fit().chi2 == pytest.approx(old.chi2, rel=1e-6)


def test_saving_replaces_nothing_unasked_and_loading_checks(program, fit):
    Path("fit.h5").write_text("mine")
    with pytest.raises(rapidiff.InputError, match="fit.h5: the file exists; give force=True"):
        fit.save("fit.h5")
    assert Path("fit.h5").read_text() == "mine"
    for path in (".", "no/such/folder.h5", "a\0b"):
        with pytest.raises(rapidiff.InputError):
            fit.save(path)
    fit.save(Path("fit.h5"), force=True)
    assert [path.name for path in Path().iterdir()] == ["fit.h5"]
    Path("cut.h5").write_bytes(Path("fit.h5").read_bytes()[:50000])
    with pytest.raises(rapidiff.InputError) as error:
        rapidiff.load("cut.h5")
    assert f"{error.value}\n" == program("show", "cut.h5", status=2).stderr


def test_warnings_are_the_programs_and_can_be_made_errors(program):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        job = rapidiff.Job(CONFIGS / "paper.yaml")
        job.fit()
    printed = program("fit", CONFIGS / "paper.yaml", "-o", "fit.h5").stderr.splitlines()[:-1]
    assert printed and [f"warning: {each.message}" for each in caught] == printed
    assert {(each.category, each.filename) for each in caught} == {(rapidiff.RapidiffWarning, __file__)}
    with warnings.catch_warnings(), pytest.raises(rapidiff.RapidiffWarning):
        warnings.simplefilter("error")
        job.fit()


@pytest.mark.parametrize("threads", [0, -1, 1.5, "2", True, 10**6])
def test_a_bad_number_of_threads_is_refused(job, threads):
    with pytest.raises(rapidiff.InputError, match="threads"):
        job.fit(threads=threads)


def test_commands_in_several_threads_at_once(job, fit):
    found = []
    threads = [threading.Thread(target=lambda: found.append(str(job.fit()))) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert found == [str(fit)] * 4


@pytest.mark.parametrize("call", [
    f"rapidiff.Job({LONG}).fit()", 'rapidiff.Job(small(uncertainty={"mcmc": 10000000})).fit()',
    'rapidiff.Job(small(fit={"starts": 100000})).scan({"fit.seed": range(50)})',
    'rapidiff.Job(small(solver={})).chi2(np.linspace(*job.bounds.T, 3000000))'])
def test_ctrl_c_stops_the_work_while_other_threads_run(tmp_path, call):
    """The signal is sent only once a second Python thread has got a turn during the call."""
    process = start_python(tmp_path, f"""
        import os, signal, threading, time

        signal.signal(signal.SIGINT, signal.default_int_handler)
        job = rapidiff.Job(small())
        before = job.fit().chi2
        threading.Timer(1.5, print, ["running"], {{"flush": True}}).start()
        try:
            {call}
        except KeyboardInterrupt:
            time.sleep(0.5)
            used = time.process_time()
            time.sleep(0.5)
            print("idle" if time.process_time() - used < 0.1 else "busy", job.fit().chi2 == before)
        """)
    assert process.stdout.readline() == "running\n"
    process.send_signal(signal.SIGINT)
    assert finish(process).stdout == "idle True\n"


def test_progress_is_drawn_on_pythons_own_stream(tmp_path):
    run_python(tmp_path, f"""
        import io, sys

        class Terminal(io.StringIO):
            def isatty(self):
                return True

            def flush(self):
                raise KeyboardInterrupt

        sys.stderr = terminal = Terminal()
        try:
            rapidiff.Job({LONG}).fit()
        except KeyboardInterrupt:
            sys.stderr = sys.__stderr__
        assert "/1000000" in terminal.getvalue() and "start Pb" in terminal.getvalue()
        sys.stderr = terminal = Terminal()
        rapidiff.Job(small(fit={{"starts": 5000}})).fit(progress=False)
        sys.stderr = sys.__stderr__
        assert "/5000" not in terminal.getvalue()
        """)


def test_the_interpreter_ends_while_daemon_threads_compute(tmp_path):
    done = run_python(tmp_path, f"""
        import threading, time

        def repeat(work):
            while True:
                work()

        job = rapidiff.Job({LONG})
        for work in (job.fit, lambda: job.chi2(job.start), lambda: rapidiff.evolve(np.cosh, 0, 1, 0, 1, 1)):
            threading.Thread(target=repeat, args=[work], daemon=True).start()
        time.sleep(1)
        """, options=["-W", "ignore"])
    assert done.stderr == ""


def test_the_module_needs_no_mpi_and_leaves_the_process_as_it_was(tmp_path):
    from rapidiff import _core
    libraries = subprocess.check_output(["ldd", _core.__file__], text=True)
    assert "libhdf5" in libraries and "libmpi" not in libraries
    run_python(tmp_path, """
        import subprocess, sys

        before = subprocess.check_output("env")
        rapidiff.Job(small()).fit().save("fit.h5")
        rapidiff.load("fit.h5").parameters
        assert subprocess.check_output("env") == before and "matplotlib" not in sys.modules
        """)
