"""Sliding sums over the rows of a table, with one permutation in each lane.

Window `j` adds up `table[rows[j : j + width]]` and multiplies by its weight. A weight that
is not positive marks a window that the filters reject. Sums are of whole numbers, so they
are exact in any order. Over the suffix array the rows are sequences (Equation 6), and along
the sequences they are smoothed scores (Equation 11).
"""

import numpy as np

from ..core.compiled import kernel
from ..core.dna import Array
from ..core.lanes import LANES, load, maximum, minimum, splat, store, stream, to_float, widen

_HELD = 256


def no_extremes() -> Array:
    """The highest and the lowest value of each lane, before any window is seen."""
    return np.repeat(np.array([[-np.inf], [np.inf]], dtype=np.float32), LANES, axis=1)


def combine(parts: list[Array]) -> Array:
    """Join the extremes of several chunks."""
    stacked = np.stack(parts)
    return np.stack([stacked[..., 0, :].max(axis=0), stacked[..., 1, :].min(axis=0)], axis=-2)


@kernel
def scatter_windows(
    table: Array, rows: Array, places: Array, width: int, weights: Array, scale: Array,
    first: int, out: Array, start: int, stop: int,
) -> None:  # fmt: skip
    """Write each suffix's smoothed value, times each lane's scale, to the row of its place.

    `out` begins at the place `first`, and suffixes that lie outside it are passed over. That is
    unpredictable, so rows are gathered without a branch, and written `_HELD` at a time.
    """
    factor, half, last = load(scale, 0), width // 2, len(weights) - 1
    held, targets = np.empty((_HELD, LANES), out.dtype), np.empty(_HELD, np.uint64)
    window = min(max(start - half, 0), last)
    total = widen(load(table, 0)) - widen(load(table, 0))
    for at in range(window, window + width):
        total = total + widen(load(table, rows[np.uint64(at)]))
    for block in range(start, stop, _HELD):
        count = 0
        for rank in range(block, min(block + _HELD, stop)):
            place = np.uint64(places[np.uint64(rank)] - first)
            store(held, count, to_float(total) * splat(abs(weights[np.uint64(window)])) * factor)
            targets[np.uint64(count)] = place
            count += int(place < np.uint64(len(out)))
            # The first and the last window serve the suffixes beyond them too.
            if rank >= half and window < last:
                total = total + (
                    widen(load(table, rows[np.uint64(window + width)]))
                    - widen(load(table, rows[np.uint64(window)]))
                )
                window += 1
        for row in range(count):
            stream(out, targets[row], load(held, row))


@kernel
def spatial_extremes(
    table: Array, width: int, weights: Array, start: int, stop: int, extremes: Array
) -> None:
    """Widen `extremes` to take in the accepted windows of successive rows."""
    high, low = load(extremes, 0), load(extremes, 1)
    total = widen(load(table, 0)) - widen(load(table, 0))
    for at in range(start, min(start + width - 1, len(table))):
        total = total + widen(load(table, at))
    for at in range(start, min(stop, len(table) - width + 1)):
        total = total + widen(load(table, at + width - 1))
        if weights[np.uint64(at)] > 0:
            value = to_float(total) * splat(weights[np.uint64(at)])
            high, low = maximum(high, value), minimum(low, value)
        total = total - widen(load(table, at))
    store(extremes, 0, high)
    store(extremes, 1, low)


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
