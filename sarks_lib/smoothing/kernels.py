"""Sliding sums over the rows of a table, with one permutation in each lane.

Window `j` adds up `table[rows[j : j + width]]` and multiplies by its weight. A weight that
is not positive marks a window that the filters reject. Sums are of whole numbers, so they
are exact in any order. Over the suffix array the rows are sequences (Equation 6), and along
the sequences they are smoothed scores (Equation 11).
"""

import numpy as np

from ..core.compiled import kernel
from ..core.dna import Array
from .lanes import LANES, load, maximum, minimum, prefetch, splat, store, stream, to_float, widen

_AHEAD = 32


def no_extremes() -> Array:
    """The highest and the lowest value of each lane, before any window is seen."""
    return np.repeat(np.array([[-np.inf], [np.inf]], dtype=np.float32), LANES, axis=1)


def combine(parts: list[Array]) -> Array:
    """Join the extremes of several chunks."""
    stacked = np.stack(parts)
    return np.stack([stacked[..., 0, :].max(axis=0), stacked[..., 1, :].min(axis=0)], axis=-2)


def aligned_table(rows: int, dtype: type) -> Array:
    """A table of zeros whose rows start on cache lines."""
    size = rows * LANES * np.dtype(dtype).itemsize
    raw = np.zeros(size + 64, dtype=np.uint8)
    skip = -raw.ctypes.data % 64
    return raw[skip : skip + size].view(dtype).reshape(rows, LANES)


@kernel
def store_windows(
    table: Array, rows: Array, width: int, weights: Array, scale: Array, out: Array,
    start: int, stop: int,
) -> None:  # fmt: skip
    """Write every window's value, times each lane's scale, to its row of `out`."""
    factor = load(scale, 0)
    total = widen(load(table, 0)) - widen(load(table, 0))
    for at in range(start, start + width - 1):
        total = total + widen(load(table, rows[np.uint64(at)]))
    for window in range(start, stop):
        prefetch(table, rows[np.uint64(min(window + width + _AHEAD, len(rows) - 1))])
        total = total + widen(load(table, rows[np.uint64(window + width - 1)]))
        stream(out, window, to_float(total) * splat(abs(weights[np.uint64(window)])) * factor)
        total = total - widen(load(table, rows[np.uint64(window)]))


@kernel
def spatial_extremes(
    table: Array, rows: Array, widths: Array, weights: Array, start: int, stop: int,
    totals: Array, extremes: Array,
) -> None:  # fmt: skip
    """Widen each width's `extremes` to take in its accepted windows from `start` to `stop`.

    The rows are scattered over memory, so each stretch of them is gathered once, into the running
    totals that all widths share. The totals may wrap around; their differences do not.
    """
    step, last = len(totals) - widths.max() - 1, len(rows) - 1
    for first in range(start, stop, step):
        count = min(len(totals) - 1, len(rows) - first)
        total = load(totals, 0)
        for at in range(count):
            prefetch(table, rows[np.uint64(min(first + at + _AHEAD, last))])
            total = total + widen(load(table, rows[np.uint64(first + at)]))
            store(totals, at + 1, total)
        for k in range(len(widths)):
            width, accepted = widths[k], weights[k, first:]
            high, low = load(extremes[k], 0), load(extremes[k], 1)
            for at in range(min(step, stop - first, count - width + 1)):
                if accepted[at] > 0:
                    value = to_float(load(totals, at + width) - load(totals, at)) * splat(
                        accepted[at]
                    )
                    high, low = maximum(high, value), minimum(low, value)
            store(extremes[k], 0, high)
            store(extremes[k], 1, low)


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
