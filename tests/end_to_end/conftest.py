import shutil

import pytest

from support import CONFIGS, Rapidiff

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


@pytest.fixture
def rapidiff(tmp_path):
    """Call it with the program's arguments; it runs in tmp_path."""
    return Rapidiff(tmp_path)


@pytest.fixture
def small_config(tmp_path):
    """A quick fit of one collision, "PbPb", with its data in tmp_path."""
    shutil.copy(CONFIGS / "data" / "alice_2760_pT.csv", tmp_path / "pT.csv")
    shutil.copy(CONFIGS / "data" / "alice_2760_eta.csv", tmp_path / "eta.csv")
    (tmp_path / "small.yaml").write_text(SMALL_CONFIG)
    return tmp_path / "small.yaml"
