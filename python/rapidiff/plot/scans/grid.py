"""The keys of a scan, and their values at its points."""

from collections.abc import Iterable

import numpy as np

from ..archive import Array, Node


def _short(key: str, keys: list[str]) -> str:
    """Its shortest end that no other key has. A bare `pT` or `fit` would not say of which data set."""
    steps = key.split(".")
    for depth in range(2 if "data" in steps[:-1] else 1, len(steps)):
        if not any(other != key and other.split(".")[-depth:] == steps[-depth:] for other in keys):
            return ".".join(steps[-depth:])
    return key


def _rounded(texts: Array, numbers: Array) -> dict[str, str]:
    """A range gives values such as 0.144444444444444. These get as few digits as tell them apart."""
    values = dict(zip(texts, numbers))
    for digits in range(4, 16):
        short = {text: f"{x:.{digits}g}" if np.isfinite(x) else text for text, x in values.items()}
        if len(set(short.values())) == len(short):
            return {text: min(text, own, key=len) for text, own in short.items()}
    return {text: text for text in values}


class Grid:
    def __init__(self, archive: Node) -> None:
        self.group = archive["scan"]
        self.keys: list[str] = self.group["points"].attribute("names")
        self.short = {key: _short(key, self.keys) for key in self.keys}
        texts = np.array(self.group["points"].data, dtype=object).reshape(-1, len(self.keys))
        self.size = len(texts)
        # By key, with an entry for each point.
        self.texts = dict(zip(self.keys, texts.T))
        self.numbers = dict(zip(self.keys, self.group.array("coordinates").reshape(texts.shape).T))
        self.rounded = {key: _rounded(self.texts[key], self.numbers[key]) for key in self.keys}
        self.convergence = self.group.find("convergence")
        self.M_key = self.convergence.attribute("key") if self.convergence else ""

    def describe(self, point: int, keys: Iterable[str]) -> str:
        return ", ".join(f"{self.short[key]} = {self.rounded[key][self.texts[key][point]]}" for key in keys)

    def describe_converged(self, index: int) -> str:
        """By the other keys, which it shares with the points that refer to it."""
        points = np.flatnonzero(self.group.array("convergence/reference") == index)[:1]
        others = [key for key in self.keys if key != self.M_key]
        return ", ".join(filter(None, ["converged", *(self.describe(point, others) for point in points)]))

    def describe_group(self, group: str) -> str:
        """Of /scan/<n> or /scan/converged/<k>."""
        index = int(group.rpartition("/")[2])
        return self.describe_converged(index) if "converged" in group else self.describe(index, self.keys)
