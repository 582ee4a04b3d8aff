"""Another name for rapidiff.plot, with all its modules."""

from rapidiff import plot

__path__ = plot.__path__
