"""Words with mismatches, whole or in two parts: smoothing over neighbours in Hamming distance.

A suffix window needs one exact prefix to be common, which wide and degenerate motifs lack. Here the
scores are summed into a table of all words of a shape. Each word then takes in every other, weighed
by ρ to the power of their mismatches. That is one pass over the table for each letter.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ..core.compiled import kernel, thread_map
from ..core.dna import MISMATCH_WEIGHT, Array, Sequences, reverse_complements
from ..core.lanes import LANES, aligned_table, load, maximum, minimum, splat, store, to_float, widen
from ..stats.regression import project_out
from .gapped import sorted_owners, spell_word, word_keys
from .grid import Setting, wide_shapes
from .kernels import no_extremes
from .peaks import Findings
from .permutations import Batch, Permutations, rounded
from .statistic import Statistic

_PROBES = 128
"""Random signs that measure each word's null deviation. They are the same in every shard."""
_PROBE_STREAM = 5
_LISTED = 50
"""The most words of one shape and direction that become seeds."""
_CACHED_ROWS = 1024


@dataclass(frozen=True, eq=False)
class WordTable:
    """For each word of one shape, the sequences that hold it on either strand."""

    half: int
    gap: int
    owners: Array
    bounds: Array
    mirrors: Array
    """Each word's reverse complement, or the word itself if one strand is read."""
    both_strands: bool

    @classmethod
    def of(cls, sequences: Sequences, half: int, gap: int, both_strands: bool) -> "WordTable":
        """The words of two halves of this length, with this gap between them."""
        keys, _ = word_keys(sequences, half, gap, both_strands)
        owners, bounds = sorted_owners(keys, sequences, 16**half, once=True)
        mirrors = reverse_complements(2 * half) if both_strands else np.arange(16**half)
        return cls(half, gap, owners, bounds, mirrors, both_strands)

    @property
    def one_strand(self) -> Array:
        """Whether each word is the first of itself and its reverse complement."""
        return np.asarray(self.mirrors >= np.arange(len(self.mirrors)))

    def smoothed(self, batch: Batch, out: Array) -> Array:
        """Each word's weighted sum of scores (rows) in each lane, in the batch's units."""
        _sum_words(batch.table, self.owners, self.bounds, self.mirrors, self.both_strands, out)
        # The last letters are spread block by block, in the cache; then the first, over the whole.
        block = min(_CACHED_ROWS, len(out))
        for step, size in [(1, block), (block, len(out))]:
            _spread(out, np.float32(MISMATCH_WEIGHT), step, size)
        return out

    def moment(self, power: int) -> Array:
        """The sum of a power of the weights, as if no two words lay in one sequence."""
        counts = np.diff(self.bounds)
        counts = np.maximum(counts, counts[self.mirrors])
        counts = counts * (1 + self.both_strands * (self.mirrors == np.arange(len(counts))))
        return _spread_one(counts.astype(float), MISMATCH_WEIGHT**power)


