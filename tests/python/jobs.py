"""Configs as dicts, and a Python process of its own for what might crash or hang."""

import os
import subprocess
import sys
import textwrap
from pathlib import Path

import yaml

from support import CONFIGS, MPI_ENVIRONMENT, finish

ETA = {"name": "eta", "file": str(CONFIGS / "data" / "alice_2760_eta.csv"), "observable": "dN/deta",
       "eta": [0, 6]}
PT = {"name": "pT", "file": str(CONFIGS / "data" / "alice_2760_pT.csv"), "observable": "d2N/deta/dpT",
      "eta": [-0.8, 0.8], "pT": [0, 2]}


def free(low, high, **more):
    return {"min": low, "max": high, **more}


def collision(name="Pb", data=(ETA, PT), **parameters):
    rules = {"N": free(10000, 30000), "D_dt": free(0.05, 5), "T_hat": free(0.2, 1), "b": 9, "cd": 0.3,
             **parameters}
    return {"name": name, "sqrt_s": 2760, "A": 208, "data": [dict(each) for each in data],
            "parameters": {key: rule for key, rule in rules.items() if rule is not None}}


def small(*collisions, **sections):
    """A quick fit with one minimum."""
    return {"model": {"species": [{"name": "pion", "mass": 0.1396}]},
            "solver": {"method": "polynomial", "M": 16}, "collisions": list(collisions) or [collision()],
            "fit": {"starts": 6}, "converge": {"M": [6, 10]}, **sections}


def write(config, name="job.yaml"):
    Path(name).write_text(yaml.safe_dump(config, sort_keys=False))
    return name


def start_python(folder, code, launcher=(), options=(), **environment):
    """The code has numpy, rapidiff and this module at hand."""
    script = folder / "script.py"
    script.write_text("import numpy as np\nimport rapidiff\nfrom jobs import *\n" + textwrap.dedent(code))
    path = os.pathsep.join([str(Path(__file__).parent), os.environ.get("PYTHONPATH", "")])
    return subprocess.Popen([*launcher, sys.executable, "-B", *options, script], cwd=folder, text=True,
                            env={**os.environ, **MPI_ENVIRONMENT, "PYTHONPATH": path, **environment},
                            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE)


def run_python(folder, code, **more):
    return finish(start_python(folder, code, **more))
