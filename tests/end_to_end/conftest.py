import pytest

from support import Rapidiff, write_small_config


@pytest.fixture
def rapidiff(tmp_path):
    """Call it with the program's arguments; it runs in tmp_path."""
    return Rapidiff(tmp_path)


@pytest.fixture
def small_config(tmp_path):
    return write_small_config(tmp_path)
