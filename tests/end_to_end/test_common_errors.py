"""Classes with a common error, from the config to the figures."""

import h5py
import pytest

from support import CONFIGS, differences, root_attribute

CONFIG = f"""
solver: {{method: polynomial, M: 15}}
model: {{species: [{{name: pion, mass: 0.1396, fraction: 1}}]}}
fit: {{starts: 4}}
collisions:
  - name: PbPb
    sqrt_s: 5020
    A: 208
    classes: [0-5, 5-10, 10-20]
    parameters: {{N: {{min: 5000, max: 40000, each: true}}, D_dt: {{min: 0.05, max: 5}},
                 T_hat: 0.5, b: 9.4, cd: 0.3}}
    data:
      - {{name: eta, file: {CONFIGS}/data/alice_5020_eta_classes.csv, observable: dN/deta,
         correlated: {{sys: 0.8}}, normalisation: 0.02, common: true}}
"""
FIT = ("fit", "classes.yaml", "--set", "uncertainty={profile: [D_dt], bootstrap: 8, mcmc: 100}")


@pytest.fixture(autouse=True)
def config(tmp_path):
    (tmp_path / "classes.yaml").write_text(CONFIG)


def test_a_fit_resumed_on_several_ranks_has_the_same_bits(rapidiff, tmp_path):
    rapidiff(*FIT, "-o", "serial.h5")
    rapidiff(*FIT, "--set", "fit.starts=2", "-o", "out.h5", threads=2)
    rapidiff(*FIT, "-o", "out.h5", "--resume", ranks=3)
    assert root_attribute(tmp_path / "out.h5", "reused_tasks") >= 2
    assert differences(tmp_path / "serial.h5", tmp_path / "out.h5") == []


def test_solve_gives_the_chi2_and_pulls_of_the_fit(rapidiff, tmp_path):
    rapidiff("fit", "classes.yaml", "-o", "fit.h5")
    assert "Joint fit" in rapidiff("solve", "fit.h5", "-o", "solved.h5").stdout
    with h5py.File(tmp_path / "fit.h5") as fit, h5py.File(tmp_path / "solved.h5") as solved:
        assert fit["joint/pulls"].shape == (2,)
        assert fit["joint"].attrs["chi2"] == pytest.approx(fit["joint/minima/chi2"][0], abs=0.01)
        assert solved["joint"].attrs["chi2"] == fit["joint"].attrs["chi2"]
        assert list(solved["joint/pulls"]) == list(fit["joint/pulls"])
    rapidiff("export", "solved.h5", "tables")
