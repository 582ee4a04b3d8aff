"""When MPI starts, and what happens if it cannot. Variables and a mute server mock the launchers."""

import os
import pty
import select
import signal
import socket
import subprocess

import pytest

from support import MPI_ENVIRONMENT, PROGRAM, finish, root_attribute

STOP_SIGNALS = [signal.SIGINT, signal.SIGTERM, signal.SIGUSR1]
SRUN = "SLURM_STEP_NUM_TASKS=2 SLURM_PROCID={0}"
LAUNCHERS = {
    "open_mpi": "OMPI_COMM_WORLD_SIZE=2 OMPI_COMM_WORLD_RANK={0}",
    "hydra": "PMI_SIZE=2 PMI_RANK={0} MPI_LOCALNRANKS=2",
    "hydra_in_a_job": "PMI_SIZE=2 PMI_RANK={0} MPI_LOCALNRANKS=2 SLURM_STEP_NUM_TASKS=2 SLURM_PROCID=0",
    "srun_none": SRUN,
    "srun_pmi2": SRUN + " PMI_SIZE=2 PMI_RANK={0}",
    "srun_pmix": SRUN + " PMIX_RANK={0}",
    "srun_within_srun": SRUN + " PMIX_RANK={0} PMI_SIZE=1 PMI_RANK=0",
    "pmix_alone": "PMIX_RANK={0}",
}


def variables(launcher, rank):
    return dict(word.split("=") for word in LAUNCHERS[launcher].format(rank).split())


class MuteServer:
    """Takes the call of a PMI client (MPICH) or a PMIx client (Open MPI), and never answers."""

    def __init__(self):
        self.pmi, self.client = socket.socketpair()
        self.pmix = socket.create_server(("127.0.0.1", 0))
        address = f"mock.0;tcp4://127.0.0.1:{self.pmix.getsockname()[1]}"
        self.options = {"pass_fds": [self.client.fileno()], "env": {
            **variables("srun_pmi2", 0), "PMI_FD": str(self.client.fileno()),
            "SLURM_JOBID": "1", "SLURM_STEP_ID": "0", "SLURM_NODELIST": "localhost", "PMIX_NAMESPACE": "mock",
            "PMIX_ID": "mock.0", "PMIX_RANK": "0", "MPIR_CVAR_PMI_VERSION": "1",
            **{f"PMIX_SERVER_URI{version}": address for version in (2, 21, 3, 4, 41)}}}

    def is_called_within(self, seconds):
        return bool(select.select([self.pmi, self.pmix], [], [], seconds)[0])


@pytest.fixture
def server():
    mock = MuteServer()
    with mock.pmi, mock.client, mock.pmix:
        yield mock


def test_commands_that_compute_nothing_never_start_mpi(rapidiff, small_config, server):
    rapidiff("solve", small_config, "-o", "out.h5")
    for words, status in [("--version", 0), ("--help", 0), ("fit --help", 0), ("fit small.yaml", 2),
                          ("check small.yaml", 0), ("check absent.yaml", 2), ("data eta.csv", 0),
                          ("show out.h5", 0), ("export out.h5 tables", 0), ("plot absent.h5 figures", 2),
                          ("verify out.h5", 0), ("init work", 0)]:
        run = rapidiff.start(*words.split(), **server.options)
        while run.poll() is None and not server.is_called_within(0.01):
            pass
        run.kill()
        assert not server.is_called_within(0), words
        finish(run, status)


@pytest.mark.parametrize("launcher", LAUNCHERS)
def test_only_the_first_rank_prints_and_writes(rapidiff, tmp_path, launcher):
    for words in [("--version",), ("fit", "--help"), ("init", "work")]:
        second = rapidiff(*words, env=variables(launcher, 1))
        assert second.stdout == "" and not (tmp_path / "work").exists()
        assert "RAPIDIFF_MPI=0" in second.stderr if "init" in words else second.stderr == ""
        first = rapidiff(*words, env=variables(launcher, 0))
        assert first.stdout + first.stderr != ""
    assert (tmp_path / "work").exists()


def test_bad_input_fails_on_the_other_ranks_too(rapidiff, tmp_path, small_config):
    rapidiff("solve", small_config, "-o", "out.h5")
    assert "RAPIDIFF_MPI=0" in rapidiff("export", "out.h5", "tables", env=variables("srun_none", 1)).stderr
    assert not (tmp_path / "tables").exists()
    os.truncate(tmp_path / "out.h5", 5000)
    runs = [rapidiff.start(*words.split(), env=variables("srun_none", 1))
            for words in ("verify out.h5", "export out.h5 tables", "check absent.yaml")]
    assert [finish(run, status=2).stdout for run in runs] == [""] * 3


