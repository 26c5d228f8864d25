"""The extreme windows of several widths, in one pass over the suffix array.

A window's sum is the difference of two running totals. One pass notes, for each block of 32
suffixes, the total at its start and how far it rises and falls within. That bounds all windows
that start in a block, for any width. Few blocks could beat the extremes so far, and only those are
summed one window at a time. The result is exactly that of trying every window.
"""

import numpy as np

from ..core.compiled import kernel, thread_map
from ..core.dna import Array
from ..core.lanes import (
    aligned_table,
    exceeds,
    load,
    maximum,
    minimum,
    prefetch,
    splat,
    store,
    to_float,
    widen,
)
from .kernels import combine, no_extremes

BLOCK = 32
STRETCH = 4096
"""Blocks that are outlined at a time, so that their outline stays in the cache."""

_AHEAD = 32


class WeightStack:
    """The weights of several kinds of window, and the largest in each block."""

    def __init__(self, owners: Array, count: int) -> None:
        self.owners = owners
        self.widths: list[int] = []
        blocks = -(-len(owners) // BLOCK)
        self.weights = np.zeros((count, blocks * BLOCK), dtype=np.float32)
        self.largest = np.zeros((count, blocks), dtype=np.float32)

    @property
    def room(self) -> Array:
        """Where the next weights go. Those that are made there need no memory of their own."""
        return self.weights[len(self.widths)]

    def add(self, width: int, weights: Array, *, filtered: bool = True, threads: int = 1) -> None:
        """Take in one kind of window. Unless `filtered`, rejected windows count too."""
        out, largest = self.room, self.largest[len(self.widths)]
        self.widths.append(width)

        def part(number: int) -> None:
            first, last = (k * len(largest) // threads for k in (number, number + 1))
            span = slice(first * BLOCK, last * BLOCK)
            _copy_weights(weights[span], filtered, out[span], largest[first:last])

        thread_map(part, range(threads), threads)

    def extremes(self, table: Array, threads: int) -> Array:
        """For each kind of window, the highest and the lowest accepted value in each lane."""
        widths, blocks = np.array(self.widths), self.largest.shape[1]
        reach = widths.max() // BLOCK + 2

        def part(number: int) -> Array:
            found = np.stack([no_extremes()] * len(widths))
            step = min(max(STRETCH, 8 * reach), blocks)
            outline = aligned_table(
                3 * (step + reach), np.int32 if table.dtype == np.int16 else np.int64
            )
            last = (number + 1) * blocks // threads
            for first in range(number * blocks // threads, last, step):
                count = min(step, last - first)
                rows = self.owners[first * BLOCK :]
                _outline(table, rows, count + reach, outline)
                for k, width in enumerate(self.widths):
                    weights, largest = (
                        self.weights[k, first * BLOCK :],
                        self.largest[k, first : first + count],
                    )
                    _search(table, rows, width, weights, largest, outline, found[k])
            return found

        return combine(thread_map(part, range(threads), threads))


@kernel
def _copy_weights(weights: Array, filtered: bool, out: Array, largest: Array) -> None:
    for block in range(len(largest)):
        top = np.float32(0)
        for at in range(block * BLOCK, min((block + 1) * BLOCK, len(weights))):
            weight = weights[np.uint64(at)] if filtered else abs(weights[np.uint64(at)])
            out[np.uint64(at)], top = weight, max(top, weight)
        largest[block] = top


@kernel
def _outline(table: Array, rows: Array, blocks: int, out: Array) -> None:
    """Three rows a block: its starting total, which may wrap around, and its rise and its fall."""
    zero = widen(load(table, 0)) - widen(load(table, 0))
    base, last = zero, len(rows) - 1
    for block in range(blocks):
        total = rise = fall = zero
        for at in range(block * BLOCK, min((block + 1) * BLOCK, len(rows))):
            prefetch(table, rows[np.uint64(min(at + _AHEAD, last))])
            total = total + widen(load(table, rows[np.uint64(at)]))
            rise, fall = maximum(rise, total), minimum(fall, total)
        store(out, 3 * block, base)
        store(out, 3 * block + 1, rise)
        store(out, 3 * block + 2, fall)
        base = base + total


@kernel
def _search(
    table: Array,
    rows: Array,
    width: int,
    weights: Array,
    largest: Array,
    outline: Array,
    extremes: Array,
) -> None:
    zero = load(outline, 0) - load(outline, 0)
    for block in range(len(largest)):
        if largest[block] <= 0:
            continue
        here, there = 3 * block, 3 * (block + width // BLOCK)
        total = load(outline, there) - load(outline, here)
        further = load(outline, there + 3) - load(outline, here)
        top = maximum(total + load(outline, there + 1), further + load(outline, there + 4))
        bottom = minimum(total + load(outline, there + 2), further + load(outline, there + 5))
        weight = splat(largest[block])
        high, low = load(extremes, 0), load(extremes, 1)
        if not (
            exceeds(to_float(maximum(top - load(outline, here + 2), zero)) * weight, high)
            or exceeds(low, to_float(minimum(bottom - load(outline, here + 1), zero)) * weight)
        ):
            continue
        first = block * BLOCK
        for at in range(first + width - width % BLOCK, first + width):
            total = total + widen(load(table, rows[np.uint64(at)]))
        for window in range(first, first + BLOCK):
            if weights[np.uint64(window)] > 0:
                value = to_float(total) * splat(weights[np.uint64(window)])
                high, low = maximum(high, value), minimum(low, value)
            if window + width >= len(rows):
                break
            total = total + widen(load(table, rows[np.uint64(window + width)]))
            total = total - widen(load(table, rows[np.uint64(window)]))
        store(extremes, 0, high)
        store(extremes, 1, low)