class WideSearch:
    """Tests every word of a setting's shapes."""

    def __init__(
        self, sequences: Sequences, statistic: Statistic, contrasts: Sequence[Statistic],
        both_strands: bool, threads: int,
    ) -> None:  # fmt: skip
        self.sequences, self.statistic, self.contrasts = sequences, statistic, contrasts
        self.both_strands, self.threads = both_strands, threads
        self._known: dict[tuple[int, int], tuple[Array, Array]] = {}

    def maxima(
        self, setting: Setting, permutations: Permutations, advance: Callable[[], None]
    ) -> Array:
        """The strongest word of each permutation, over all of a setting's gaps."""
        shapes, starts = wide_shapes(setting.shape), permutations.starts
        parts = 1 if len(shapes) >= self.threads else min(self.threads, len(starts))

        def measure(shape: tuple[int, int]) -> Array:
            words = self._words(*shape)
            weights = self._measured(words)[0]

            def part(numbers: Array) -> Array:
                found, table = [], aligned_table(len(weights), np.float32)
                for number in numbers:
                    batch, extremes = permutations.batch(starts[number], self._most), no_extremes()
                    _extremes(words.smoothed(batch, table), weights, extremes)
                    found.append(self.statistic.strongest(extremes * batch.units))
                    advance()
                return np.concatenate(found)

            numbers = np.array_split(np.arange(len(starts)), parts)
            return np.concatenate(thread_map(part, numbers, parts))

        maxima = np.max(thread_map(measure, shapes, self.threads // parts), axis=0)
        return np.asarray(maxima[: len(permutations.draws), None])

    def search(
        self, setting: Setting, threshold: float, contrast: int
    ) -> tuple[list[Findings], float]:
        """The strongest words that pass and beat all their neighbours, and the best strength."""
        shapes = wide_shapes(setting.shape)
        missing = [shape for shape in shapes if shape not in self._known]
        thread_map(lambda shape: self._measured(self._words(*shape)), missing, self.threads)
        findings, best = [], -np.inf
        for half, gap in shapes:
            weights, by_contrast = self._known[half, gap]
            z = by_contrast[contrast]
            for sign in self.statistic.signs:
                strengths = np.where(weights > 0, sign * z, -np.inf)
                best = max(best, strengths.max())
                if strengths.max() < threshold:
                    continue
                keys = np.flatnonzero((strengths >= threshold) & (sign * z >= _nearby(sign * z)))
                if len(keys := keys[np.argsort(-strengths[keys], kind="stable")[:_LISTED]]):
                    spelled = [spell_word(key, half, gap) for key in keys.tolist()]
                    words = pd.DataFrame(
                        {"kmer": spelled, "z": z[keys], "strength": strengths[keys]}
                    )
                    findings.append(Findings(setting, sign, words[:0], words[:0], words=words))
        return findings, float(best)

    @property
    def _most(self) -> int:
        """A word counts once in each sequence, so no sum has more terms than this."""
        return len(self.sequences)

    def _words(self, half: int, gap: int) -> WordTable:
        return WordTable.of(self.sequences, half, gap, self.both_strands)

    @cached_property
    def _probes(self) -> list[Batch]:
        signs = np.random.default_rng(_PROBE_STREAM).choice([-1.0, 1.0], (_PROBES, self._most))
        values = np.array([project_out(s - s.mean(), self.statistic.response.basis) for s in signs])
        return [
            rounded(part, self._most, narrow=True) for part in np.split(values, _PROBES // LANES)
        ]

    def _measured(self, words: WordTable) -> tuple[Array, Array]:
        """Each word's weight, which is 0 on the second strand, and its z in each contrast.

        Repeats and composition make a word vary more than its count says. The probes measure by how
        much, and since neighbours are alike in that, they share their measurements.
        """
        if (words.half, words.gap) in self._known:
            return self._known[words.half, words.gap]
        count = len(words.mirrors)
        table, variance = aligned_table(count, np.float32), np.zeros(count)
        for batch in self._probes:
            sums = words.smoothed(batch, table)
            variance += np.einsum("wl,wl,l->w", sums, sums, (batch.units**2).astype(np.float32))
        squares = words.moment(2) + 1e-3
        excess = np.log(variance / _PROBES / squares + 1e-3)
        shared = _spread_one(excess, 0.3) / _spread_one(np.ones(count), 0.3)
        # Three standard errors of the probes: a word that lies further off has a cause of its own.
        margin = 3 * np.sqrt(2 / _PROBES)
        excess = np.exp(np.clip(shared, excess - margin / 3, excess + margin))
        leverages = words.moment(3) / squares * np.sqrt(np.maximum(excess / np.median(excess), 1))
        weights = self.statistic.weights(np.sqrt(squares * excess), leverages).astype(np.float32)
        z = np.empty((len(self.contrasts), count))
        for first in range(0, len(z), LANES):
            observed = [each.observed for each in self.contrasts[first : first + LANES]]
            batch = rounded(np.resize(observed, (LANES, self._most)), self._most, narrow=False)
            sums = words.smoothed(batch, table)[:, : len(observed)].T
            z[first : first + LANES] = sums * weights * batch.units[: len(observed), None]
        weights[~words.one_strand] = 0
        self._known[words.half, words.gap] = weights, z
        return weights, z


def _cube(values: Array) -> Array:
    return values.reshape([4] * (len(values).bit_length() // 2))


def _spread_one(values: Array, weight: float) -> Array:
    for letter in range(len(values).bit_length() // 2):
        rows = values.reshape(4**letter, 4, -1)
        total = rows[:, :1] + rows[:, 1:2] + rows[:, 2:3] + rows[:, 3:]
        values = ((1 - weight) * rows + weight * total).ravel()
    return values


def _nearby(values: Array) -> Array:
    """The highest value within one mismatch of each word."""
    cube, best = _cube(values), _cube(values)
    for axis in range(cube.ndim):
        best = np.maximum(best, cube.max(axis=axis, keepdims=True))
    return best.ravel()


@kernel
def _sum_words(
    table: Array, owners: Array, bounds: Array, mirrors: Array, both_strands: bool, out: Array
) -> None:
    """A palindrome stands on both strands."""
    zero = widen(load(table, 0)) - widen(load(table, 0))
    for word in range(len(mirrors)):
        if word <= mirrors[word]:
            total = zero
            for at in range(bounds[word], bounds[word + 1]):
                total = total + widen(load(table, np.uint64(owners[np.uint64(at)])))
            if both_strands and word == mirrors[word]:
                total = total + total
            store(out, word, to_float(total))
            store(out, mirrors[word], to_float(total))


@kernel
def _spread(table: Array, weight: np.float32, least: int, size: int) -> None:
    """Add each word's neighbours to it, for the letters whose place values lie in a range."""
    own, other = splat(np.float32(1) - weight), splat(weight)
    for first in range(0, len(table), size):
        step = least
        while step < size:
            for start in range(first, first + size, 4 * step):
                for at in range(start, start + step):
                    a, c = load(table, at), load(table, at + step)
                    g, t = load(table, at + 2 * step), load(table, at + 3 * step)
                    total = (a + c + g + t) * other
                    store(table, at, a * own + total)
                    store(table, at + step, c * own + total)
                    store(table, at + 2 * step, g * own + total)
                    store(table, at + 3 * step, t * own + total)
            step *= 4


@kernel
def _extremes(table: Array, weights: Array, extremes: Array) -> None:
    high, low = load(extremes, 0), load(extremes, 1)
    for word in range(len(weights)):
        if weights[word] > 0:
            value = load(table, word) * splat(weights[word])
            high, low = maximum(high, value), minimum(low, value)
    store(extremes, 0, high)
    store(extremes, 1, low)
