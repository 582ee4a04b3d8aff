"""The check values in the C++ tests are those that tools/reference/ gives.

A C++ test marks a number, or a list in braces, with `/* reference: NAME */` just before it.
"""

import re
import subprocess
import sys
from decimal import Decimal

import pytest

from support import ROOT

MARK = re.compile(r"/\* reference: (\w+) \*/\s*(\{[^}]*\}|[^,;)]*)")
CITED = [pytest.param(name, literal, id=f"{path.stem}-{name}")
         for path in sorted((ROOT / "tests").rglob("*.[ch]pp"))
         for name, literal in MARK.findall(path.read_text(encoding="utf-8"))]


@pytest.fixture(scope="module")
def computed():
    printed = subprocess.check_output([sys.executable, "-B", "-m", "tools.reference"], cwd=ROOT, text=True)
    lines = (line.split(":") for line in printed.splitlines())
    return {name: [float(number) for number in numbers.split(",")] for name, numbers in lines}


def test_every_value_is_cited(computed):
    assert computed and set(computed) == {each.values[0] for each in CITED}


@pytest.mark.parametrize("name, literal", CITED)
def test_a_cited_value_is_right_to_its_last_digit(computed, name, literal):
    numbers = [Decimal(word) for word in literal.strip("{}").split(",")]
    # A little over half a unit, since a value on the edge may round either way on another machine.
    assert computed[name] == [pytest.approx(float(number), abs=0.6 * 10.0 ** number.as_tuple().exponent)
                              for number in numbers]
