"""Runs the program as a user does, and reads what it leaves."""

import csv
import gzip
import os
import shutil
import subprocess
from pathlib import Path

import h5py
import numpy as np

ROOT = Path(__file__).resolve().parents[2]
CONFIGS = ROOT / "configs"
SAMPLE_JOB = Path(__file__).with_name("format_1") / "job.yaml"
PROGRAM = Path(os.environ.get("RAPIDIFF", ROOT / "build" / "rapidiff")).resolve()

MPI_ENVIRONMENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    # All ranks are on this machine, and looking for a network takes most of MPI's start-up.
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    # mpirun otherwise waits a second before each signal with which it ends a failed job.
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
}

SMALL_CONFIG = """\
model: {species: [{name: pion, mass: 0.1396, fraction: 1}]}
solver: {method: polynomial, M: 16}
collisions:
  - name: PbPb
    sqrt_s: 2760
    A: 208
    parameters:
      N: {min: 10000, max: 30000}
      D_dt: {min: 0.05, max: 5}
      T_hat: {min: 0.2, max: 1}
      b: 9
      cd: 0.3
    data:
      - {name: pT, file: pT.csv, observable: d2N/deta/dpT, eta: [-0.8, 0.8], pT: [0, 2]}
      - {name: eta, file: eta.csv, observable: dN/deta, eta: [0, 6]}
fit: {starts: 7, seed: 1}
converge: {M: [6, 10, 16]}
"""


class Rapidiff:
    """The program, in a folder of its own. `ranks` puts it under mpirun; `threads=None` lets it choose."""

    def __init__(self, folder):
        self.folder = Path(folder)

    def start(self, *arguments, ranks=None, threads=1, env=None, wrapper=(), **options):
        environment = {**os.environ, **MPI_ENVIRONMENT, "OMP_NUM_THREADS": str(threads), **(env or {})}
        if threads is None:
            del environment["OMP_NUM_THREADS"]
        launcher = ["mpirun", "-n", ranks] if ranks else []
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        words = [str(word) for word in (*launcher, *wrapper, PROGRAM, *arguments)]
        return subprocess.Popen(words, cwd=self.folder, env=environment, stdin=subprocess.DEVNULL, text=True,
                                **options)

    def __call__(self, *arguments, status=0, **options):
        """Runs to the end, checks the exit status, and returns an object with `stdout` and `stderr`."""
        return finish(self.start(*arguments, **options), status)


def finish(process, status=0):
    try:
        stdout, stderr = process.communicate(timeout=600)
    finally:
        process.kill()
    assert status is None or process.returncode == status, f"exit status {process.returncode}\n{stderr}"
    return subprocess.CompletedProcess(process.args, process.returncode, stdout, stderr)


def sets(*overrides):
    return [word for each in overrides for word in ("--set", each)]


def vary(*axes):
    return [word for axis in axes for word in ("--vary", axis)]


def write_small_config(folder):
    """A quick fit of one collision, "PbPb": small.yaml, with its data in pT.csv and eta.csv."""
    for name in ("pT", "eta"):
        shutil.copy(CONFIGS / "data" / f"alice_2760_{name}.csv", folder / f"{name}.csv")
    (folder / "small.yaml").write_text(SMALL_CONFIG)
    return folder / "small.yaml"


def csv_rows(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def truncate(path):
    os.truncate(path, path.stat().st_size - 5000)


def _bits(value):
    array = np.asarray(value)
    return array.shape, array.tolist() if array.dtype.kind in "OU" else array.tobytes()


def _attribute_bits(item, key):
    """The links of dimension scales are compared by the paths that they lead to."""
    value = item.attrs[key]
    if key == "DIMENSION_LIST":
        return [[item.file[link].name for link in links] for links in value]
    if key == "REFERENCE_LIST":
        return [(item.file[link].name, dimension) for link, dimension in value]
    return _bits(value)


def contents(path):
    """The bits of every dataset and attribute that must not depend on how a run was made."""
    found = {}

    def visit(name, item):
        if name.split("/")[0] != "timings":
            found[name] = _bits(item[()]) if isinstance(item, h5py.Dataset) else None
            found.update({f"{name}@{key}": _attribute_bits(item, key) for key in item.attrs})

    with h5py.File(path) as archive:
        archive.visititems(visit)
    return found


def differences(first, second):
    """The names of the items in which two archives differ."""
    one, other = contents(first), contents(second)
    return sorted(name for name in one.keys() | other.keys() if one.get(name, 0) != other.get(name, 0))


def root_attribute(path, name):
    with h5py.File(path) as archive:
        return archive.attrs[name]


def unpack_sample(version, path):
    """Writes the archive of SAMPLE_JOB that is kept for a format version."""
    packed = Path(__file__).with_name(f"format_{version}") / "archive.h5.gz"
    path.write_bytes(gzip.decompress(packed.read_bytes()))
