"""Gapped words: a head, a gap and a tail (doi:10.1101/133934, version of 2017).

The suffix array scatters such a word's occurrences by what fills the gap. The paper picks heads
at a relaxed threshold and then looks for tails. Here every head is tried: for each gap, positions
are sorted by head and tail, and each word's block is one window. Nothing is chosen by the scores
beforehand, so the same permutations control the error rate.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from ..core.compiled import kernel, thread_map
from ..core.dna import BASES, GAP, Array, Sequences
from ..core.lanes import LANES
from .grid import Setting
from .kernels import no_extremes, segment_extremes
from .peaks import Findings
from .permutations import Permutations
from .statistic import Statistic

_FEWEST_SITES = 5
_MOST_REPEATED = 2.5


@dataclass(frozen=True, eq=False)
class _Blocks:
    """The words of one shape. A word and its reverse complement may share a block."""

    gap: int
    words: Array
    """Each block's head and tail, two bits a base."""
    keys: Array
    """The block of each position, or -1."""
    flipped: Array
    owners: Array
    bounds: Array
    squares: Array
    weights: Array


@dataclass(frozen=True, eq=False)
class GappedSearch:
    """Tests every word whose head and tail have a setting's half-site length."""

    sequences: Sequences
    statistic: Statistic
    contrasts: Sequence[Statistic]
    both_strands: bool
    max_gap: int
    threads: int

    def maxima(
        self, setting: Setting, permutations: Permutations, advance: Callable[[], None]
    ) -> Array:
        """The strongest word of each permutation, over all gaps."""
        maxima = np.full(len(permutations.starts) * LANES, -np.inf)
        for blocks in self._blocks(setting.half_site):
            found = thread_map(
                partial(self._strongest, blocks, permutations), permutations.starts, self.threads
            )
            maxima = np.maximum(maxima, np.concatenate(found))
        advance()
        return maxima[: len(permutations.draws), None]

    def _strongest(self, blocks: _Blocks, permutations: Permutations, start: int) -> Array:
        batch = permutations.batch(start, int(np.diff(blocks.bounds).max(initial=1)))
        found = no_extremes()
        segment_extremes(batch.table, blocks.owners, blocks.bounds, blocks.weights, found)
        return self.statistic.strongest(found * batch.units)

    def search(
        self, setting: Setting, threshold: float, contrast: int
    ) -> tuple[list[Findings], float]:
        """The occurrences of the words that reach the threshold, and the best word's strength."""
        findings, best = [], -np.inf
        statistic = self.contrasts[contrast]
        values = statistic.observed
        for blocks in self._blocks(setting.half_site):
            totals = np.concatenate([[0], np.cumsum(values[blocks.owners])])
            z = np.diff(totals[blocks.bounds]) * blocks.weights
            for sign in self.statistic.signs:
                strengths = np.where(blocks.weights > 0, sign * z, -np.inf)
                best = max(best, strengths.max(initial=-np.inf))
                if (strengths >= threshold).any():
                    passing = strengths >= threshold
                    peaks = self._peaks(statistic, blocks, setting.half_site, z, passing)
                    peaks["strength"] = sign * peaks["z"]
                    findings.append(Findings(setting, sign, peaks, peaks))
        return findings, float(best)

    def _peaks(
        self, statistic: Statistic, blocks: _Blocks, half: int, z: Array, passing: Array
    ) -> pd.DataFrame:
        positions = np.flatnonzero(np.append(passing, False)[blocks.keys])
        keys, owners = blocks.keys[positions], self.sequences.owner(positions)
        sizes = np.diff(blocks.bounds)[keys]
        words = {
            key: spell_word(int(blocks.words[key]), half, blocks.gap)
            for key in np.unique(keys).tolist()
        }
        return pd.DataFrame(
            {
                "length": 2 * half + blocks.gap,
                "k_hat": 2.0 * half,
                "smoothed_score": statistic.smoothed_score(z[keys], blocks.weights[keys], sizes),
                "gini": 1 - blocks.squares[keys] / sizes**2,
                "z": z[keys],
                "kmer": [words[key] for key in keys.tolist()],
                "owner": owners,
                "start": positions - self.sequences.starts[owners],
                "minus": blocks.flipped[positions],
            }
        )

    def _blocks(self, half: int) -> Iterator[_Blocks]:
        sequences, words = self.sequences, 16**half
        lengths = sequences.base_counts.sum(axis=1)
        coincidence = np.sum((lengths / lengths.sum()) ** 2)
        basis = np.ascontiguousarray(self.statistic.response.basis.T)
        for gap in range(1, self.max_gap + 1):
            keys, flipped = word_keys(sequences, half, gap, self.both_strands)
            common = np.flatnonzero(np.bincount(keys + 1, minlength=words + 1)[1:] >= _FEWEST_SITES)
            numbers = np.full(words + 1, -1, dtype=np.int32)
            numbers[common] = np.arange(len(common))
            keys = numbers[keys]
            owners, bounds = sorted_owners(keys, sequences, len(common), once=False)
            sizes, (squares, cubes, explained) = np.diff(bounds), np.zeros((3, len(common)))
            _block_moments(owners, bounds, basis, squares, cubes, explained)
            variance = np.maximum(
                squares - sizes**2 / len(sequences) - explained, 1e-3 * np.maximum(squares, 1)
            )
            usual = sizes + sizes**2 * coincidence
            passing = squares <= _MOST_REPEATED * usual
            weights = passing * self.statistic.weights(np.sqrt(variance), cubes / squares)
            yield _Blocks(
                gap, common, keys, flipped, owners, bounds, squares, weights.astype(np.float32)
            )


