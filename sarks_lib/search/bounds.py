"""The extreme windows of several widths, in one pass over the suffix array.

A window's sum is the difference of two running totals. One pass notes, for each block of 32
suffixes, the total at its start and how far it rises and falls within. That bounds all windows
that start in a block, for any width. Few blocks could beat the extremes so far, and only those are
summed one window at a time. The result is exactly that of trying every window.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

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
from .kernels import AHEAD, combine, no_extremes

BLOCK = 32
STRETCH = 4096
"""Blocks that are outlined at a time, so that their outline stays in the cache."""


@dataclass(frozen=True, eq=False)
class Weighted:
    """Windows of one width, which start at a stride that is a power of two."""

    width: int
    stride: int
    weights: Array
    """What each window's sum is multiplied by, or 0 if it is rejected."""

    @cached_property
    def largest(self) -> Array:
        """The largest weight in each block in which windows start."""
        starts = np.arange(0, len(self.weights), max(BLOCK // self.stride, 1))
        return np.asarray(np.maximum.reduceat(self.weights, starts))


def extremes(table: Array, rows: Array, kinds: Sequence[Weighted], threads: int) -> Array:
    """For each kind of window over `table[rows]`, the highest and the lowest value in each lane."""
    blocks, reach = -(-len(rows) // BLOCK), max(kind.width for kind in kinds) // BLOCK + 2
    step = min(max(STRETCH, 8 * reach), blocks)

    def part(number: int) -> Array:
        found = np.stack([no_extremes()] * len(kinds))
        outline = aligned_table(3 * (step + reach), np.int32 if table.itemsize == 2 else np.int64)
        last = (number + 1) * blocks // threads
        for first in range(number * blocks // threads, last, step):
            stop = min(first + step, last)
            _outline(table, rows[first * BLOCK :], stop - first + reach, outline)
            for kind, out in zip(kinds, found, strict=True):
                windows = kind.width, kind.stride, kind.weights, kind.largest
                _search(table, rows, *windows, first, stop, outline, out)
        return found

    return combine(thread_map(part, range(threads), threads))


@kernel
def _outline(table: Array, rows: Array, blocks: int, out: Array) -> None:
    """Three rows a block: its starting total, which may wrap around, and its rise and its fall."""
    zero = widen(load(table, 0)) - widen(load(table, 0))
    base, last = zero, len(rows) - 1
    for block in range(blocks):
        total = rise = fall = zero
        for at in range(block * BLOCK, min((block + 1) * BLOCK, len(rows))):
            prefetch(table, rows[np.uint64(min(at + AHEAD, last))])
            total = total + widen(load(table, rows[np.uint64(at)]))
            rise, fall = maximum(rise, total), minimum(fall, total)
        store(out, 3 * block, base)
        store(out, 3 * block + 1, rise)
        store(out, 3 * block + 2, fall)
        base = base + total


@kernel
def _search(
    table: Array, rows: Array, width: int, stride: int, weights: Array, largest: Array,
    start: int, stop: int, outline: Array, extremes: Array,
) -> None:  # fmt: skip
    """Widen `extremes` by the windows in the blocks from `start`, where `outline` begins."""
    zero, apart = load(outline, 0) - load(outline, 0), max(stride // BLOCK, 1)
    for number in range(-(-start // apart), min(-(-stop // apart), len(largest))):
        if largest[number] <= 0:
            continue
        block = number * apart
        here, there = 3 * (block - start), 3 * (block - start + width // BLOCK)
        total = load(outline, there) - load(outline, here)
        further = load(outline, there + 3) - load(outline, here)
        top = maximum(total + load(outline, there + 1), further + load(outline, there + 4))
        bottom = minimum(total + load(outline, there + 2), further + load(outline, there + 5))
        weight = splat(largest[number])
        high, low = load(extremes, 0), load(extremes, 1)
        if not (
            exceeds(to_float(maximum(top - load(outline, here + 2), zero)) * weight, high)
            or exceeds(low, to_float(minimum(bottom - load(outline, here + 1), zero)) * weight)
        ):
            continue
        first = block * BLOCK
        for at in range(first + width - width % BLOCK, first + width):
            total = total + widen(load(table, rows[np.uint64(at)]))
        window = first // stride
        for at in range(first, first + max(BLOCK - stride, 0) + 1):
            if at == window * stride:
                if weights[np.uint64(window)] > 0:
                    value = to_float(total) * splat(weights[np.uint64(window)])
                    high, low = maximum(high, value), minimum(low, value)
                window += 1
            if at + width >= len(rows):
                break
            entering = widen(load(table, rows[np.uint64(at + width)]))
            total = total + (entering - widen(load(table, rows[np.uint64(at)])))
        store(extremes, 0, high)
        store(extremes, 1, low)
