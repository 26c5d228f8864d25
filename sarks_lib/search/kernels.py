"""Sums over the rows of a table, with one permutation in each lane.

Sums are of whole numbers, so they are exact in any order. Over the suffix array the rows are
sequences (Equation 6), and along the sequences they are smoothed scores (Equation 11).
"""

import numpy as np

from ..core.compiled import kernel
from ..core.dna import Array
from ..core.lanes import (
    LANES,
    aligned_table,
    load,
    maximum,
    minimum,
    prefetch,
    splat,
    store,
    to_float,
    widen,
)

AHEAD = 32
"""A row is brought into the cache so many rows before it is read."""


def no_extremes() -> Array:
    """The highest and the lowest value of each lane, before any window is seen."""
    return np.repeat(np.array([[-np.inf], [np.inf]], dtype=np.float32), LANES, axis=1)


def combine(parts: list[Array]) -> Array:
    """Join the extremes of several chunks."""
    stacked = np.stack(parts)
    return np.stack([stacked[..., 0, :].max(axis=0), stacked[..., 1, :].min(axis=0)], axis=-2)


def window_sums(table: Array, rows: Array, width: int, stride: int, count: int) -> Array:
    """The sums of `table[rows[j * stride :][:width]]`, for so many windows j."""
    sums = aligned_table(count, np.float32)
    _slide(table, rows, width, stride, sums)
    return sums


@kernel
def _slide(table: Array, rows: Array, width: int, stride: int, out: Array) -> None:
    total = widen(load(table, 0)) - widen(load(table, 0))
    for at in range(width):
        total = total + widen(load(table, rows[np.uint64(at)]))
    for window in range(len(out)):
        for at in range(max(window - 1, 0) * stride, window * stride):
            entering = widen(load(table, rows[np.uint64(at + width)]))
            total = total + (entering - widen(load(table, rows[np.uint64(at)])))
        store(out, window, to_float(total))


@kernel
def spatial_extremes(
    table: Array, rows: Array, lengths: Array, accepted: Array, start: int, stop: int,
    totals: Array, extremes: Array,
) -> None:  # fmt: skip
    """Widen each length's `extremes` by the accepted sums of `table[rows[j:][:length]]`.

    `totals` is room for running totals, which may wrap around. The bounds that serve the suffix
    array rule out few windows as short as these, and took three times as long.
    """
    longest, last = lengths[-1], len(rows) - 1
    step = len(totals) - longest
    for first in range(start, stop, step):
        total = widen(load(table, 0)) - widen(load(table, 0))
        for at in range(len(totals)):
            store(totals, at, total)
            prefetch(table, rows[np.uint64(min(first + at + AHEAD, last))])
            total = total + widen(load(table, rows[np.uint64(min(first + at, last))]))
        for number in range(len(lengths)):
            length, passing, out = lengths[number], accepted[number], extremes[number]
            high, low = load(out, 0), load(out, 1)
            for at in range(min(step, stop - first)):
                if passing[np.uint64(first + at)]:
                    value = to_float(load(totals, at + length) - load(totals, at))
                    high, low = maximum(high, value), minimum(low, value)
            store(out, 0, high)
            store(out, 1, low)


@kernel
def segment_extremes(
    table: Array, rows: Array, bounds: Array, weights: Array, extremes: Array
) -> None:
    """Widen `extremes` to take in the accepted windows `rows[bounds[j] : bounds[j + 1]]`."""
    high, low = load(extremes, 0), load(extremes, 1)
    for window in range(len(weights)):
        if weights[window] > 0:
            total = widen(load(table, rows[bounds[window]]))
            for at in range(bounds[window] + 1, bounds[window + 1]):
                total = total + widen(load(table, rows[np.uint64(at)]))
            value = to_float(total) * splat(weights[window])
            high, low = maximum(high, value), minimum(low, value)
    store(extremes, 0, high)
    store(extremes, 1, low)