def spell_word(key: int, half: int, gap: int) -> str:
    """The letters of a key, with dots for the gap."""
    letters = "".join(BASES[key >> 2 * place & 3] for place in reversed(range(2 * half)))
    return letters[:half] + GAP * gap + letters[half:]


def word_keys(sequences: Sequences, half: int, gap: int, both_strands: bool) -> tuple[Array, Array]:
    """The word at each position or -1, and whether it is read from the other strand."""
    keys, flipped = np.empty(len(sequences.codes), np.int32), np.zeros(len(sequences.codes), bool)
    _word_keys(sequences.codes, half, gap, both_strands, keys, flipped)
    return keys, flipped


def sorted_owners(
    keys: Array, sequences: Sequences, count: int, *, once: bool
) -> tuple[Array, Array]:
    """The sequence of each occurrence, word by word, and where each word starts.

    With `once`, a word's further occurrences in one sequence are struck from `keys`.
    """
    bounds = np.zeros(count + 1, dtype=np.int32)
    _count_keys(keys, sequences.starts, once, bounds[1:])
    bounds = bounds.cumsum(dtype=np.int32)
    owners = np.empty(bounds[-1], dtype=np.int32)
    _sort_owners(keys, sequences.starts, bounds.copy(), owners)
    return owners, bounds


@kernel
def _count_keys(keys: Array, starts: Array, once: bool, counts: Array) -> None:
    latest = np.zeros(len(counts), dtype=np.int32) - 1
    for owner in range(len(starts) - 1):
        for at in range(starts[owner], starts[owner + 1]):
            key = keys[at]
            if key >= 0:
                if once and latest[key] == owner:
                    keys[at] = -1
                else:
                    latest[key] = owner
                    counts[key] = counts[key] + 1


@kernel
def _word_keys(
    codes: Array, half: int, gap: int, both_strands: bool, keys: Array, flipped: Array
) -> None:
    """Going backwards, keep the last 64 bases' worth of half-sites in a ring."""
    forward, reverse = np.zeros(64, dtype=np.int32), np.zeros(64, dtype=np.int32)
    run = head = mirror = 0
    for at in range(len(codes) - 1, -1, -1):
        code = codes[at] & 3
        run = run + 1 if codes[at] < 4 else 0
        head = head >> 2 | code << 2 * (half - 1)
        mirror = (mirror << 2 | 3 - code) & (1 << 2 * half) - 1
        forward[at & 63], reverse[at & 63] = head, mirror
        tail = (at + half + gap) & 63
        key, other = head << 2 * half | forward[tail], reverse[tail] << 2 * half | mirror
        flipped[at] = both_strands and other < key
        keys[at] = -1 if run < 2 * half + gap else other if flipped[at] else key


@kernel
def _sort_owners(keys: Array, starts: Array, cursors: Array, owners: Array) -> None:
    for owner in range(len(starts) - 1):
        for at in range(starts[owner], starts[owner + 1]):
            if keys[at] >= 0:
                owners[cursors[keys[at]]] = owner
                cursors[keys[at]] += 1


@kernel
def _block_moments(
    owners: Array, bounds: Array, basis: Array, squares: Array, cubes: Array, explained: Array
) -> None:
    """Σc², Σc³, and the part of Σc² along the covariates. Within a block the owners ascend."""
    along = np.zeros(basis.shape[1])
    for block in range(len(squares)):
        count = 0
        for at in range(bounds[block], bounds[block + 1]):
            count = count + 1 if at > bounds[block] and owners[at] == owners[at - 1] else 1
            squares[block] += 2 * count - 1
            cubes[block] += 3 * count * (count - 1) + 1
            owner = np.uint64(owners[at])
            for k in range(len(along)):
                along[k] += basis[owner, k]
        for k in range(len(along)):
            explained[block] += along[k] ** 2
            along[k] = 0
