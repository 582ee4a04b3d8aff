"""Other programs find the axes of an archive's arrays."""

import h5py
import numpy as np
import pytest
import xarray

from plot_support import table
from support import Rapidiff

CONFIG = """\
model: {species: [{name: pion, mass: 0.1396, fraction: 1}]}
solver: {method: polynomial, M: 12}
parameters: {N: {min: 10000, max: 30000}, D_dt: 1, T_hat: 0.5, b: 9, cd: 0.3}
collisions:
  - name: PbPb
    sqrt_s: 2760
    A: 208
    data:
      - {name: eta, file: eta.csv, observable: dN/deta}
      - {name: both, file: both.csv, observable: d2N/deta/dpT}
fit: {starts: 2}
output: {times: [0.3, 0.6], temperatures: [0.2, 0.3], points: 11}
"""
AXES = {
    "spectra/dN_deta": ("eta",),
    "spectra/dN_dy_error": ("y",),
    "spectra/d2N_deta_dpT": ("pT",),
    "spectra/species/pion/dN_dy": ("y",),
    "spectra/sources/gg/d2N_deta_dpT": ("pT",),
    "data/eta/curve/model": ("rapidity",),
    "data/eta/curve/species/pion/model": ("rapidity",),
    "data/both/curves/model": ("pT_lo", "rapidity"),
    "data/both/map/model": ("pT", "rapidity"),
    "species/pion/gg/f_final": ("y",),
    "species/pion/gg/f_joint_final": ("h", "y"),
    "species/pion/gg/snapshots": ("times", "y"),
    "species/pion/gg/drift_by_alpha": ("alphas", "y"),
    "species/pion/gg/asymptotic/f_pT": ("T", "pT"),
}


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    folder = tmp_path_factory.mktemp("axes")
    (folder / "job.yaml").write_text(CONFIG)
    (folder / "eta.csv").write_text(table("eta,value,error", [(eta, 1600, 100) for eta in (0, 1, 2)]))
    (folder / "both.csv").write_text(table("eta_lo,eta_hi,pT_lo,pT_hi,value,error", [
        (eta, eta + 1, pT, pT + 0.5, 800, 400) for eta in (0, 1) for pT in (0.2, 0.7, 1.2)]))
    Rapidiff(folder)("fit", "job.yaml", "-o", "out.h5")
    return folder / "out.h5"


@pytest.mark.parametrize("options", [{"engine": "netcdf4"}, {"engine": "h5netcdf", "phony_dims": "access"}])
def test_xarray_finds_each_axis_with_its_points(archive, options):
    for path, axes in AXES.items():
        group, _, name = f"collisions/PbPb/{path}".rpartition("/")
        with xarray.open_dataset(archive, group=group, **options) as arrays:
            array = arrays[name].load()
        assert array.dims == axes, path
        with h5py.File(archive) as file:
            assert np.array_equal(array, file[group][name])
            assert all(np.array_equal(array.coords[axis], file[group][axis]) for axis in axes), path


def test_the_library_of_dimension_scales_finds_the_links_in_both_directions(archive):
    with h5py.File(archive) as file:
        for path, axes in AXES.items():
            array = file["collisions/PbPb"][path]
            for dimension, axis in enumerate(axes):
                assert array.dims[dimension].keys() == [axis]
                assert h5py.h5ds.is_attached(array.id, array.parent[axis].id, dimension)
