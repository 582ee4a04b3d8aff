"""Prints where this Python looks for packages within the given install prefix."""

import site
import sys


def site_packages(prefix: str) -> str:
    """Only the end of the prefix counts, since a Debian package is staged in a folder of its own."""
    for folder in site.getsitepackages():
        root, separator, rest = folder.rpartition("/lib/")
        if separator and root and prefix.rstrip("/").endswith(root):
            return f"lib/{rest}"
    return f"lib/python{sys.version_info.major}.{sys.version_info.minor}/site-packages"


if __name__ == "__main__":
    print(site_packages(sys.argv[1]))
