import pytest

import rapidiff
from jobs import small
from support import Rapidiff


def pytest_configure(config):
    """A test that cares for a warning catches it."""
    config.addinivalue_line("filterwarnings", "ignore::rapidiff.RapidiffWarning")


@pytest.fixture
def program(tmp_path, monkeypatch):
    """Call it with the program's arguments. Both it and the test run in tmp_path."""
    monkeypatch.chdir(tmp_path)
    return Rapidiff(tmp_path)


@pytest.fixture(scope="session")
def job():
    return rapidiff.Job(small())


@pytest.fixture(scope="session")
def fit(job):
    return job.fit()