def test_each_task_may_be_a_run_of_its_own(rapidiff, small_config):
    own = {**variables("srun_pmix", 1), "RAPIDIFF_MPI": "0"}
    assert "wrote out.h5" in rapidiff("solve", small_config, "-o", "out.h5", env=own).stderr


@pytest.mark.parametrize("words, cause", [(("fit", "x"), "--output"), (("check", "x"), "cannot open")])
def test_bad_input_fails_under_mpirun_with_one_message(rapidiff, words, cause):
    late_first_rank = ("sh", "-c", '[ ${OMPI_COMM_WORLD_RANK:-$PMI_RANK} = 0 ] && sleep 0.5; exec "$@"', "sh")
    assert rapidiff(*words, ranks=3, wrapper=late_first_rank, status=2).stderr.count(cause) == 1


# No library finds a server here. Open MPI then runs alone, and MPICH does so or gives up.
@pytest.mark.parametrize("launcher", [name for name in LAUNCHERS if name != "pmix_alone"])
def test_ranks_that_mpi_does_not_connect_are_refused_once(rapidiff, tmp_path, small_config, launcher):
    runs = [rapidiff.start("solve", small_config, "-o", "out.h5", env=variables(launcher, rank))
            for rank in (0, 1)]
    first, second = (finish(run, status=None) for run in runs)
    assert first.returncode > 0 and second.returncode > 0
    assert first.stderr.count("srun --mpi=pmi") == 1 and "rapidiff" not in second.stderr
    assert list(tmp_path.glob("out.h5*")) == []


def test_a_library_that_gives_up_is_followed_by_the_remedy(rapidiff, small_config):
    broken = {"RAPIDIFF_MPI": "1", "OMPI_MCA_pml": "none_such", "MPIR_CVAR_PMI_VERSION": "none_such"}
    result = rapidiff("solve", small_config, "-o", "out.h5", env=broken, status=None)
    assert result.returncode != 0 and result.stderr.count("MPI did not start") == 1


@pytest.mark.parametrize("stop", STOP_SIGNALS)
def test_a_signal_ends_a_start_of_mpi_that_hangs(rapidiff, small_config, server, stop):
    run = rapidiff.start("fit", small_config, "-o", "out.h5", **server.options)
    assert server.is_called_within(60)
    run.send_signal(stop)
    assert f"stopped by {stop.name} while starting" in finish(run, status=75).stderr


def test_a_signal_ends_a_wait_for_the_config(rapidiff, tmp_path):
    os.mkfifo(tmp_path / "stalled.yaml")
    run = rapidiff.start("fit", "stalled.yaml", "-o", "out.h5")
    with open(tmp_path / "stalled.yaml", "w"):
        run.terminate()
        assert "while starting" in finish(run, status=75).stderr


def test_a_signal_early_in_a_healthy_start_stops_all_ranks_together(rapidiff, small_config):
    # Rank 0 waits for rank 1 in the start of MPI, and gets the signal just before that one comes.
    script = """
        if [ ${OMPI_COMM_WORLD_RANK:-$PMI_RANK} = 0 ]; then echo $$ > first; exec "$@"; fi
        until [ -s first ] && [ $(ls /proc/$(cat first)/task | wc -l) -gt 1 ]; do sleep 0.01; done
        kill -USR1 $(cat first); exec "$@" """
    result = rapidiff("fit", small_config, "-o", "out.h5", ranks=2, wrapper=("sh", "-c", script, "sh"),
                      status=75)
    assert result.stderr.count("stopped by SIGUSR1") == 1


@pytest.mark.parametrize("launcher", ["srun_none", "srun_pmi2", "srun_pmix"])
def test_a_command_typed_in_the_shell_of_srun_pty_runs_alone(tmp_path, small_config, launcher):
    screen, terminal = pty.openpty()
    environment = {**os.environ, **MPI_ENVIRONMENT, **variables(launcher, 0), "SLURM_PTY_PORT": "1"}
    shell = ("setsid", "--ctty", "--wait", "bash", "--norc", "-i", "-c", '"$@"; exit $?', "bash")
    subprocess.run([*shell, PROGRAM, "solve", small_config, "-o", "out.h5"], cwd=tmp_path, env=environment,
                   stdin=terminal, stdout=subprocess.DEVNULL, stderr=terminal, timeout=60, check=True)
    os.close(terminal)
    os.close(screen)
    assert root_attribute(tmp_path / "out.h5", "ranks") == 1
