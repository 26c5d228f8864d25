"""Windows along the sequences (Equations 11 and 12)."""

import numpy as np

from ..core.compiled import kernel, over_chunks
from ..core.dna import END, Array
from .windows import Windows


def spatial_windows(windows: Windows, lengths: Array) -> Array:
    """The weights of the spatial windows of each length (rows).

    A spatial window starts at each position. It must lie wholly inside one sequence, and its mean
    Gini impurity must pass the filter as its first position's must.
    """
    index, ranks = windows.index, windows.index.ranks
    squares = along_text(windows.squares, windows)
    squares[index.text == END] = 0
    weights = np.zeros((len(lengths), len(ranks)), dtype=np.float32)

    def weigh(start: int, stop: int) -> None:
        for length, out in zip(lengths.tolist(), weights, strict=True):
            _weights(squares[start : stop + length - 1], length, windows.limit, out[start:stop])

    over_chunks(weigh, len(ranks), index.threads)
    return weights


def along_text(values: Array, windows: Windows) -> Array:
    """Its window's value at each position of the text, or 0 where no suffix is indexed."""
    ranks = windows.index.ranks
    along = np.empty(len(ranks), dtype=np.float32)

    def part(start: int, stop: int) -> None:
        _look_up(
            ranks[start:stop],
            windows.half_window,
            values,
            along[start:stop],
        )

    over_chunks(part, len(ranks), windows.index.threads)
    return along


def spatial_means(along: Array, length: int, threads: int) -> Array:
    """The mean of each run of `length` values."""
    means = np.empty(len(along) - length + 1, dtype=np.float32)
    over_chunks(
        lambda start, stop: _means(along[start:], length, means[start:stop]), len(means), threads
    )
    return means


@kernel
def _look_up(ranks: Array, half_window: int, values: Array, out: Array) -> None:
    for at in range(len(ranks)):
        window = min(max(ranks[at] - half_window, 0), len(values) - 1)
        out[at] = values[np.uint64(window)] * np.float32(ranks[at] >= 0)


@kernel
def _weights(squares: Array, length: int, limit: float, out: Array) -> None:
    """A Σc² of zero marks a position that no window may hold."""
    total = barred = 0
    for at in range(min(length - 1, len(squares))):
        total += int(squares[at])
        barred += squares[at] == 0
    most, weight = int(min(limit * length, 2.0**62)), np.float32(1 / length)
    for first in range(len(squares) - length + 1):
        entering, leaving = squares[np.uint64(first + length - 1)], squares[first]
        total += int(entering)
        barred += entering == 0
        out[first] = weight * np.float32((barred == 0) & (total <= most) & (leaving <= limit))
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
