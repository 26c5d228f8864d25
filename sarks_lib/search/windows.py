"""The smoothing windows of one width: their Gini impurity, filter and weight."""

from dataclasses import dataclass

import numpy as np

from ..core.compiled import kernel, over_chunks
from ..core.dna import Array
from ..core.lanes import LANES, aligned_table, lane_sum, load, to_float, widen
from .index import SuffixIndex
from .statistic import Statistic

_MEDIAN_SAMPLE = 1_000_000  # Enough for the loose filter. The published one takes them all.


@dataclass(frozen=True, eq=False)
class Windows:
    """Window `j` holds suffixes `j` to `j + 2κ`. Nothing here depends on the scores."""

    index: SuffixIndex
    half_window: int
    squares: Array
    """Σc², where c counts the window's suffixes from each sequence."""
    limit: float
    """The largest Σc² that passes the Gini filter."""
    weights: Array
    """What turns a window's sum into the statistic; negative where the filter rejects it."""

    @property
    def width(self) -> int:
        """The number of suffixes in a window."""
        return 2 * self.half_window + 1

    def around(self, ranks: Array) -> Array:
        """The window centred on each suffix, or the nearest whole one."""
        return np.asarray(np.clip(ranks - self.half_window, 0, len(self.weights) - 1))

    def gini(self, windows: Array) -> Array:
        """The Gini impurity g (Equation S4)."""
        return np.asarray(1 - self.squares[windows].astype(float) / self.width**2)

    def sums(self, values: Array) -> Array:
        """Each window's weighted sum of per-sequence values. Equal sums are exactly equal."""
        unit = (float(np.abs(values).max()) or 1.0) * self.width / 2.0**61
        whole = np.rint(values / unit).astype(np.int64)
        owners, width, weights = self.index.owners, self.width, self.weights
        out = np.empty(len(weights), dtype=np.float32)
        over_chunks(
            lambda start, stop: _sums(whole, owners, width, weights, unit, start, stop, out),
            len(out),
            self.index.threads,
            width=width,
        )
        return out


def build_windows(
    index: SuffixIndex,
    statistic: Statistic,
    half_window: int,
    min_gini: float,
    out: Array | None = None,
) -> Windows:
    """Measure every window. A `min_gini` of 1 or more is 1 + γ (Equation S5).

    `out` is room for the weights.
    """
    width = 2 * half_window + 1
    count = len(index.owners) - width + 1
    squares = np.empty(count, dtype=np.float32)
    weights = np.empty(count, dtype=np.float32) if out is None else out[:count]
    sequences = len(index.sequences)
    basis = statistic.response.basis[:LANES]
    unit = (float(np.abs(basis).max(initial=0)) or 1.0) / min(32_000, 2**30 / width)
    covariates = aligned_table(sequences, np.int16)
    covariates[:, : len(basis)] = np.rint(basis.T / unit)

    shares = index.sequences.base_counts.sum(axis=1) / index.sequences.base_counts.sum()
    means = width * shares  # Of Poisson counts, whose moments give the usual Σc³ / Σc².
    usual = np.float32(np.sum(means**3 + 3 * means**2 + means) / np.sum(means**2 + means))

    def measure(start: int, stop: int) -> None:
        leverages = np.empty((stop - start) * bool(statistic.skew_reach), dtype=np.float32)
        _squares(index.owners, sequences, width, start, stop, squares, leverages)
        if statistic.standardised:
            _z_weights(covariates, unit**2, index.owners, width, squares, start, stop, weights)
            _hold_back(leverages, usual, np.float32(statistic.skew_reach), weights[start:stop])
        else:
            weights[start:stop] = 1 / width

    over_chunks(measure, count, index.threads, width=width)
    if min_gini < 1:
        limit = (1 - min_gini) * width**2 * (1 + 1e-12)
    else:
        sample = squares[:: count // _MEDIAN_SAMPLE + 1 if statistic.standardised else 1]
        limit = min_gini * float(np.partition(sample, len(sample) // 2)[len(sample) // 2])
    over_chunks(
        lambda start, stop: _reject(squares[start:stop], limit, weights[start:stop]),
        count,
        index.threads,
    )
    return Windows(index, half_window, squares, limit, weights)


@kernel
def _squares(
    owners: Array, sequences: int, width: int, start: int, stop: int, out: Array, leverages: Array
) -> None:
    """Σc², and if `leverages` has room, Σc³ / Σc²."""
    counts = np.zeros(sequences, dtype=np.int32)
    total = cubes = 0
    for at in range(start, stop + width - 1):
        entering = np.uint64(owners[np.uint64(at)])
        count = int(counts[entering])
        total, cubes = total + 2 * count + 1, cubes + 3 * count * (count + 1) + 1
        counts[entering] = count + 1
        window = at - width + 1
        if window >= start:
            out[np.uint64(window)] = total
            if len(leverages):
                leverages[np.uint64(window - start)] = np.float32(cubes) / np.float32(total)
            leaving = np.uint64(owners[np.uint64(window)])
            count = int(counts[leaving]) - 1
            counts[leaving] = count
            total, cubes = total - 2 * count - 1, cubes - 3 * count * (count + 1) - 1


@kernel
def _hold_back(leverages: Array, usual: np.float32, reach: np.float32, weights: Array) -> None:
    """As `Statistic.weights`, against a window of the usual leverage."""
    one = np.float32(1)
    for window in range(len(leverages)):
        step = reach * weights[window]
        weights[window] *= min((one + step * usual) / (one + step * leverages[window]), one)


@kernel
def _z_weights(
    covariates: Array, unit: float, owners: Array, width: int, squares: Array,
    start: int, stop: int, out: Array,
) -> None:  # fmt: skip
    """One over the null deviation of each window's sum: Equation S19, less what is adjusted for."""
    total = widen(load(covariates, 0)) - widen(load(covariates, 0))
    for at in range(start, start + width - 1):
        total = total + widen(load(covariates, owners[np.uint64(at)]))
    for window in range(start, stop):
        total = total + widen(load(covariates, owners[np.uint64(window + width - 1)]))
        out[np.uint64(window)] = lane_sum(to_float(total) * to_float(total))
        total = total - widen(load(covariates, owners[np.uint64(window)]))
    mean_part = np.float32(width * width / len(covariates))
    for window in range(start, stop):
        square = squares[np.uint64(window)]
        variance = square - mean_part - np.float32(unit) * out[np.uint64(window)]
        out[np.uint64(window)] = np.float32(1) / np.sqrt(max(variance, np.float32(1e-3) * square))


@kernel
def _reject(squares: Array, limit: float, weights: Array) -> None:
    for window in range(len(weights)):
        weights[window] = -weights[window] if squares[window] > limit else weights[window]


@kernel
def _sums(
    values: Array, owners: Array, width: int, weights: Array, unit: float,
    start: int, stop: int, out: Array,
) -> None:  # fmt: skip
    total = 0
    for at in range(start, start + width - 1):
        total += values[np.uint64(owners[np.uint64(at)])]
    for window in range(start, stop):
        total += values[np.uint64(owners[np.uint64(window + width - 1)])]
        out[np.uint64(window)] = total * unit * abs(weights[np.uint64(window)])
        total -= values[np.uint64(owners[np.uint64(window)])]
