"""One binary on older processors, which QEMU emulates."""

import os
import platform
import shutil
from pathlib import Path

import h5py
import pytest

from support import differences, root_attribute

pytestmark = pytest.mark.skipif(platform.machine() != "x86_64" or not shutil.which("qemu-x86_64"),
                                reason="needs x86-64 and qemu-user")
# conda's compiler links start-up code that demands x86-64-v2.
OLDEST = "Nehalem" if "CONDA_PREFIX" in os.environ else "qemu64"


@pytest.mark.parametrize("processor, level", [(OLDEST, "portable"), ("Haswell", "avx2")])
def test_the_switch_gives_the_bits_of_an_older_node(rapidiff, tmp_path, small_config, processor, level):
    if level == "avx2" and "avx2" not in Path("/proc/cpuinfo").read_text():
        pytest.skip("this processor lacks AVX2")
    solve = ("solve", small_config)
    rapidiff(*solve, "-o", "old.h5", wrapper=("qemu-x86_64", "-cpu", processor), env={"RAPIDIFF_SIMD": ""})
    rapidiff(*solve, "-o", "switched.h5", env={"RAPIDIFF_SIMD": level})
    rapidiff(*solve, "-o", "best.h5")
    assert root_attribute(tmp_path / "old.h5", "simd") == level
    assert differences(tmp_path / "old.h5", tmp_path / "switched.h5") == []
    model = "collisions/PbPb/data/eta/model"
    with h5py.File(tmp_path / "old.h5") as old, h5py.File(tmp_path / "best.h5") as best:
        assert old[model][:] == pytest.approx(best[model][:], rel=1e-11)
