"""The strongest window of each setting under permuted scores (Section S2.5)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..core.compiled import over_chunks, thread_map
from ..core.dna import Array
from ..core.lanes import LANES, aligned_table
from .bounds import BLOCK, Weighted, extremes
from .kernels import combine, no_extremes, spatial_extremes, window_sums
from .spatial import Spatial
from .statistic import Statistic
from .windows import Windows

Draw = tuple[int, int, int]
"""What decides a permutation: the seed, the stream and the permutation's number."""

_KEPT_BYTES = 64 << 20
_NARROW_RANGE = 50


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
    """Permuted scores in batches. The first are kept, and the rest made again when needed.

    Each permutation is applied to every contrast, in successive lanes.
    """

    def __init__(self, statistics: Sequence[Statistic], draws: Sequence[Draw]) -> None:
        self.statistic = statistics[0]
        self.draws = [(statistic, draw) for draw in draws for statistic in statistics]
        self.starts = range(0, len(self.draws), LANES)
        self._kept: dict[tuple[int, int], Batch] = {}
        sizes = [np.abs(each.observed) for each in statistics if each.observed.any()]
        self.narrow = all(x.max() < _NARROW_RANGE * np.median(x[x > 0]) for x in sizes)
        """Whether 16 bits resolve the scores. They do unless a few dwarf the rest."""

    def batch(self, start: int, width: int) -> Batch:
        """A batch, rounded for sums of `width` values."""
        # Sums of up to 2^16 values are all rounded alike, so one batch serves them all.
        key = start, max(width, 2**16 - 4 * BLOCK) if self.narrow else width
        batch = self._kept.get(key) or rounded(self._draw(start), key[1], narrow=self.narrow)
        if (len(self._kept) + 1) * batch.table.nbytes <= _KEPT_BYTES:
            self._kept[key] = batch
        return batch

    def strongest(self, extremes: Array, batch: Batch) -> Array:
        """Each lane's greatest strength (rows), from the extremes of several settings (columns)."""
        return np.column_stack([self.statistic.strongest(each * batch.units) for each in extremes])

    def _draw(self, start: int) -> Array:
        lanes = self.draws[start : start + LANES]
        drawn = [each.values(each.response.permuted(*draw)) for each, draw in lanes]
        return np.array(drawn + drawn[:1] * (LANES - len(drawn)))


def smoothing_maxima(
    kinds: Sequence[Windows], permutations: Permutations, advance: Callable[[], None]
) -> Array:
    """The strongest window of each permutation (rows) for each kind of window (columns)."""
    index = kinds[0].index
    weighted = thread_map(
        lambda each: Weighted(each.width, each.stride, each.weights * each.accepted),
        kinds,
        index.threads,
    )
    # With a batch on each thread, one draws its permutations while the others are in the kernel.
    outer = min(index.threads, len(permutations.starts))

    def measure(start: int) -> Array:
        batch = permutations.batch(start, max(each.width for each in kinds))
        found = extremes(batch.table, index.owners, weighted, index.threads // outer)
        advance()
        return permutations.strongest(found, batch)

    parts = thread_map(measure, permutations.starts, outer)
    return np.concatenate(parts)[: len(permutations.draws)]


def spatial_maxima(
    windows: Windows,
    spatial: Spatial,
    stride: int,
    permutations: Permutations,
    advance: Callable[[], None],
) -> Array:
    """The strongest window of each permutation (rows) for each spatial length (columns).

    Each position takes its smoothed score from the nearest window at `stride`, so that the table of
    those scores fits into the cache.
    """
    windows = windows.at_stride(stride)
    index, count = windows.index, len(windows.weights)
    rows, longest = windows.around(index.ranks), int(spatial.lengths[-1])
    every = Weighted(windows.width, windows.stride, windows.weights.copy())
    narrow = permutations.narrow and longest < 2**16
    smoothed = aligned_table(count, np.int16 if narrow else np.int64)

    def along(start: int, stop: int) -> Array:
        found = np.stack([no_extremes()] * len(spatial.lengths))
        totals = aligned_table(longest + max(4 * longest, 1024), np.int32 if narrow else np.int64)
        spatial_extremes(smoothed, rows, *spatial, start, stop, totals, found)
        return found

    def smooth(batch: Batch, scale: Array, owners: Array, piece: slice) -> None:
        weights = every.weights[piece, None]
        sums = window_sums(batch.table, owners, windows.width, windows.stride, len(weights))
        smoothed[piece] = np.rint(sums * weights * scale)

    parts = []
    for start in permutations.starts:
        batch = permutations.batch(start, windows.width)
        largest = np.abs(extremes(batch.table, index.owners, [every], index.threads)[0]).max(axis=0)
        scale = np.float32(32_760 if narrow else 2**30) / np.maximum(largest, np.float32(1e-6))
        windows.in_pieces(partial(smooth, batch, scale))
        sums = combine(over_chunks(along, len(rows), index.threads))
        parts.append(permutations.strongest(sums / spatial.lengths[:, None, None] / scale, batch))
        advance()
    return np.concatenate(parts)[: len(permutations.draws)]
