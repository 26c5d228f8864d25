"""The smoothing windows of one width: their Gini impurity, filter and weight."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..core.compiled import kernel, over_chunks
from ..core.dna import Array
from ..core.lanes import LANES, aligned_table
from ..stats.skew import skew_weights
from .index import SuffixIndex
from .kernels import window_sums
from .statistic import Statistic

_MEDIAN_SAMPLE = 1_000_000  # Enough for the loose filter. The published one takes them all.


def stride_for(half_window: int) -> int:
    """The largest power of two that is at most a sixth of a window.

    Windows that lie closer are nearly equal: the nearest at this stride holds 92% of any other.
    """
    return 1 << max((2 * half_window + 1) // 6, 1).bit_length() - 1


@dataclass(frozen=True, eq=False)
class Windows:
    """Window `j` holds the 2κ + 1 suffixes from `j * stride` on. None depends on the scores."""

    index: SuffixIndex
    half_window: int
    stride: int
    squares: Array
    """Σc², where c counts the window's suffixes from each sequence."""
    limit: float
    """The largest Σc² that passes the Gini filter."""
    weights: Array
    """What turns a window's sum into the statistic."""

    @property
    def width(self) -> int:
        """The number of suffixes in a window."""
        return 2 * self.half_window + 1

    @property
    def accepted(self) -> Array:
        """Which windows pass the Gini filter."""
        largest = np.float32(self.limit)
        return np.asarray(
            self.squares <= largest if float(largest) <= self.limit else self.squares < largest
        )

    def at_stride(self, stride: int) -> "Windows":
        """Only the windows that start at a multiple of a wider stride."""
        step = stride // self.stride
        return replace(
            self, stride=stride, squares=self.squares[::step], weights=self.weights[::step]
        )

    def around(self, ranks: Array) -> Array:
        """The window whose centre is nearest to each suffix."""
        rows = (ranks - (self.half_window - self.stride // 2)) >> self.stride.bit_length() - 1
        return np.asarray(np.clip(rows, 0, len(self.weights) - 1))

    def gini(self, windows: Array) -> Array:
        """The Gini impurity g (Equation S4)."""
        return np.asarray(1 - self.squares[windows].astype(float) / self.width**2)

    def in_pieces(self, function: Callable[[Array, slice], None]) -> None:
        """Call a function with the owners from a piece's first suffix on, and with its windows."""
        stride, count = self.stride, len(self.weights)
        over_chunks(
            lambda start, stop: function(
                self.index.owners[-(-start // stride) * stride :],
                slice(-(-start // stride), -(-stop // stride)),
            ),
            (count - 1) * stride + 1,
            self.index.threads,
            width=self.width,
        )

    def sums(self, values: Array) -> Array:
        """Each window's weighted sum of per-sequence values. Equal sums are exactly equal."""
        unit = (float(np.abs(values).max()) or 1.0) * self.width / 2.0**61
        whole = np.rint(values / unit).astype(np.int64)
        out = np.empty(len(self.weights), dtype=np.float32)

        def add_up(owners: Array, piece: slice) -> None:
            totals = np.empty(len(out[piece]))
            _sums(whole, owners, self.width, self.stride, totals)
            out[piece] = totals * unit * self.weights[piece]

        self.in_pieces(add_up)
        return out


def build_windows(
    index: SuffixIndex, statistic: Statistic, half_window: int, min_gini: float, stride: int = 1
) -> Windows:
    """Measure the windows. A `min_gini` of 1 or more is 1 + γ (Equation S5)."""
    width, sequences = 2 * half_window + 1, len(index.sequences)
    count = (len(index.owners) - width) // stride + 1
    squares = np.empty(count, dtype=np.float32)
    weights = np.broadcast_to(np.float32(1 / width), count)
    if statistic.standardised:
        weights = np.empty(count, dtype=np.float32)
    windows = Windows(index, half_window, stride, squares, np.inf, weights)

    basis = statistic.response.basis[:LANES]
    unit = (float(np.abs(basis).max(initial=0)) or 1.0) / min(32_000, 2**30 / width)
    covariates = aligned_table(sequences, np.int16)
    covariates[:, : len(basis)] = np.rint(basis.T / unit)
    shares = index.sequences.base_counts.sum(axis=1) / index.sequences.base_counts.sum()
    means = width * shares  # Of Poisson counts, whose moments give the usual Σc³ / Σc².
    usual = float(np.sum(means**3 + 3 * means**2 + means) / np.sum(means**2 + means))

    def measure(owners: Array, piece: slice) -> None:
        own, cubes = squares[piece], np.empty_like(squares[piece])
        _moments(owners, sequences, width, stride, own, cubes)
        if statistic.standardised:
            # The null variance is Equation S19, less its part along the covariates.
            along = window_sums(covariates, owners, width, stride, len(own))
            variance = own - width**2 / sequences - unit**2 * np.einsum("wl,wl->w", along, along)
            inverse = 1 / np.sqrt(np.maximum(variance, 1e-3 * own))
            weights[piece] = skew_weights(inverse, cubes / own, statistic.skew_reach, usual)

    windows.in_pieces(measure)
    if min_gini < 1:
        return replace(windows, limit=(1 - min_gini) * width**2 * (1 + 1e-12))
    sample = squares[:: count // _MEDIAN_SAMPLE + 1] if statistic.standardised else squares
    median = float(np.partition(sample, len(sample) // 2)[len(sample) // 2])
    return replace(windows, limit=min_gini * median)


@kernel
def _moments(
    owners: Array, sequences: int, width: int, stride: int, squares: Array, cubes: Array
) -> None:
    """Σc² and Σc³ of successive windows."""
    counts = np.zeros(sequences, dtype=np.int32)
    second = third = np.int64(0)
    for at in range(width):
        entering = np.uint64(owners[np.uint64(at)])
        count = np.int64(counts[entering])
        second, third = second + 2 * count + 1, third + 3 * count * (count + 1) + 1
        counts[entering] = count + 1
    for window in range(len(squares)):
        for at in range(max(window - 1, 0) * stride, window * stride):
            leaving = np.uint64(owners[np.uint64(at)])
            entering = np.uint64(owners[np.uint64(at + width)])
            left = np.int64(counts[leaving]) - 1
            counts[leaving] = left
            count = np.int64(counts[entering])
            counts[entering] = count + 1
            second += 2 * (count - left)
            third += 3 * (count - left) * (count + left + 1)
        squares[window], cubes[window] = second, third


@kernel
def _sums(values: Array, owners: Array, width: int, stride: int, out: Array) -> None:
    total = 0
    for at in range(width):
        total += values[np.uint64(owners[np.uint64(at)])]
    for window in range(len(out)):
        for at in range(max(window - 1, 0) * stride, window * stride):
            total += values[np.uint64(owners[np.uint64(at + width)])]
            total -= values[np.uint64(owners[np.uint64(at)])]
        out[window] = total
