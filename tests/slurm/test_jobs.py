"""The job scripts on a real SLURM, which tools/test-slurm.sh starts."""

import copy
import os
import pty
import re
import signal
import subprocess
import time

import pytest

from support import MPI_ENVIRONMENT, PROGRAM, ROOT, Rapidiff, differences, root_attribute

LAUNCHERS = ["srun", "mpirun"]
TWO_CORES = ("--ntasks=2", "--cpus-per-task=1")


def slurm(*words, **options):
    return subprocess.run(words, check=True, text=True, stdout=subprocess.PIPE, **options).stdout


class Job:
    def __init__(self, folder, *words, **variables):
        environment = {**os.environ, **MPI_ENVIRONMENT, "RAPIDIFF": str(PROGRAM), **variables}
        self.folder = folder
        self.id = slurm("sbatch", "--parsable", "--account=physics", "--partition=test", *words, cwd=folder,
                        env=environment).strip()

    def __getitem__(self, field):
        return re.search(rf"\b{field}=(\S+)", slurm("scontrol", "show", "job", self.id))[1]

    def element(self, index):
        element = copy.copy(self)
        element.id = f"{self.id}_{index}"
        return element

    def log(self):
        path = self.folder / f"slurm-{self.id}.out"
        return path.read_text() if path.exists() else ""

    def wait_until(self, condition):
        deadline = time.monotonic() + 300
        while not condition():
            assert time.monotonic() < deadline, self.log()
            time.sleep(0.05)

    def end(self):
        """Its last state, and the script's exit status."""
        self.wait_until(lambda: self["JobState"] in ("COMPLETED", "FAILED", "CANCELLED", "TIMEOUT"))
        return self["JobState"], int(self["ExitCode"].split(":")[0])

    def master_with_saved_tasks(self, archive):
        """The config and data take less than 50 kB of a checkpoint. The lock names rank 0."""
        checkpoint = self.folder / f"{archive}.checkpoint"
        self.wait_until(lambda: checkpoint.exists() and checkpoint.stat().st_size > 50_000)
        return int((self.folder / f"{archive}.lock").read_text().split()[1])

    def set_minutes(self, minutes):
        slurm("scontrol", "update", f"JobId={self.id}", f"TimeLimit={minutes}")


@pytest.fixture
def rapidiff(tmp_path):
    program = Rapidiff(tmp_path)
    program("init", ".")
    return program


@pytest.mark.parametrize("script", sorted(path.name for path in (ROOT / "jobs").glob("*.sbatch")))
def test_slurm_accepts_the_script(script):
    slurm("sbatch", "--test-only", "--account=physics", "--partition=test", ROOT / "jobs" / script)


@pytest.mark.parametrize("script, command, config, threads, launcher", [
    ("fit", "fit", "paper", 4, "srun"),
    ("fit", "fit", "paper", 4, "mpirun"),
    ("convergence", "converge", "convergence", 2, ""),
    ("scan", "scan", "scan-M", 4, ""),
])
def test_a_script_needs_only_an_account_and_a_partition(rapidiff, tmp_path, script, command, config, threads,
                                                        launcher):
    job = Job(tmp_path, f"jobs/{script}.sbatch", RAPIDIFF_LAUNCHER=launcher)
    summary = rapidiff(command, f"configs/{config}.yaml", "-o", "alone.h5").stdout
    assert job.end() == ("COMPLETED", 0), job.log()
    archive = tmp_path / f"{config}.h5"
    assert differences(tmp_path / "alone.h5", archive) == []
    assert (root_attribute(archive, "ranks"), root_attribute(archive, "threads")) == (4, threads)
    assert job.log().count(summary.splitlines()[0]) == summary.count(summary.splitlines()[0])


def test_at_the_time_limit_a_job_is_requeued_and_resumes(rapidiff, tmp_path):
    starts = ("--set", "fit.starts=8000")
    jobs = {}
    for name, variables in {"srun": {"RAPIDIFF_LAUNCHER": "srun"}, "mpirun": {"RAPIDIFF_LAUNCHER": "mpirun"},
                            "capped": {"RAPIDIFF_MAX_REQUEUES": "0"}}.items():
        job = Job(tmp_path, *TWO_CORES, "jobs/fit.sbatch", "configs/paper.yaml", f"{name}.h5", *starts,
                  **variables)
        # A frozen run is still unfinished when its time is up, however quick the machine.
        master = job.master_with_saved_tasks(f"{name}.h5")
        os.kill(master, signal.SIGSTOP)
        jobs[name] = job, master
    for job, _ in jobs.values():
        job.set_minutes(2)
    for job, master in jobs.values():
        job.wait_until(lambda: "the time limit is near" in job.log())
        job.set_minutes(30)
    time.sleep(1)  # for the launchers to pass the signal on
    for _, master in jobs.values():
        os.kill(master, signal.SIGCONT)
    rapidiff("fit", "configs/paper.yaml", "-o", "unbroken.h5", *starts, threads=2)

    for name in LAUNCHERS:
        job, _ = jobs[name]
        assert job.end() == ("COMPLETED", 0) and job["Restarts"] == "1", job.log()
        saved = int(re.search(r"stopped by SIGUSR1; (\d+) finished tasks are saved", job.log())[1])
        assert root_attribute(tmp_path / f"{name}.h5", "reused_tasks") == saved > 0
        assert differences(tmp_path / "unbroken.h5", tmp_path / f"{name}.h5") == []
    job, _ = jobs["capped"]
    assert job.end() == ("FAILED", 75) and "submit the job again" in job.log()


