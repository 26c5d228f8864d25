"""Windows along the sequences (Equations 11 and 12)."""

from typing import NamedTuple

import numpy as np

from ..core.compiled import kernel, over_chunks
from ..core.dna import END, Array
from .windows import Windows


class Spatial(NamedTuple):
    """For each length (rows), in ascending order, which positions start an accepted window."""

    lengths: Array
    accepted: Array


def spatial_windows(windows: Windows, lengths: list[int]) -> Spatial:
    """The spatial windows of these lengths.

    Each must lie wholly inside one sequence, and its mean Gini impurity must pass the filter as its
    first position's must.
    """
    index, squares = windows.index, along_text(windows.squares, windows)
    squares[index.text == END] = 0
    accepted = np.zeros((len(lengths), len(squares)), dtype=bool)

    def judge(start: int, stop: int) -> None:
        for length, out in zip(lengths, accepted, strict=True):
            _accept(squares[start : stop + length - 1], length, windows.limit, out[start:stop])

    over_chunks(judge, len(squares), index.threads)
    return Spatial(np.array(lengths), accepted)


def along_text(values: Array, windows: Windows) -> Array:
    """Its window's value at each position of the text, or 0 where no suffix is indexed."""
    ranks = windows.index.ranks
    along = np.empty(len(ranks), dtype=values.dtype)

    def look_up(start: int, stop: int) -> None:
        own = ranks[start:stop]
        along[start:stop] = np.where(own < 0, 0, values.take(windows.around(own)))

    over_chunks(look_up, len(ranks), windows.index.threads)
    return along


def spatial_means(along: Array, length: int, threads: int) -> Array:
    """The mean of each run of `length` values."""
    means = np.empty(len(along) - length + 1, dtype=np.float32)
    over_chunks(
        lambda start, stop: _means(along[start:], length, means[start:stop]), len(means), threads
    )
    return means


@kernel
def _accept(squares: Array, length: int, limit: float, out: Array) -> None:
    """A Σc² of zero marks a position that no window may hold."""
    total = barred = 0
    for at in range(min(length - 1, len(squares))):
        total += int(squares[at])
        barred += squares[at] == 0
    most = int(min(limit * length, 2.0**62))
    for first in range(len(squares) - length + 1):
        entering, leaving = squares[np.uint64(first + length - 1)], squares[first]
        total += int(entering)
        barred += entering == 0
        out[first] = (barred == 0) & (total <= most) & (leaving <= limit)
        total -= int(leaving)
        barred -= leaving == 0


@kernel
def _means(values: Array, length: int, out: Array) -> None:
    total = 0.0
    for at in range(length):
        total += values[at]
    out[0] = total / length
    for at in range(1, len(out)):
        total += np.float64(values[np.uint64(at + length - 1)]) - values[np.uint64(at - 1)]
        out[at] = total / length
