"""The builds with MPICH and with Open MPI under every launcher. tools/test-platforms.sh runs this."""

import os
import subprocess

import h5py
import pytest

from support import CONFIGS, MPI_ENVIRONMENT, PROGRAM, ROOT, differences, root_attribute

PROGRAMS = {"Open MPI": ROOT / "build" / "rapidiff", "MPICH": PROGRAM}
SRUN = "srun --partition=test --kill-on-bad-exit --mpi="


def fit(folder, library, launcher, archive):
    launch = [*launcher.split(), "-n", "2"] if launcher else []
    environment = {**os.environ, **MPI_ENVIRONMENT, "OMP_NUM_THREADS": "1"}
    words = [*launch, PROGRAMS[library], "fit", CONFIGS / "paper.yaml", "-o", archive]
    return subprocess.run(words, cwd=folder, env=environment, stdin=subprocess.DEVNULL, capture_output=True,
                          text=True, timeout=300)


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    folder = tmp_path_factory.mktemp("alone")
    for library in PROGRAMS:
        fit(folder, library, "", f"{library}.h5").check_returncode()
    return folder


def test_both_toolchains_find_the_same_minimum(alone):
    with h5py.File(alone / "MPICH.h5") as one, h5py.File(alone / "Open MPI.h5") as other:
        best = [archive["collisions/PbPb2760/starts/chi2"][:].min() for archive in (one, other)]
    assert best[0] == pytest.approx(best[1], rel=1e-8)


@pytest.mark.parametrize("library, launcher", [
    ("MPICH", "mpiexec.hydra"), ("MPICH", SRUN + "pmi2"),
    ("Open MPI", "mpirun.openmpi"), ("Open MPI", SRUN + "pmix"),
])
def test_two_ranks_give_the_bits_of_one(tmp_path, alone, library, launcher):
    result = fit(tmp_path, library, launcher, "out.h5")
    assert result.returncode == 0, result.stderr
    assert root_attribute(tmp_path / "out.h5", "ranks") == 2
    assert differences(alone / f"{library}.h5", tmp_path / "out.h5") == []


@pytest.mark.parametrize("library, launcher, remedy", [
    ("MPICH", "mpirun.openmpi", "pmi2"), ("MPICH", SRUN + "pmix", "pmi2"), ("MPICH", SRUN + "none", "pmi2"),
    ("Open MPI", "mpiexec.hydra", "pmix"), ("Open MPI", SRUN + "pmi2", "pmix"),
    ("Open MPI", SRUN + "none", "pmix"),
])
def test_a_launcher_that_does_not_fit_is_refused_with_the_remedy(tmp_path, library, launcher, remedy):
    result = fit(tmp_path, library, launcher, "out.h5")
    assert result.returncode != 0 and result.stdout == "" and list(tmp_path.iterdir()) == []
    assert result.stderr.count(f"this rapidiff uses '{library}") == 1, result.stderr
    assert f"'srun --mpi={remedy}'" in result.stderr