@pytest.mark.parametrize("launcher", LAUNCHERS)
def test_a_cancelled_job_stays_cancelled_and_keeps_its_tasks(rapidiff, tmp_path, launcher):
    endless = ("--set", "fit.starts=1000000")
    job = Job(tmp_path, *TWO_CORES, "jobs/fit.sbatch", "configs/paper.yaml", "out.h5", *endless,
              RAPIDIFF_LAUNCHER=launcher)
    job.master_with_saved_tasks("out.h5")
    slurm("scancel", job.id)
    assert job.end()[0] == "CANCELLED" and job["Restarts"] == "0"
    refusal = rapidiff("fit", "configs/paper.yaml", "-o", "out.h5", *endless, status=2)
    assert "an unfinished run left" in refusal.stderr


def test_a_killed_rank_ends_the_job(rapidiff, tmp_path):
    job = Job(tmp_path, *TWO_CORES, "jobs/fit.sbatch", "configs/paper.yaml", "out.h5", "--set",
              "fit.starts=1000000")
    os.kill(job.master_with_saved_tasks("out.h5"), signal.SIGKILL)
    assert job.end()[0] == "FAILED"


@pytest.mark.parametrize("launcher", LAUNCHERS)
def test_bad_input_fails_the_job_with_one_message_and_status_2(rapidiff, tmp_path, launcher):
    job = Job(tmp_path, *TWO_CORES, "jobs/fit.sbatch", "absent.yaml", RAPIDIFF_LAUNCHER=launcher)
    assert job.end() == ("FAILED", 2), job.log()
    assert job.log().count("absent.yaml: cannot open") == 1


def test_a_usage_error_fails_the_job_with_one_message_and_status_2(rapidiff, tmp_path):
    job = Job(tmp_path, *TWO_CORES, "jobs/fit.sbatch", "configs/paper.yaml", "out.h5", "--sett")
    assert job.end() == ("FAILED", 2), job.log()
    assert job.log().count("--sett") == 1


def test_srun_without_mpi_is_refused_unless_nothing_is_computed(rapidiff):
    srun = ("srun", "--partition=test", "--ntasks=2", "--mpi=none")
    refusal = rapidiff("fit", "configs/paper.yaml", "-o", "out.h5", status=2, wrapper=srun)
    assert refusal.stderr.count("--mpi=pmix") == 1
    assert rapidiff("--version", wrapper=srun).stdout == rapidiff("--version").stdout


@pytest.mark.parametrize("mpi", ["none", "pmi2", "pmix"])
def test_in_the_shell_of_srun_pty_a_command_runs_alone_and_a_launcher_works(rapidiff, tmp_path, mpi):
    solve = f"{PROGRAM} solve configs/paper.yaml -o"
    screen, terminal = pty.openpty()
    srun = ["srun", "--partition=test", "--ntasks=2", f"--mpi={mpi}", "--pty"]
    shell = subprocess.Popen([*srun, "bash", "--norc"], stdin=terminal, stdout=terminal, stderr=terminal,
                             cwd=tmp_path, env={**os.environ, **MPI_ENVIRONMENT})
    os.write(screen, f"({solve} 1.h5; srun --overlap --mpi=pmix {solve} 2.h5) &>log; exit\n".encode())
    assert shell.wait(timeout=120) == 0, (tmp_path / "log").read_text()
    assert [root_attribute(tmp_path / f"{ranks}.h5", "ranks") for ranks in (1, 2)] == [1, 2]


def test_an_element_of_an_array_requeues_only_itself(rapidiff, tmp_path):
    (tmp_path / "own.sbatch").write_text(
        "#!/bin/bash\nsource jobs/resumable.sh\n"
        "run_resumable fit configs/paper.yaml $SLURM_ARRAY_TASK_ID.h5 --set fit.starts=1000000\n")
    array = Job(tmp_path, *TWO_CORES, "--array=1-2", "--requeue", "own.sbatch")
    other, last = array.element(1), array.element(2)  # the last to start has the array's own number
    try:
        last.wait_until(lambda: len(list(tmp_path.glob("*.checkpoint"))) == 2)
        slurm("scancel", "--batch", "--signal=USR1", last.id)
        last.wait_until(lambda: last["Restarts"] == "1")
        assert (other["JobState"], other["Restarts"]) == ("RUNNING", "0")
    finally:
        slurm("scancel", array.id)


def test_each_element_of_an_array_has_its_own_archive(rapidiff, tmp_path):
    array = Job(tmp_path, *TWO_CORES, "--array=1-2", "jobs/fit.sbatch", "configs/paper.yaml", "out.h5",
                "--set", "fit.seed=%a")
    for index in (1, 2):
        assert array.element(index).end() == ("COMPLETED", 0)
        assert f"fit.seed={index}" in root_attribute(tmp_path / f"out-{index}.h5", "command")
