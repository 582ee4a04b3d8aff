"""What the job scripts ask of a mocked SLURM and MPI. tests/slurm has them on a real SLURM."""

import os
import subprocess

import pytest

from support import ROOT

LOG_CALL = 'echo "${0##*/} $*" >> calls'
MOCKS = {
    "scontrol": f'[ "$1" = show ] && eval "$ON_SHOW" && echo "MpiDefault   = $SITE_DEFAULT" || {LOG_CALL}',
    "srun": f'[ "$1" = --mpi=list ] && echo "$PLUGINS" >&2 || {LOG_CALL}',
    "mpiexec": f'[ "$1" = --version ] && echo "$MPI_VERSION" || {LOG_CALL}',
    "mpirun": LOG_CALL,
    "ldd": 'echo "$LIBRARY"',
    "rapidiff": "",
}
SITE = {"SLURM_JOB_ID": "7", "SITE_DEFAULT": "none", "PLUGINS": "none pmi2 pmix", "LIBRARY": "libmpi.so.40",
        "MPI_VERSION": "mpiexec (OpenRTE) 4.1.4"}


def run_script(folder, *words, status=0, **variables):
    """The calls that fit.sbatch makes."""
    for name, body in MOCKS.items():
        (folder / name).write_text(f"#!/bin/sh\n{body}\n")
        (folder / name).chmod(0o755)
    (folder / "jobs").symlink_to(ROOT / "jobs")
    result = subprocess.run(["bash", "jobs/fit.sbatch", *words], cwd=folder, capture_output=True, text=True,
                            env={"PATH": f"{folder}:{os.environ['PATH']}", **SITE, **variables})
    assert result.returncode == status, result.stderr
    return (folder / "calls").read_text()


@pytest.mark.parametrize("variables, launcher", [
    ({}, "srun --mpi=pmix "),
    ({"SITE_DEFAULT": "(null)"}, "srun --mpi=pmix "),
    ({"LIBRARY": "libmpi.so.12"}, "srun --mpi=pmi2 "),
    ({"LIBRARY": "libmpich.so.12"}, "srun --mpi=pmi2 "),
    ({"SITE_DEFAULT": "cray_shasta"}, "srun --mpi=cray_shasta "),
    ({"SITE_DEFAULT": "pmix", "SLURM_MPI_TYPE": "pmi2"}, "srun --mpi=pmi2 "),
    ({"PLUGINS": "none pmi2"}, "mpiexec --bind-to none "),
    ({"PLUGINS": "none pmi2", "RAPIDIFF_LAUNCHER": "srun"}, "srun --mpi=pmix "),
    ({"RAPIDIFF_LAUNCHER": "mpirun", "MPI_VERSION": "mpiexec (Open MPI) 5.0.11"}, "mpiexec --bind-to none "),
    ({"RAPIDIFF_LAUNCHER": "mpirun", "MPI_VERSION": "Intel(R) MPI Library"}, "mpiexec /"),
])
def test_the_launcher_follows_the_user_then_the_site_then_the_library(tmp_path, variables, launcher):
    assert run_script(tmp_path, **variables).startswith(launcher)


@pytest.mark.parametrize("words, expected", [
    ((), "fit configs/paper.yaml -o paper-3.h5 --resume"),
    (("scan/%a.yaml",), "fit scan/3.yaml -o 3.h5 --resume"),
    (("a.yaml", "%a/b.h5", "--set", "fit.seed=%a"), "fit a.yaml -o 3/b.h5 --resume --set fit.seed=3"),
])
def test_the_archive_of_an_array_element_has_its_index(tmp_path, words, expected):
    assert run_script(tmp_path, *words, SLURM_ARRAY_TASK_ID="3").endswith(expected + "\n")


def test_a_warning_before_the_launch_requeues_the_job(tmp_path):
    (tmp_path / "note_pid").write_text("echo $$ > script")
    calls = run_script(tmp_path, status=75, BASH_ENV="note_pid", ON_SHOW="kill -USR1 $(cat script)")
    assert calls == "scontrol requeue 7\n"
