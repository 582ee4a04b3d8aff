"""A start that meets a chi-squared that is not finite. Here it overflows, where N is above about 1e154."""

import h5py
import numpy as np


def fit(config, lowest_N):
    return ("fit", config, "-o", "out.h5", "--set", "fit.starts=40",
            "--set", f"collisions.PbPb.parameters.N={{min: {lowest_N}, max: {lowest_N * 1e5}}}")


def test_failed_starts_are_recorded_and_the_rest_go_on(rapidiff, tmp_path, small_config):
    result = rapidiff(*fit(small_config, 3e151))
    with h5py.File(tmp_path / "out.h5") as archive:
        starts = archive["collisions/PbPb/starts"]
        failed = starts["status"][:] == 2
        assert 0 < failed.sum() < 40
        assert np.array_equal(failed, ~np.isfinite(starts["chi2"][:]))
        assert archive["collisions/PbPb/minima/count"][:].sum() <= 40 - failed.sum()
    assert f"{failed.sum()} of 40 starts failed" in result.stderr


def test_a_fit_whose_starts_all_fail_is_an_error(rapidiff, tmp_path, small_config):
    assert "all 40 starts failed" in rapidiff(*fit(small_config, 1e200), status=1).stderr
    assert not (tmp_path / "out.h5").exists()
