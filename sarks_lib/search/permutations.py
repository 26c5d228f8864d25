"""The strongest window of each setting under permuted scores (Section S2.5)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..core.compiled import over_chunks, thread_map
from ..core.dna import Array
from ..core.lanes import LANES, aligned_table
from .bounds import BLOCK, WeightStack
from .index import SuffixIndex
from .kernels import combine, no_extremes, scatter_windows, spatial_extremes
from .spatial import spatial_windows
from .statistic import Statistic
from .windows import Windows

Draw = tuple[int, int, int]
"""What decides a permutation: the seed, the stream and the permutation's number."""

_KEPT_BYTES = 32 << 20
_NARROW_RANGE = 50
_PARTS, _CACHED_ROWS = 3, 1 << 14


@dataclass(frozen=True, eq=False)
class Batch:
    """Up to LANES permutations of the scores, as a table of whole numbers."""

    table: Array
    units: Array
    """What 1 stands for in each lane. It depends on no other lane."""


def rounded(values: Array, width: int, *, narrow: bool) -> Batch:
    """Round each row as finely as sums of `width` values allow, in 16 bits if `narrow`."""
    terms = width + 4 * BLOCK
    narrow = narrow and terms < 2**20
    largest = np.abs(values).max(axis=1)
    units = np.where(largest > 0, largest, 1) / (
        min(2**15, 2**31 // terms) - 2 if narrow else 2**62 // max(terms, 2**12)
    )
    table = aligned_table(values.shape[1], np.int16 if narrow else np.int64)
    scaled = values / units[:, None]
    # Rounding the running total keeps equal scores from all being rounded the same way.
    table[:] = (np.diff(np.rint(scaled.cumsum(axis=1)), prepend=0) if narrow else np.rint(scaled)).T
    return Batch(table, units)


class Permutations:
    """Permuted scores in batches. The first are kept, and the rest made again when needed."""

    def __init__(self, statistic: Statistic, draws: Sequence[Draw]) -> None:
        self.statistic = statistic
        self.draws = draws
        self.starts = range(0, len(draws), LANES)
        self._batches: dict[tuple[int, int], Batch] = {}
        self._kept: dict[int, Array] = {}
        size = np.abs(statistic.observed)
        self.narrow = not size.any() or size.max() < _NARROW_RANGE * np.median(size[size > 0])
        """Whether 16 bits resolve the scores. They do unless a few dwarf the rest."""

    def batch(self, start: int, width: int) -> Batch:
        """A batch, rounded for sums of `width` values."""
        if (start, width) in self._batches:
            return self._batches[start, width]
        batch = rounded(self._values(start), width, narrow=self.narrow)
        if (len(self._batches) + 1) * batch.table.nbytes <= _KEPT_BYTES:
            self._batches[start, width] = batch
        return batch

    def strongest(self, extremes: Array, batch: Batch) -> Array:
        """Each lane's greatest strength (rows), from the extremes of several settings (columns)."""
        return np.column_stack([self.statistic.strongest(each * batch.units) for each in extremes])

    def store(self, rows: int, longest: int) -> Array:
        """Room for the smoothed scores of a part of the text, to be summed over `longest` bases."""
        rows = -(-rows // _PARTS) + longest
        return aligned_table(rows, np.int16 if self.narrow and longest < 2**16 else np.float32)

    def _values(self, start: int) -> Array:
        if start in self._kept:
            return self._kept[start]
        response = self.statistic.response
        drawn = [response.permuted(*draw) for draw in self.draws[start : start + LANES]]
        values = self.statistic.values(np.array(drawn + drawn[:1] * (LANES - len(drawn))))
        if (len(self._kept) + 1) * values.nbytes <= _KEPT_BYTES:
            self._kept[start] = values
        return values


def smoothing_maxima(
    index: SuffixIndex,
    builders: Sequence[Callable[[Array], Windows]],
    permutations: Permutations,
    advance: Callable[[], None],
) -> Array:
    """The strongest window of each permutation (rows) for each kind of window (columns)."""
    stack = WeightStack(index.owners, len(builders))
    for build in builders:
        windows = build(stack.room)
        stack.add(windows.width, windows.weights, threads=index.threads)
        del windows
    # With a batch on each thread, one draws its permutations while the others are in the kernel.
    outer = min(index.threads, len(permutations.starts))

    def measure(start: int) -> Array:
        batch = permutations.batch(start, max(stack.widths))
        found = permutations.strongest(stack.extremes(batch.table, index.threads // outer), batch)
        advance()
        return found

    parts = thread_map(measure, permutations.starts, outer)
    return np.concatenate(parts)[: len(permutations.draws)]


def spatial_maxima(
    windows: Windows,
    lengths: list[int],
    permutations: Permutations,
    store: Array,
    advance: Callable[[], None],
) -> Array:
    """The strongest window of each permutation (rows) for each spatial length (columns).

    The smoothed scores are scattered to their places in the text, and summed along it. Memory sets
    the speed, so a row of `store` is 32 lanes of 16 bits, one cache line, and all threads share it.
    """
    index, widths = windows.index, np.array([length for length in lengths if length])
    weights, threads = spatial_windows(windows, widths), index.threads
    stack = WeightStack(index.owners, 2)
    for filtered in (True, False):
        stack.add(windows.width, windows.weights, filtered=filtered, threads=threads)
    width, count, step = windows.width, len(windows.weights), len(store) - int(widths.max())
    del windows

    def along(first: int, start: int, stop: int) -> Array:
        found = np.stack([no_extremes()] * len(widths))
        for at in range(start, stop, _CACHED_ROWS):
            for length, accepted, out in zip(widths, weights[:, first:], found, strict=True):
                spatial_extremes(store, length, accepted, at, min(at + _CACHED_ROWS, stop), out)
        return found

    parts = []
    for start in permutations.starts:
        batch = permutations.batch(start, width)
        plain, unfiltered = stack.extremes(batch.table, index.threads)
        scale = np.float32(32_760) / np.maximum(
            np.abs(unfiltered).max(axis=0, keepdims=True), np.float32(1e-6)
        )
        found = []
        for first in range(0, len(index.text), step):
            smoothing = batch.table, index.owners, index.positions, width, stack.weights[0, :count]
            fill = partial(scatter_windows, *smoothing, scale, first, store)
            over_chunks(fill, len(index.owners), threads, width=width)
            found += over_chunks(partial(along, first), min(step, len(index.text) - first), threads)
        spatial = combine(found) / scale.astype(float)
        parts.append(
            permutations.strongest(spatial if lengths[0] else np.stack([plain, *spatial]), batch)
        )
        advance()
    return np.concatenate(parts)[: len(permutations.draws)]
